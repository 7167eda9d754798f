"""Goodness of fit, with p-values that allow for the parameters having been fitted."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from scipy import special

from pyhydro.base.arguments import Array, Numbers, Seed, choice, generator, whole
from pyhydro.base.errors import DataError
from pyhydro.checks.ranks import TestResult
from pyhydro.checks.refitting import FEWEST, Measure, simulated_pvalue
from pyhydro.distributions import chi_square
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
        result = chi_square.on_equal_classes(u, classes)
    return result


def of_probabilities(test: str, u: Array, classes: int = 0) -> Array:
    """For rows of values that should be uniform."""
    uniform = np.array([[0.0, 1.0, 1.0, 1.0]])
    return _statistic(test, find_law("beta4"), np.sort(u, axis=1), uniform, classes)


def _nominal(test: str, statistic: float, x: Array, freedom: int) -> float | None:
    if test == "chi2":
        return float(special.chdtrc(freedom, statistic)) if freedom > 0 else None
    return _kolmogorov_pvalue(statistic, x) if test == "ks" else None


def _kolmogorov_pvalue(statistic: float, x: Array) -> float:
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


def nominal_ks(result: Inference) -> tuple[float, float]:
    """Return HYDRO 3's Kolmogorov-Smirnov statistic and p-value, as if F were continuous."""
    x = result.sample.exact
    probabilities = result.model.law.probability(x, False, *result.params)
    statistic = float(of_probabilities("ks", probabilities[None])[0])
    return statistic, _kolmogorov_pvalue(statistic, x)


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
        classes = chi_square.usual_class_count(len(x), len(model.free))
    elif test != "chi2":
        raise DataError("classes applies to the chi2 test only")
    if np.ndim(classes):
        threshold = model.law.threshold if isinstance(model.law, Truncated) else None
        edges = chi_square.checked_edges(classes, threshold)
        measure: Measure = partial(chi_square.on_given_classes, model.law, edges)
        probabilities = chi_square.class_probabilities(model.law, edges, result.params[None])
        classes = int((probabilities > 0).sum())
    else:
        classes = whole(classes, "classes", 2, max(len(x), len(model.free) + 2))
        measure = _measure(test, model.law, classes)
    observed = float(measure(x[None], result.params[None])[0])
    pvalue, failed = simulated_pvalue(result, measure, observed, n_sim, generator(rng))
    nominal = (
        None if model.law.massed else _nominal(test, observed, x, classes - 1 - len(model.free))
    )
    return GoodnessOfFit(test, observed, pvalue, n_sim, failed, nominal)
