"""Return levels, return periods and parameters of a fit, with their intervals."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Generic, TypeVar

import numpy as np
from scipy import special

from pyhydro.base.arguments import Array, Numbers, Reals, confidence, floats, plain
from pyhydro.base.blocks import blocks
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt, Remedy
from pyhydro.base.errors import DataError
from pyhydro.base.messages import listed, with_article
from pyhydro.base.tabular import Tabular, frame
from pyhydro.distributions.composite import Massed
from pyhydro.distributions.law import Law
from pyhydro.inference.design.points import limit_shares, weighted_percentiles
from pyhydro.inference.fitting import Inference, LimitDraws
from pyhydro.inference.monte_carlo import INDEPENDENT, NamedError, limit_errors, notes_on_largest
from pyhydro.inference.profile import Profile
from pyhydro.inference.threshold import has_own_limits, threshold_doubts, threshold_limits
from pyhydro.records.periods import tail_probability

if TYPE_CHECKING:
    import pandas as pd
    import typing_extensions

    #: What an interval holds: a float for one request, and an array for several.
    Values = typing_extensions.TypeVar("Values", bound=Reals, default=Any)
else:
    Values = TypeVar("Values")

#: The three numbers of an interval.
ENDS = ("estimate", "lower", "upper")
AnyInterval = TypeVar("AnyInterval", bound="Interval")


@dataclass(frozen=True, eq=False)
class Interval(Tabular, Generic[Values]):
    """Estimates with their confidence limits: numbers for one request, arrays for several.

    Attributes
    ----------
    at
        The return periods, levels or parameter names asked for. They run along the last axis.
    axes : dict
        The labels along the first axis, by name, such as "station" or "duration". It is empty
        where there is only one sample.
    estimate, lower, upper
        The limits are NaN with uncertainty="none", and infinite on a side with no limit.
    unbounded
        Whether either limit is infinite.
    confidence_level : float
    uncertainty : str
        The method behind the limits.
    warnings : tuple of Doubt
    """

    at: Any
    estimate: Values
    lower: Values
    upper: Values
    confidence_level: float
    uncertainty: str
    warnings: tuple[Doubt, ...] = ()
    #: What `at` holds.
    _subject: str = "return_period"
    axes: Mapping[str, Any] = field(default_factory=dict, kw_only=True)

    @property
    def unbounded(self) -> Any:
        """Whether either limit is infinite."""
        return plain(np.isinf(self.lower) | np.isinf(self.upper))

    def __repr__(self) -> str:
        return str(self.to_frame().to_string(float_format="{:.5g}".format))

    def _index_names(self) -> list[str]:
        return [*self.axes, self._subject]

    def _further_columns(self) -> dict[str, Any]:
        return {}

    def to_frame(self) -> pd.DataFrame:
        """Return a row for each estimate, with its confidence limits."""
        table = frame(columns_of(self) | self._further_columns())
        return table.infer_objects().set_index(self._index_names())


def _label_each(labels: Any, shape: tuple[int, ...]) -> np.ndarray:
    """Return the label of every estimate, from the labels along the first axis."""
    if isinstance(labels, list):
        # Names may be tuples, or numbers among words.
        labels = np.fromiter(labels, object, len(labels))
    labels = np.asarray(labels)
    if labels.size == 1:
        labels = labels.reshape(())
    later_axes = (1,) * (len(shape) - labels.ndim)
    return np.broadcast_to(labels.reshape(labels.shape + later_axes), shape).ravel()


def columns_of(interval: Interval) -> dict[str, np.ndarray]:
    """Return the interval in long form: its axes, what was asked, the estimate and the limits."""
    shape = np.shape(interval.estimate)
    columns = {name: _label_each(labels, shape) for name, labels in interval.axes.items()}
    columns[interval._subject] = np.broadcast_to(interval.at, shape).ravel()
    return columns | {name: np.ravel(getattr(interval, name)) for name in ENDS}


def member_of(interval: Interval, position: int) -> Interval:
    """Return the interval of the one station or duration at this position on the first axis."""
    return Interval(
        interval.at,
        interval.estimate[position],
        interval.lower[position],
        interval.upper[position],
        interval.confidence_level,
        interval.uncertainty,
        interval.warnings,
        interval._subject,
    )


def scaled_by(interval: AnyInterval, factor: Array | float) -> AnyInterval:
    """Return the interval with its estimates and limits multiplied by a positive factor."""
    return replace(interval, **{name: plain(factor * getattr(interval, name)) for name in ENDS})


def whole_law(result: Inference) -> tuple[Law, Array]:
    """The distribution and parameters of the whole sample, with any mass at zero."""
    sample = result.sample
    if not sample.split_zeros:
        return result.model.law, result.params
    return Massed(result.model.law, 0.0), np.append(result.params, sample.zero_share)


def drawn_params(result: Inference, drawn: LimitDraws) -> list[Array]:
    """Return a column of these draws for each parameter of the `whole_law`."""
    columns = list(drawn.params.T)
    if result.sample.split_zeros:
        no_zeros = np.zeros(len(drawn.params))
        columns.append(no_zeros if drawn.zero_shares is None else drawn.zero_shares)
    return columns


def _drawn_levels(result: Inference, drawn: LimitDraws, probabilities: Array) -> Array:
    """Return a row of levels for each tail probability, with a column for each draw."""
    law, params = whole_law(result)
    sample = result.sample
    upper = sample.extreme == "high"
    tails = probabilities[:, None]
    if drawn.rate_ratios is None:
        return np.asarray(law.quantile(tails, upper, *drawn_params(result, drawn)))
    # A draw with few peaks may put the level under the threshold, where the peaks say nothing.
    drawn_tails = np.minimum(tails / drawn.rate_ratios, 1.0)
    levels = law.quantile(drawn_tails, upper, *drawn_params(result, drawn))
    if not upper or not sample.exact.size:
        return np.asarray(levels)
    threshold = sample.description.threshold
    floor = sample.exact[0] if threshold is None else threshold
    floor = np.minimum(floor, law.quantile(tails, upper, *params))
    return np.asarray(np.maximum(levels, floor))


def _drawn_probabilities(result: Inference, drawn: LimitDraws, levels: Array) -> Array:
    """Return a row for each level, of its frequency in each draw over the sample's rate."""
    law, _ = whole_law(result)
    upper = result.sample.extreme == "high"
    tails = np.asarray(law.probability(levels[:, None], upper, *drawn_params(result, drawn)))
    return tails if drawn.rate_ratios is None else tails * drawn.rate_ratios


