"""Goodness of fit, with p-values that allow for the parameters having been fitted."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special

from pyhydro.base.arguments import Array, Numbers, Seed, choice, floats, generator, whole
from pyhydro.base.errors import DataError
from pyhydro.checks.ranks import TestResult
from pyhydro.checks.refitting import FEWEST, Measure, simulated_pvalue
from pyhydro.distributions.composite import Truncated
from pyhydro.distributions.law import Law
from pyhydro.distributions.registry import find_law
from pyhydro.inference.fitting import Inference

NAMES = {
    "ks": "Kolmogorov-Smirnov",
    "ad": "Anderson-Darling",
    "cvm": "Cramér-von Mises",
    "chi2": "chi-square",
}


@dataclass(frozen=True)
class GoodnessOfFit(TestResult):
    """The result of a test of fit.

    Attributes
    ----------
    test : str
    statistic, pvalue : float
        The p-value comes from refitting simulated samples.
    pvalue_nominal : float
        The papers' p-value, for reproduction only. For "ks" it is HYDRO 3's, which takes the
        parameters as known and is far too lenient; for "chi2" it is Brunet-Moret's.
    n_sim, n_failed : int
        The simulated samples, and those that had no fit.
    """

    test: str
    statistic: float
    pvalue: float
    n_sim: int
    n_failed: int
    pvalue_nominal: float | None = None


def _statistic(test: str, law: Law, x: Array, params: Array, classes: int) -> Array:
    """For each sorted row of x, under its own row of parameters."""
    p = params.T[..., None]
    n = x.shape[1]
    upto = below = law.probability(x, False, *p)
    rank = np.arange(n)
    if law.discrete:
        below = upto - np.exp(law.logpdf(x, *p))
    u = (upto + below) / 2
    if test == "ks":
        result: Array = np.maximum((rank + 1) / n - upto, below - rank / n).max(axis=1)
    elif test == "cvm":
        result = 1 / (12 * n) + ((u - (rank + 0.5) / n) ** 2).sum(axis=1)
    elif test == "ad":
        # A value on or past a bound counts as one of probability 1/n**2. Any heavier, and the
        # statistic merely counts such values, which closed-form fits of the true law often leave.
        low, high = law.support(*p)
        zero = np.where((x <= low) | (x >= high), 1 / n**2, 1e-300)
        above = law.probability(x, True, *p) + (upto - u)
        logs = np.log(np.where(u > 0, u, zero)) + np.log(np.where(above > 0, above, zero))[:, ::-1]
        result = -n - logs @ (2 * rank + 1) / n
    else:
        cell = (
            np.clip((u * classes).astype(int), 0, classes - 1)
            + classes * np.arange(len(x))[:, None]
        )
        counts = np.bincount(cell.ravel(), minlength=classes * len(x)).reshape(-1, classes)
        result = (counts**2).sum(axis=1) * classes / n - n
    return result


def of_probabilities(test: str, u: Array, classes: int = 0) -> Array:
    """For rows of values that should be uniform."""
    uniform = np.array([[0.0, 1.0, 1.0, 1.0]])
    return _statistic(test, find_law("beta4"), np.sort(u, axis=1), uniform, classes)


def _on_own_classes(law: Law, edges: Array) -> Measure:
    """A value on an edge is in the class below. Truncated values form one class."""

    def measure(x: Array, params: Array) -> Array:
        upto = np.stack([(x <= edge).mean(axis=1) for edge in edges], axis=1)
        seen, expected = (
            np.diff(shares, prepend=0, append=1)
            for shares in (upto, law.probability(edges, False, *params.T[..., None]))
        )
        terms = np.where(seen == expected, 0.0, (seen - expected) ** 2 / expected)
        total: Array = np.minimum(x.shape[1] * terms.sum(axis=1), 1e300)
        return total

    return measure


def _edges(classes: Numbers, law: Law) -> Array:
    edges = floats(classes, "classes")
    if edges.ndim != 1 or np.isnan(edges).any() or not (np.diff(edges) > 0).all():
        raise DataError("the values that part the classes must rise")
    if isinstance(law, Truncated) and (edges[np.isfinite(edges)] < law.threshold).any():
        raise DataError(f"classes cannot part the values under the threshold {law.threshold:g}")
    if not (edges := edges[np.isfinite(edges)]).size:
        raise DataError("it takes at least one finite value to part two classes")
    return edges


def _nominal(test: str, statistic: float, x: Array, freedom: int) -> float | None:
    if test == "chi2":
        return float(special.chdtrc(freedom, statistic)) if freedom > 0 else None
    if test != "ks":
        return None
    # R's ks.test, which HYDRO 3 calls, is exact for fewer than 100 values without ties.
    if len(x) >= 100 or (np.diff(x) == 0).any():
        return float(special.kolmogorov(statistic * np.sqrt(len(x))))
    from scipy.stats import kstwo

    return float(kstwo.sf(statistic, len(x)))


def _measure(test: str, law: Law, classes: int) -> Measure:
    if not isinstance(law, Truncated):
        return lambda x, params: _statistic(test, law, x, params, classes)

    def of_kept(row: Array, params: Array) -> Any:
        """Only the values above the threshold are tested, against the distribution above it."""
        tail = law.probability(row[row >= law.threshold], True, *params)
        u = 1 - tail / law.probability(np.float64(law.threshold), True, *params)
        return of_probabilities(test, u[None], classes)[0]

    return lambda x, params: np.array([of_kept(*pair) for pair in zip(x, params, strict=True)])


def statistic_of(result: Inference, test: str) -> float:
    """Alone, for a test that has no classes."""
    measure = _measure(test, result.model.law, 0)
    return float(measure(result.sample.exact[None], result.params[None])[0])


@np.errstate(all="ignore")
def goodness_of_fit(
    result: Inference, test: str, n_sim: int, rng: Seed, classes: int | Numbers | None = None
) -> GoodnessOfFit:
    test = choice(test, "test", NAMES)
    n_sim = whole(n_sim, "n_sim", FEWEST, 10**7)
    model = result.model
    x = result.sample.exact
    if result.sample.weights.size:
        raise DataError("goodness of fit needs exact values, and this sample is censored")
    if classes is None:
        classes = max(min(len(x) // 5, round(2 * len(x) ** 0.4)), len(model.free) + 2)
    elif test != "chi2":
        raise DataError("classes applies to the chi2 test only")
    if np.ndim(classes):
        edges = _edges(classes, model.law)
        measure = _on_own_classes(model.law, edges)
        upto = model.law.probability(edges, False, *result.params)
        classes = int((np.diff(upto, prepend=0, append=1) > 0).sum())
    else:
        classes = whole(classes, "classes", 2, max(len(x), len(model.free) + 2))
        measure = _measure(test, model.law, classes)
    observed = float(measure(x[None], result.params[None])[0])
    pvalue, failed = simulated_pvalue(result, measure, observed, n_sim, generator(rng))
    nominal = (
        None if model.law.massed else _nominal(test, observed, x, classes - 1 - len(model.free))
    )
    return GoodnessOfFit(test, observed, pvalue, n_sim, failed, nominal)
