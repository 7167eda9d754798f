"""Goodness of fit, with p-values that allow for the parameters having been fitted."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import special

from pyhydro._arguments import Array, Seed, choice, generator, whole
from pyhydro._errors import DataError, FitError
from pyhydro._messages import warn
from pyhydro.checks.ranks import TestResult
from pyhydro.inference import draws
from pyhydro.inference.estimate import estimate
from pyhydro.inference.fitting import Inference
from pyhydro.laws.composite import Truncated
from pyhydro.laws.law import Law
from pyhydro.laws.registry import find_law

NAMES = {
    "ks": "Kolmogorov-Smirnov",
    "ad": "Anderson-Darling",
    "cvm": "Cramér-von Mises",
    "chi2": "chi-square",
}


@dataclass(frozen=True)
class GoodnessOfFit(TestResult):
    """A statistic, and its p-value from refitting simulated samples.

    `pvalue_nominal` is the papers' p-value, for reproduction: HYDRO 3's for "ks", which takes the
    parameters as known and is far too lenient, and Brunet-Moret's for "chi2".
    """

    test: str
    statistic: float
    pvalue: float
    n_sim: int
    n_failed: int
    pvalue_nominal: float | None = None


def _statistic(test: str, law: Law, x: Array, params: Array, classes: int) -> Array:
    """For each sorted row of x, under its own row of parameters."""
    p, n = params.T[..., None], x.shape[1]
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


def _measure(test: str, law: Law, classes: int) -> Callable[[Array, Array], Any]:
    if not isinstance(law, Truncated):
        return lambda x, params: _statistic(test, law, x, params, classes)

    def of_kept(row: Array, params: Array) -> Any:
        """Only the values above the threshold are tested, against the law above it."""
        tail = law.probability(row[row >= law.threshold], True, *params)
        u = 1 - tail / law.probability(np.float64(law.threshold), True, *params)
        return _statistic(
            test, find_law("beta4"), u[None], np.array([[0.0, 1.0, 1.0, 1.0]]), classes
        )[0]

    return lambda x, params: np.array([of_kept(*pair) for pair in zip(x, params, strict=True)])


def _population(result: Inference) -> Array:
    """The parameters to simulate from: the best estimate of the law, whatever the fit's method.

    Moments understate a heavy tail, and closed forms may exclude a value. Samples from such a
    fit are unlike those of the true law, and the test would miss its level.
    """
    model = result.model
    if model.method in ("mom", "lmom") and "ml" in model.law.methods:
        for method in ("ml", "lmom"):
            with suppress(DataError):
                found = estimate(replace(model, method=method), result.sample.batch)
                if not (found.status[0] or found.held[0]):
                    return np.array(found.params[0])
    return result.params


@np.errstate(all="ignore")
def goodness_of_fit(
    result: Inference, test: str, n_sim: int, rng: Seed, classes: int | None = None
) -> GoodnessOfFit:
    test, n_sim = choice(test, "test", NAMES), whole(n_sim, "n_sim", 19, 10**7)
    model, x = result.model, result.sample.exact
    if result.sample.weights.size:
        raise DataError("goodness of fit needs exact values, and this sample is censored")
    if classes is None:
        classes = max(min(len(x) // 5, round(2 * len(x) ** 0.4)), len(model.free) + 2)
    elif test != "chi2":
        raise DataError("classes applies to the chi2 test only")
    classes = whole(classes, "classes", 2, max(len(x), len(model.free) + 2))
    measure = _measure(test, model.law, classes)
    observed = float(measure(x[None], result.params[None])[0])
    population = _population(result)
    simulated = np.concatenate(
        [
            measure(batch.values[fits.status == 0], fits.params[fits.status == 0])
            for batch, fits in draws.simulate(model, population, len(x), n_sim, generator(rng))
        ]
    )
    if failed := n_sim - len(simulated):
        if len(simulated) < 19:
            raise FitError(
                f"{failed} of {n_sim} simulated samples have no fit, so there is no p-value"
            )
        warn(f"{failed} of {n_sim} simulated samples have no fit; the p-value rests on the others")
    # Ties count half, or a statistic as coarse as chi-square would reject too seldom.
    ties = np.isclose(simulated, observed, rtol=1e-12, atol=0)
    beyond = ((simulated > observed) & ~ties).sum() + ties.sum() / 2
    nominal = (
        None if model.law.massed else _nominal(test, observed, x, classes - 1 - len(model.free))
    )
    return GoodnessOfFit(
        test, observed, float((1 + beyond) / (1 + len(simulated))), n_sim, failed, nominal
    )