def _limits_of(values: Array, drawn: LimitDraws, level: float, discrete: bool = False) -> Array:
    """Return the lower and upper limits of quantities, each of which has a row of draws."""
    weights = drawn.scheme.weights
    if weights is None:
        return percentiles(values.T, level, discrete)
    return np.transpose([weighted_percentiles(row, weights, limit_shares(level)) for row in values])


def _from_draws(
    result: Inference,
    level: float,
    function: Callable[[Inference, LimitDraws, Array], Array],
    at: Array,
) -> Array:
    ends = np.full((2, len(at)), np.nan)
    if (drawn := result.limit_draws) is None:
        return ends
    for block in blocks(len(at), len(drawn.params)):
        values = function(result, drawn, at[block])
        ends[:, block] = _limits_of(values, drawn, level, result.model.law.discrete)
    return ends


def _frequency_limits(result: Inference, level: float) -> Iterator[LimitDraws]:
    """Yield the estimate with Jeffreys' limits of the share of zeros, then of the rate of peaks.

    The profile likelihood holds both fixed, and so does HYDRO 3's convention.
    """
    sample = result.sample
    shares = np.full(2, sample.zero_share)
    estimate = LimitDraws(np.tile(result.params, (2, 1)), shares, None, INDEPENDENT, 2, 0)
    if sample.zeros and result.model.convention != "hydro3":
        limits = special.betaincinv(*sample.zero_posterior, limit_shares(level))
        yield estimate._replace(zero_shares=np.asarray(limits))
    if result.has_uncertain_rate:
        counts = special.gammaincinv(sample.size + 0.5, limit_shares(level))
        yield estimate._replace(rate_ratios=counts / sample.size)


