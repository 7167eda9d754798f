"""Scenarios for `fit`, whose limits are also those of `fit_many`.

To save time, most of the pivotal scenarios take 1,000 random draws, as `fit_many` does. The default
takes more draws from the same distribution.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

import pyhydro as ph
from pyhydro.base.arguments import Array
from pyhydro.inference.intervals import member_of
from studies.calibration.scenario import PERIODS, Outcome, Scenario, Standing, misses
from studies.calibration.scenarios.fit_design import DESIGN_SCENARIOS

FLOODS = ph.distribution("gev", location=100, scale=35, shape=-0.1)
_HEAVY = ph.distribution("gev", location=100, scale=35, shape=-0.3)
_BOUNDED = ph.distribution("gev", location=100, scale=35, shape=0.2)
_LOG_PEARSON = ph.distribution("logpearson3", location=1.0, scale=0.1, shape=36)
_LOGISTIC = ph.distribution("glo", location=100, scale=20, shape=-0.2)
_LOGNORMAL = ph.distribution("lognormal3", location=20, scale=80, shape=0.5)
_GUMBEL = ph.distribution("gumbel", location=100, scale=35)
_LOW_FLOWS = ph.distribution("gev_min", location=12, scale=3, shape=0.3)
_EXPONENTIAL = ph.distribution("exponential2", location=50, scale=20)
_PARETO = ph.distribution("gpd3", location=50, scale=20, shape=-0.1)
_THRESHOLD = 50.0
_RATING_SPREAD = 0.25
_QUICK: Mapping[str, Any] = {"n_sim": 1000}


def _draw(truth: ph.Distribution, size: int, rng: np.random.Generator) -> Array:
    return np.asarray(truth.rvs(size, rng))


def _parameter(
    sample: str,
    fitted: ph.Fit,
    name: str,
    true: float,
    standing: Standing = Standing.DEFAULT,
) -> Outcome:
    """Return the misses of one parameter's interval."""
    intervals = fitted.param_intervals()
    place = list(intervals.at).index(name)
    return misses(sample, name, member_of(intervals, place), true, standing)


@dataclass(frozen=True)
class _Annual:
    """A trial that fits the true kind of distribution to a complete record."""

    sample: str
    truth: ph.Distribution
    law: str
    size: int
    options: Mapping[str, Any] = field(default_factory=lambda: _QUICK)
    standing: Standing = Standing.DEFAULT
    parameters: tuple[str, ...] = ()
    has_periods: bool = False

    def __call__(self, rng: np.random.Generator) -> Iterator[Outcome]:
        fitted = ph.fit(_draw(self.truth, self.size, rng), self.law, rng=rng, **self.options)
        quantile = self.truth.isf if fitted.extreme == "high" else self.truth.ppf
        levels = quantile(1 / PERIODS)
        yield misses(self.sample, "level", fitted.return_level(PERIODS), levels, self.standing)
        if self.has_periods:
            periods = fitted.return_period(levels)
            yield misses(self.sample, "return period", periods, PERIODS, self.standing)
        for name in self.parameters:
            yield _parameter(self.sample, fitted, name, self.truth.params[name], self.standing)


def _annual(sample: str, truth: ph.Distribution, law: str, size: int, **more: Any) -> Scenario:
    label = f"{sample}, {size} years"
    return Scenario(label, _Annual(label, truth, law, size, **more), quick_trials=40)


def _by(method: str, uncertainty: str = "auto", **more: Any) -> dict[str, Any]:
    return {"method": method, "uncertainty": uncertainty, **more}


def _peaks(rng: np.random.Generator) -> Iterator[Outcome]:
    years = 25
    rate = 1.5
    peaks = _draw(_PARETO, rng.poisson(rate * years), rng)
    levels = _PARETO.isf(1 / (rate * PERIODS))
    for title, method in (("", "lmom"), (" by `ml`", "ml")):
        sample = f"GPD peaks{title}, 1.5 a year, {years} years"
        options: dict[str, Any] = _by(method, events_per_year=len(peaks) / years, rng=rng, **_QUICK)
        fitted = ph.fit(peaks, "gpd3", fixed={"location": _THRESHOLD}, **options)
        yield misses(sample, "level", fitted.return_level(PERIODS), levels)
        if method == "lmom":
            yield misses(sample, "return period", fitted.return_period(levels), PERIODS)


def _zeros(rng: np.random.Generator) -> Iterator[Outcome]:
    share = 0.25
    floods = _draw(FLOODS, 50, rng) * (rng.random(50) > share)
    levels = FLOODS.isf(1 / PERIODS / (1 - share))
    for title, method in (("", "lmom"), (" by `ml`", "ml")):
        fitted = ph.fit(floods, "gev", **_by(method, split_zeros=True, rng=rng, **_QUICK))
        sample = f"GEV{title}, 25% zeros, 50 years"
        yield misses(sample, "level", fitted.return_level(PERIODS), levels)


def _history(rng: np.random.Generator) -> Iterator[Outcome]:
    threshold = float(FLOODS.isf(1 / 40))
    past = _draw(FLOODS, 120, rng)
    record = ph.Censored.from_history(
        _draw(FLOODS, 30, rng), len(past), threshold, past[past >= threshold]
    )
    for title, method in (("", "ml"), (" by `bayes`", "bayes")):
        limits = ph.fit(record, "gev", **_by(method, rng=rng)).return_level(PERIODS)
        sample = f"GEV{title}, 30 years and 120 of history"
        yield misses(sample, "level", limits, FLOODS.isf(1 / PERIODS))


