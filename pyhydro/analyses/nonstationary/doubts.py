"""Whether a distribution needs its covariates, and whether it then fits."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import special

from pyhydro.analyses.nonstationary.data import Setting, spells_of
from pyhydro.analyses.nonstationary.model import Regression
from pyhydro.base.arguments import Array
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt
from pyhydro.base.errors import DataError, FitError
from pyhydro.checks import rates
from pyhydro.checks.doubts import of_law
from pyhydro.checks.goodness import GoodnessOfFit, of_probabilities
from pyhydro.checks.ranks import TestResult
from pyhydro.distributions.registry import find_law
from pyhydro.distributions.scaled import ScaledLaw
from pyhydro.records.time import YEAR


@dataclass(frozen=True)
class LikelihoodRatio(TestResult):
    """The `statistic`, twice the gain in log-likelihood, with its `pvalue` and its `df`."""

    statistic: float
    pvalue: float
    df: int


def constant(model: Regression) -> Regression:
    return replace(model, location=(), scale=(), rate=())


def degrees_of_freedom(model: Regression) -> int:
    """Return the number of coefficients that the constant distribution lacks."""
    return len(model.location) + len(model.scale) + len(model.rate)


def likelihood_ratio(model: Regression) -> LikelihoodRatio:
    df = degrees_of_freedom(model)
    if not df:
        return LikelihoodRatio(0.0, 1.0, 0)
    deviance = max(2 * (model.maximum.height - constant(model).maximum.height), 0.0)
    return LikelihoodRatio(deviance, float(special.chdtrc(df, deviance)), df)


def _pvalue(simulated: Array, observed: float) -> float:
    usable = simulated[np.isfinite(simulated)]
    if len(usable) < len(simulated) / 2:
        raise FitError("most simulated samples have no fit, so there is no p-value")
    return float((1 + (usable >= observed).sum()) / (1 + len(usable)))


def calibrated(model: Regression, count: int, rng: np.random.Generator) -> LikelihoodRatio:
    """The same test, with its p-value from samples of the constant distribution."""
    test = likelihood_ratio(model)
    null = constant(model)
    if not test.df:
        return test
    samples = null.simulate(null.maximum.theta, count, rng)
    sizes = model.of_sizes
    deviances = np.concatenate([2 * (sizes.refit(y)[1] - null.refit(y)[1]) for y in samples])
    if model.rate and model.spells:
        # The rate's part is chi-square, times the dispersion that wet and dry years add.
        peaks = model.fitted_peaks(model.maximum.theta)
        spread, freedom = rates.dispersion(model.spells.counts, peaks, 1 + len(model.rate))
        spreads = spread * freedom / rng.chisquare(freedom, count) if freedom > 0 else 1.0
        deviances += np.maximum(spreads, 1.0) * rng.chisquare(len(model.rate), count)
    return replace(test, pvalue=_pvalue(np.maximum(deviances, 0), test.statistic))


def probabilities(model: Regression, theta: Array, y: Array) -> Array:
    location, scale, shape = model.laws(theta, model.design)
    return np.asarray(model.base.probability((y - location) / scale, False, shape))


def goodness(model: Regression, test: str, count: int, rng: np.random.Generator) -> GoodnessOfFit:
    model = model.of_sizes
    theta = model.maximum.theta
    parts = []
    observed = float(of_probabilities(test, probabilities(model, theta, model.y)[None])[0])
    for y in model.simulate(theta, count, rng):
        thetas, heights = model.refit(y)
        parts.append(of_probabilities(test, probabilities(model, thetas, y)) + 0 * heights)
    simulated = np.concatenate(parts)
    return GoodnessOfFit(
        test, observed, _pvalue(simulated, observed), count, int(np.isnan(simulated).sum())
    )


def _relatives(model: Regression) -> list[Regression]:
    location = tuple(model.location)
    scale = tuple(model.scale)
    rate = tuple(model.rate)
    every = tuple(dict.fromkeys(location + scale + rate))
    moving = every if model.split else ()
    forms = [((), ()), (moving, ()), ((), every), (moving, every), (location, scale)]
    forms += [(location[:i] + location[i + 1 :], scale) for i in range(len(location))]
    forms += [(location, scale[:i] + scale[i + 1 :]) for i in range(len(scale))]
    found = [
        replace(model, location=of_location, scale=of_scale, rate=of_rate)
        for of_location, of_scale in dict.fromkeys(forms)
        for of_rate in dict.fromkeys([(), rate])
    ]
    if model.law.name.startswith("gev"):
        gumbel = find_law(model.law.name.replace("gev", "gumbel"))
        assert isinstance(gumbel, ScaledLaw)
        found.append(replace(model, law=gumbel))
    return found


def nested_models(model: Regression) -> list[dict[str, Any]]:
    """A row for each usual relative of the model, by rising AIC. One with no fit comes last."""
    rows: list[dict[str, Any]] = []
    for other in _relatives(model):
        # Every model of peaks has a rate, so its intercept is not counted.
        size = sum(name != "log_rate" for name in other.names)
        n = len(other.y)
        loglik = np.nan
        test = LikelihoodRatio(np.nan, np.nan, 0)
        remark = None
        try:
            if n < 2 * size + 2:
                raise FitError("too few values")
            loglik = other.loglik(other.maximum.height)
            test = likelihood_ratio(other)
            remark = "no regular maximum" if other.maximum.held else None
        except FitError:
            remark = "no fit"
        rows.append(
            {
                "law": other.law.name,
                "location": ", ".join(other.location),
                "scale": ", ".join(other.scale),
                "parameters": size,
                "loglik": loglik,
                "aic": 2 * size - 2 * loglik,
                "bic": size * np.log(n) - 2 * loglik,
                "deviance": test.statistic,
                "pvalue": test.pvalue if test.df else np.nan,
                "fitted": other.names == model.names,
                "remark": remark,
                "rate": ", ".join(other.rate),
            }
        )
    return sorted(rows, key=lambda row: float(np.nan_to_num(row["aic"], nan=np.inf)))


def doubts(model: Regression, theta: Array, held: bool) -> Iterator[Doubt]:
    shape = theta[-1]
    if held:
        text = (
            f"the likelihood of {model.law.in_words} has no regular maximum for this sample, so "
            f"the shape is held ({shape:.4g}) and the rest maximised; neither the estimate nor "
            "its confidence intervals are reliable. Try fewer covariates, or the Gumbel "
            "distribution"
        )
        yield Doubt(Code.NO_REGULAR_MAXIMUM, text)
    elif shape < -1:
        text = f"the shape is {shape:.2f}, a distribution with no mean; try fewer covariates"
        yield Doubt(Code.NO_MEAN, text)
    if len(model.y) < 5 * len(model.names):
        text = f"only {len(model.y)} values bear {len(model.names)} parameters"
        yield Doubt(Code.FEW_VALUES, f"{text}; the estimate is fragile")


def of_rate(chosen: Setting) -> Iterator[Doubt]:
    """The review has tested a constant rate against the year. Any other test needs the model."""
    model = chosen.model
    sample = chosen.sample
    if model.threshold is None or not sample.description.dated:
        return
    if model.spells:
        peaks = model.fitted_peaks(model.maximum.theta)
        yield from rates.of_model(model.spells.counts, peaks, 1 + len(model.rate))
    settled = model.rate or [YEAR]
    for name in sorted({*model.columns, YEAR}.difference(settled)):
        try:
            spells = spells_of(sample, chosen.covariates, [*model.rate, name])
        except DataError:
            # This covariate is known only at the peaks, so it cannot be tested.
            continue
        x = spells.columns[name]
        if model.rate:
            design = model.design_at(spells.columns, len(x))
            relative = model.rates(model.maximum.theta, design)
            own = design[:, model.of_rate]
            yield from rates.unmodelled(spells.counts, relative, own, name, x, tuple(model.rate))
        else:
            yield from rates.against_constant(spells.counts, name, x)


def rejected_residuals(goodness: GoodnessOfFit) -> list[Doubt]:
    """Return a doubt if the test of the residuals rejects the distribution."""
    text = "the residuals reject this distribution; try another, or other covariates"
    return [Doubt(Code.REJECTED_LAW, text)] if goodness.pvalue <= of_law.LEVEL else []