def _widened(estimate: Array | float, ends: Array, other_ends: Array) -> Array:
    """Return limits that also allow for an independent error, which alone gives `other_ends`.

    On each side the two distances from the estimate add in quadrature. This is the method of
    variance estimates recovery (MOVER).
    """
    distances = np.hypot(ends - estimate, np.sort(other_ends, axis=0) - estimate)
    wider = np.array([estimate - distances[0], estimate + distances[1]])
    return np.where(np.isfinite(estimate) & ~np.isnan(ends), wider, ends)


def level_errors(result: Inference, levels: Interval, which: str = "") -> list[NamedError]:
    """Return the Monte Carlo errors of the limits at the shortest and the longest return period.

    The largest error is at one of those. `which` follows the level's name.
    """
    drawn = result.limit_draws
    if drawn is None or not np.size(levels.at) or result.model.law.discrete:
        return []
    sample = result.sample
    periods = np.unique([np.min(levels.at), np.max(levels.at)])
    values = _drawn_levels(result, drawn, tail_probability(periods, sample.events_per_year))
    return [
        NamedError(error, f"{period:g}-year level{which}", len(row), drawn.scheme)
        for period, row in zip(periods, values, strict=True)
        for error in limit_errors(row, levels.confidence_level, drawn.scheme)
    ]


def notes_on_seed(result: Inference, levels: Interval) -> list[str]:
    """Return a note if the limits of these return levels have a large Monte Carlo error."""
    return notes_on_largest(level_errors(result, levels), result.sample.description.unit)


def percentiles(values: Array, level: float, discrete: bool = False) -> Array:
    tails = (1 - level) / 2, (1 + level) / 2
    ends = np.quantile(
        np.clip(values, -1e307, 1e307),
        tails,
        axis=0,
        method="inverted_cdf" if discrete else "linear",
    )
    return np.where(np.abs(ends) > 1e300, np.inf * ends, ends)


def interval_of(result: Inference, subject: str, at: Any, rows: Array, level: float) -> Interval:
    names = np.ravel(at)
    notes = []
    if result.uncertainty != "none":
        for code, flagged, fault in (
            (
                Code.UNBOUNDED_INTERVAL,
                np.isinf(rows[1:]),
                "is unbounded: the data set no limit on one side",
            ),
            (
                Code.FAILED_LIMIT,
                np.isnan(rows[1:]),
                "has a limit of NaN, because the search for it failed",
            ),
        ):
            if (where := flagged.any(axis=0)).any():
                shown = (name if isinstance(name, str) else f"{name:g}" for name in names[where])
                text = (
                    f"the confidence interval for {subject.replace('_', ' ')} {listed(shown)} "
                    f"{fault}"
                )
                notes.append(Doubt(code, text))
    drawn = result.limit_draws
    if drawn is not None and len(drawn.params) * (1 - level) < 2:
        interval = with_article(f"{100 * level:g}% confidence interval")
        text = f"{len(drawn.params)} draws are too few for {interval}"
        notes.append(Doubt(Code.FEW_DRAWS, text, Remedy("n_sim")))
    estimate, lower, upper = (plain(row.reshape(np.shape(at))) for row in rows)
    return Interval(
        plain(at), estimate, lower, upper, level, result.uncertainty, tuple(notes), subject
    )