def _extended(rng: np.random.Generator) -> Iterator[Outcome]:
    """Extend a record from one whose logarithms are jointly normal, as MOVE.3 assumes."""
    correlation = 0.9
    years = np.arange(1940, 2020)
    far, own = rng.standard_normal((2, len(years)))
    near = correlation * far + np.sqrt(1 - correlation**2) * own
    short = pd.Series(np.exp(5 + 0.5 * near), years).iloc[-20:]
    record = ph.extend(short, pd.Series(np.exp(6 + 0.5 * far), years))
    scores = ph.distribution("normal", location=0, scale=1).isf(1 / PERIODS)
    limits = ph.fit(record, "logpearson3", rng=rng, **_QUICK).return_level(PERIODS)
    yield misses("LP3, 20 years extended from 80", "level", limits, np.exp(5 + 0.5 * scores))


def _rating(rng: np.random.Generator) -> Iterator[Outcome]:
    """Put the highest three tenths in error, by a factor that is drawn from its prior."""
    pivot = float(FLOODS.ppf(0.7))
    factor = rng.lognormal(0, _RATING_SPREAD)
    true = _draw(FLOODS, 60, rng)
    recorded = np.where(true > pivot, pivot + (true - pivot) / factor, true)
    errors = ph.RatingErrors.above(pivot, ph.priors.lognormal(0, _RATING_SPREAD))
    fitted = ph.fit(recorded, "gev", rating_errors=errors, rng=rng)
    sample = "GEV with rating errors, 60 years"
    yield misses(sample, "level", fitted.return_level(PERIODS), FLOODS.isf(1 / PERIODS))
    yield misses(sample, "rating factor", fitted.rating_factors(), factor)


_ALL = "location", "scale", "shape"
_LOCATION = ("location",)
_OPTIONAL = Standing.OPTIONAL
_PRESCRIBED = Standing.PRESCRIBED

SCENARIOS = (
    _annual("GEV", FLOODS, "gev", 20, options={}, parameters=_ALL, has_periods=True),
    _annual("GEV", FLOODS, "gev", 80),
    _annual("GEV, heavy tail", _HEAVY, "gev", 30),
    _annual("GEV, bounded", _BOUNDED, "gev", 30),
    _annual("LP3", _LOG_PEARSON, "logpearson3", 30),
    _annual("GLO", _LOGISTIC, "glo", 30),
    _annual("LN3", _LOGNORMAL, "lognormal3", 30),
    _annual("Gumbel", _GUMBEL, "gumbel", 20),
    _annual("GEV of minima", _LOW_FLOWS, "gev_min", 30, options={"extreme": "low", **_QUICK}),
    Scenario("peaks", _peaks, quick_trials=40),
    Scenario("zeros", _zeros, quick_trials=40),
    Scenario("history", _history, quick_trials=20),
    Scenario("extended", _extended, quick_trials=30),
    Scenario("rating errors", _rating, quick_trials=20),
    _annual("GEV by `ml`", FLOODS, "gev", 30, options=_by("ml"), parameters=_ALL),
    _annual("GEV by `ml`", FLOODS, "gev", 80, options=_by("ml")),
    _annual("GEV by `ml`, bounded", _BOUNDED, "gev", 30, options=_by("ml")),
    _annual("GEV by `bayes`", FLOODS, "gev", 30, options=_by("bayes"), parameters=_ALL),
    _annual(
        "Exponential by `ml`",
        _EXPONENTIAL,
        "exponential2",
        40,
        options=_by("ml"),
        parameters=_LOCATION,
    ),
    _annual("GPD by `ml`", _PARETO, "gpd3", 40, options=_by("ml"), parameters=_LOCATION),
    _annual(
        "GPD by `mom`",
        _PARETO,
        "gpd3",
        40,
        options=_by("mom"),
        parameters=_LOCATION,
        standing=_PRESCRIBED,
    ),
    _annual("GEV by `mom`", FLOODS, "gev", 30, options=_by("mom"), standing=_PRESCRIBED),
    _annual(
        "GEV, `hydro3`", FLOODS, "gev", 30, options={"convention": "hydro3"}, standing=_PRESCRIBED
    ),
    _annual(
        "GEV by `bayes`, `hydro3`",
        FLOODS,
        "gev",
        30,
        options=_by("bayes", convention="hydro3"),
        standing=_PRESCRIBED,
    ),
    _annual(
        "GPD by `mom`, `hydro3`",
        _PARETO,
        "gpd3",
        40,
        options=_by("mom", convention="hydro3"),
        parameters=_LOCATION,
        standing=_PRESCRIBED,
    ),
    *(
        _annual(
            f"GEV by `{method}` with `{uncertainty}`",
            FLOODS,
            "gev",
            30,
            options=_by(method, uncertainty),
            standing=_OPTIONAL,
        )
        for method, uncertainty in (
            ("lmom", "pboot"),
            ("lmom", "boot"),
            ("ml", "pboot"),
            ("ml", "boot"),
            ("ml", "normal"),
        )
    ),
    *(
        _annual(
            f"Exponential by `ml` with `{uncertainty}`",
            _EXPONENTIAL,
            "exponential2",
            40,
            options=_by("ml", uncertainty),
            parameters=_LOCATION,
            standing=_OPTIONAL,
        )
        for uncertainty in ("pboot", "boot")
    ),
    *DESIGN_SCENARIOS,
)