def return_level(result: Inference, periods: Numbers, level: float) -> Interval:
    sample = result.sample
    level = confidence(level)
    q = tail_probability(periods, sample.events_per_year).ravel()
    periods = np.array(floats(periods))
    upper = sample.extreme == "high"
    law, params = whole_law(result)
    estimate = law.quantile(q, upper, *params)
    if result.uncertainty == "profile":
        inner = Massed.base_probability(q, upper, params[-1]) if sample.split_zeros else q
        ends = Profile(result.model, result.params, sample, level).levels(inner, upper)
        if sample.split_zeros:
            ends = np.where(inner == float(upper), 0.0, np.maximum(ends, 0.0))
        for frequencies in _frequency_limits(result, level):
            ends = _widened(estimate, ends, _drawn_levels(result, frequencies, q).T)
        if sample.split_zeros:
            ends = np.maximum(ends, 0.0)
    else:
        ends = _from_draws(result, level, _drawn_levels, q)
    return interval_of(result, "return_period", periods, np.vstack([estimate, ends]), level)


def return_period(result: Inference, levels: Numbers, level: float) -> Interval:
    sample = result.sample
    level = confidence(level)
    x = np.array(floats(levels, "the levels"))
    if not np.isfinite(x).all():
        raise DataError(f"a level must be finite, not {x[~np.isfinite(x)][0]}")
    (law, params) = whole_law(result)
    upper = sample.extreme == "high"
    flat = x.ravel()
    if result.uncertainty == "profile":
        ends = Profile(result.model, result.params, sample, level).probabilities(flat, upper)
        if sample.split_zeros:
            ends = np.where(flat < 0, upper, (1 - params[-1]) * ends + (not upper) * params[-1])
        logarithms = np.log(law.probability(flat, upper, *params))
        for frequencies in _frequency_limits(result, level):
            others = np.log(_drawn_probabilities(result, frequencies, flat).T)
            ends = np.exp(_widened(logarithms, np.log(ends), others))
    else:
        ends = _from_draws(result, level, _drawn_probabilities, flat)
    rows = 1 / (
        sample.events_per_year * np.vstack([law.probability(flat, upper, *params), ends[::-1]])
    )
    return interval_of(result, "level", x, rows, level)


def parameters(result: Inference, level: float) -> Interval:
    level = confidence(level)
    ends = np.full((2, len(result.params)), np.nan)
    if result.uncertainty == "profile":
        ends = Profile(result.model, result.params, result.sample, level).parameters()
    elif (drawn := result.limit_draws) is not None:
        ends = _limits_of(drawn.params.T, drawn, level)
    names = np.array(result.model.law.parameters)
    if has_own_limits(result):
        ends[:, names == "location"] = threshold_limits(result, level)[:, None]
    interval = interval_of(result, "parameter", names, np.vstack([result.params, ends]), level)
    return replace(interval, warnings=(*interval.warnings, *threshold_doubts(result)))


def rating_factors(result: Inference, level: float) -> Interval:
    if (rated := result.rating) is None:
        raise DataError("this fit has no rating errors")
    level = confidence(level)
    ends = np.full((2, len(rated.factors)), np.nan)
    if rated.draws is not None:
        ends = percentiles(rated.draws, level)
    groups = np.array(list(rated.errors.priors))
    return interval_of(result, "group", groups, np.vstack([rated.factors, ends]), level)


@dataclass(frozen=True, eq=False, repr=False)
class RegionalInterval(Interval[Values]):
    """An `Interval` that may have stations on its first axis.

    Attributes
    ----------
    stations
        Their names, or None for a growth curve or an ungauged site of a region.
    rmse
        The root mean square error of a region's return levels, and otherwise NaN.
    """

    rmse: Any = np.nan
    stations: Any = field(init=False, default=None)

    def __post_init__(self) -> None:
        """Name the labels of the first axis `stations`."""
        object.__setattr__(self, "stations", self.axes.get("station"))

    def _further_columns(self) -> dict[str, Any]:
        return {} if self.axes else {"rmse": np.ravel(self.rmse)}
