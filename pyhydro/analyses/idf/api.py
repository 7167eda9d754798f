"""`idf` and its result."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from pyhydro.analyses.idf import doubts as checking
from pyhydro.analyses.idf.curves import Curves, DurationInterval, Formula, fit_formula
from pyhydro.analyses.idf.data import Gauge, rain_maxima
from pyhydro.analyses.idf.gumbel import EachAlone
from pyhydro.analyses.idf.maxima import MILLIMETRES
from pyhydro.analyses.idf.model import USUAL_PRIOR, Scaling, fit_scaling
from pyhydro.analyses.idf.report import PERIODS, Fitted, Tables
from pyhydro.analyses.idf.storms import Storm, pattern_named, storm_depths
from pyhydro.base.arguments import Array, Numbers, choice, confidence, floats, plain, real
from pyhydro.base.axes import new_axes
from pyhydro.base.doubt import Doubt
from pyhydro.base.errors import DataError
from pyhydro.base.messages import warn_of
from pyhydro.base.prior import Prior
from pyhydro.base.tabular import frame
from pyhydro.base.wording import named, option
from pyhydro.checks.doubts import of_levels
from pyhydro.framework.result import Result, emit_warnings
from pyhydro.reading.opened import Opened
from pyhydro.reading.options import Reading
from pyhydro.reading.rain import rain_in
from pyhydro.records.annual import Rules
from pyhydro.records.door import SeriesLike
from pyhydro.records.durations import HOUR, duration_of, durations_of, steps_in
from pyhydro.records.periods import tail_probability
from pyhydro.report.document import Document
from pyhydro.report.files import PathLike

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

#: Minutes, or text such as "6h".
Duration: TypeAlias = float | str
Durations: TypeAlias = "Duration | Iterable[Duration]"
_MOST_STEPS = 5000
_quiet = np.errstate(all="ignore")


class IDF(Result):
    """Rainfall intensity-duration-frequency curves. Get them from `idf`.

    In its methods, `durations` are minutes or text such as "6h", and by default those that were
    fitted; `periods` are return periods, by default 2 to 100 years. A result has a row for each
    duration, and a column for each period. `summary`, `to_dict`, `to_frame` and `report` take
    `return_periods` and `confidence_level`; `observed`, a dict from a duration to a depth that
    fell; and a `storm` of (period, duration, step), with its `pattern`, `peak` and `design`.

    Attributes
    ----------
    params : dict
        The location and scale of the intensity at one hour; the shape, of which a negative one is
        heavy; theta, in minutes; eta and eta2. It is empty for "gumbel".
    loglik : float
        Of the intensities, as if all were independent, and without the prior.
    model, unit : str
    climate_factor : float
    n : int
        The years that count.
    warnings : list of Doubt
    notes : list of str
    """

    def __init__(self, fitted: Fitted, doubts: Iterable[Doubt]) -> None:
        maxima = fitted.maxima
        curves = fitted.curves
        super().__init__(checking.cases_of(maxima), [*doubts, *checking.doubts(maxima, curves)])
        self._fitted = fitted
        self.params = curves.params if isinstance(curves, Scaling) else {}
        self.loglik = curves.loglik if isinstance(curves, Scaling) else np.nan
        self.model = fitted.model
        self.unit: str = maxima.unit
        self.climate_factor = fitted.climate_factor
        self.n = len(maxima.years)
        self.notes = maxima.notes

    @property
    def maxima(self) -> pd.DataFrame:
        """The annual maximum depths that were fitted, years by durations in minutes."""
        return self._fitted.maxima.to_frame()

    def _minutes(self, durations: Durations | None) -> Array:
        return (
            self._fitted.maxima.minutes
            if durations is None
            else durations_of(durations, "durations")
        )

    def _periods(self, periods: Numbers | None, aep: Numbers | None = None) -> Array:
        asked = self._asked(periods, aep)
        return np.array(floats(PERIODS if asked is None else asked, "the return periods"))

    def _estimator(self, design: bool) -> Callable[[Array, Array], Array]:
        curves = self._fitted.curves
        if not design:
            return curves.depths
        if not isinstance(curves, Scaling):
            raise DataError(
                f"the Gumbel model has no design depth; use {option('model', 'scaling')}"
            )
        return curves.design_depths

    @_quiet
    def _table(
        self, minutes: Array, periods: Array, level: float, design: bool
    ) -> DurationInterval:
        curves = self._fitted.curves
        level = confidence(level)
        doubts = list(checking.doubts_on_durations(self._fitted.maxima.minutes, minutes.ravel()))
        q = np.tile(tail_probability(periods, 1.0).ravel(), minutes.size)
        each = np.repeat(minutes.ravel(), periods.size)
        rows = [self._estimator(design)(each, q), *curves.depth_limits(each, q, level)]
        doubts += of_levels.beyond_record(periods, self.n)
        doubts += checking.doubts_on_depths(
            minutes.ravel(), rows[0].reshape(minutes.size, periods.size)
        )
        estimate, lower, upper = (
            plain(self.climate_factor * row.reshape(minutes.shape + periods.shape)) for row in rows
        )
        method = "predictive" if design else curves.uncertainty
        return DurationInterval(
            plain(periods),
            estimate,
            lower,
            upper,
            level,
            method,
            tuple(doubts),
            axes={"duration": plain(minutes)},
        )

    def depth(
        self,
        durations: Durations | None = None,
        periods: Numbers | None = None,
        confidence_level: float = 0.9,
        *,
        aep: Numbers | None = None,
    ) -> DurationInterval:
        """The depths of rain, with their confidence limits."""
        return emit_warnings(
            self._table(
                self._minutes(durations), self._periods(periods, aep), confidence_level, False
            )
        )

    def design_depth(
        self,
        durations: Durations | None = None,
        periods: Numbers | None = None,
        confidence_level: float = 0.9,
        *,
        aep: Numbers | None = None,
    ) -> DurationInterval:
        """The depths to design for: each is exceeded once in its period, allowing for the
        uncertainty of the curves. The limits are those of `depth`."""
        return emit_warnings(
            self._table(
                self._minutes(durations), self._periods(periods, aep), confidence_level, True
            )
        )

    def intensity(
        self,
        durations: Durations | None = None,
        periods: Numbers | None = None,
        confidence_level: float = 0.9,
        *,
        aep: Numbers | None = None,
    ) -> DurationInterval:
        """The depths for each hour, with their confidence limits."""
        found = self.depth(durations, periods, confidence_level, aep=aep)
        hours = (
            np.reshape(found.durations, np.shape(found.durations) + (1,) * np.ndim(found.at)) / HOUR
        )
        ends = {end: plain(getattr(found, end) / hours) for end in ("estimate", "lower", "upper")}
        return replace(found, **ends)

    @_quiet
    def _rarity(self, durations: Durations, depths: Numbers, level: float) -> DurationInterval:
        curves = self._fitted.curves
        level = confidence(level)
        try:
            minutes, fallen = np.broadcast_arrays(
                self._minutes(durations), floats(depths, "the depths")
            )
        except ValueError as error:
            raise DataError(f"give a depth for each duration ({error})") from None
        if not (np.isfinite(fallen) & (fallen >= 0)).all():
            raise DataError("a depth of rain is a finite number, and not negative")
        doubts = list(checking.doubts_on_durations(self._fitted.maxima.minutes, minutes.ravel()))
        storms = minutes.ravel(), fallen.ravel() / self.climate_factor
        chances = [curves.chances(*storms), *curves.chance_limits(*storms, level)[::-1]]
        estimate, lower, upper = (plain(1 / row.reshape(minutes.shape)) for row in chances)
        doubts += [*of_levels.beyond_record(estimate, self.n), *of_levels.beyond_reach(estimate)]
        return DurationInterval(
            plain(fallen),
            estimate,
            lower,
            upper,
            level,
            curves.uncertainty,
            tuple(doubts),
            "depth",
            axes={"duration": plain(minutes)},
        )

    def return_period(
        self, durations: Durations, depths: Numbers, confidence_level: float = 0.9
    ) -> DurationInterval:
        """That of storms in which these `depths` fell, one for each of the durations."""
        return emit_warnings(self._rarity(durations, depths, confidence_level))

    @_quiet
    def _formulas(self, periods: Array) -> list[Formula]:
        minutes = self._fitted.maxima.minutes
        found = []
        for q in tail_probability(periods, 1.0):
            depths = self.climate_factor * self._fitted.curves.depths(
                minutes, np.full(len(minutes), q)
            )
            found.append(fit_formula(minutes, depths * HOUR / minutes))
        return found

    def formula(
        self, periods: Numbers | None = None, *, aep: Numbers | None = None
    ) -> pd.DataFrame:
        """By return period, the terms of i = a / (d + b)^c, for d in minutes; and its largest
        relative error at the fitted durations."""
        if len(self._fitted.maxima.minutes) < 2:
            raise DataError("one duration makes no curve, and so no formula")
        asked = self._periods(periods, aep).ravel()
        warn_of(of_levels.beyond_record(asked, self.n))
        return frame(self._formulas(asked), index=asked).rename_axis("return_period")

    @_quiet
    def _storm(
        self,
        period: float,
        duration: Duration,
        step: Duration,
        pattern: str,
        peak: float,
        design: bool,
    ) -> tuple[Storm, list[Doubt]]:
        period = real(period, "period")
        q = tail_probability(period, 1.0)
        whole = duration_of(duration, "duration")
        step = duration_of(step, "step")
        if step > whole or whole > _MOST_STEPS * step:
            raise DataError(f"a storm's duration holds from 1 to {_MOST_STEPS:,} of its steps")
        if not 0 < real(peak, "peak") < 1:
            raise DataError(f"{named('peak')} is a share of the duration, between 0 and 1")
        doubts = list(
            checking.doubts_on_durations(self._fitted.maxima.minutes, np.array([step, whole]))
        )
        doubts += of_levels.beyond_record(period, self.n)
        estimator = self._estimator(design)

        def depth_over(minutes: Array) -> Array:
            return self.climate_factor * estimator(minutes, np.full(len(minutes), q))

        pattern = pattern_named(pattern)
        depths = storm_depths(depth_over, step, steps_in(whole, step), pattern, peak)
        return Storm(
            depths, step, period, pattern, self.unit, self.climate_factor, bool(design)
        ), doubts

    def storm(
        self,
        period: float,
        duration: Duration,
        step: Duration,
        pattern: str = "alternating",
        *,
        peak: float = 0.4,
        design: bool = False,
    ) -> pd.Series:
        """A design storm: the depth of each `step`, by the minute at which it starts.

        They add up to the depth of this return `period` and `duration`; with `design`, to the
        design depth. The `pattern` is "alternating" (blocks), "euler2", or "chicago", whose `peak`
        comes at that share of the duration.
        """
        found, doubts = self._storm(period, duration, step, pattern, peak, design)
        warn_of(doubts)
        return found.to_series()

    def write_storm(
        self,
        path: PathLike,
        period: float,
        duration: Duration,
        step: Duration,
        pattern: str = "alternating",
        *,
        peak: float = 0.4,
        design: bool = False,
    ) -> None:
        """Writes a storm as a time series file of SWMM, or as CSV if `path` ends in .csv. The
        other arguments are those of `storm`."""
        found, doubts = self._storm(period, duration, step, pattern, peak, design)
        warn_of(doubts)
        kind = "storm_csv" if os.fspath(path).lower().endswith(".csv") else "swmm"
        found.attachments()[kind].write(path, list(filter(None, [self._fitted.maxima.source])))

    @_quiet
    def plot(self, periods: Numbers | None = None, *, ax: Axes | None = None) -> Axes:
        """Draws the curves on logarithmic axes, with the observed maxima."""
        asked = self._periods(periods).ravel()
        tail_probability(asked, 1.0)
        return self._fitted.plot(new_axes(ax), asked)

    def _describe(
        self,
        return_periods: Numbers | None = None,
        confidence_level: float = 0.9,
        *,
        observed: Mapping[Duration, float] | None = None,
        storm: Sequence[Any] | None = None,
        pattern: str = "alternating",
        peak: float = 0.4,
        design: bool = False,
    ) -> Document:
        minutes = self._minutes(None)
        periods = self._periods(return_periods).ravel()
        table = partial(self._table, minutes, periods, confidence_level)
        depths = table(False)
        doubts = list(depths.warnings)
        rarity = None
        if observed:
            rarity = self._rarity(
                np.array(list(observed), object), list(observed.values()), confidence_level
            )
            doubts += rarity.warnings
        hyetograph = None
        if storm is not None:
            if isinstance(storm, str) or len(storm) != 3:
                raise DataError(f"a {named('storm')} has a return period, a duration and a step")
            hyetograph, more = self._storm(storm[0], storm[1], storm[2], pattern, peak, design)
            doubts += more
        tables = Tables(
            self._fitted,
            depths,
            None if self.model == "gumbel" else table(True),
            self._formulas(periods) if len(minutes) > 1 else [],
            rarity,
            hyetograph,
        )
        return replace(tables.document(), warnings=doubts)


@_quiet
def idf(
    data: SeriesLike | Mapping[Duration, SeriesLike] | PathLike,
    durations: Durations | None = None,
    model: str = "scaling",
    *,
    prior: Prior | None = None,
    climate_factor: float = 1.0,
    unit: str | None = None,
    depth_unit: str | None = None,
    wet_only: bool = False,
    tip: float | None = None,
    step: Duration | None = None,
    correction: str | None = None,
    year_start: int = 1,
    months: Iterable[int] | None = None,
    max_missing: float = 0.1,
) -> IDF:
    """Fits rainfall intensity-duration-frequency (IDF) curves.

    Parameters
    ----------
    data : Record, Series, DataFrame, dict or path
        Rain at any fixed step of a day or less; or annual maximum depths, with a column or an entry
        for each duration. A path may be that of an IDF file of Environment and Climate Change
        Canada.
    durations : sequence
        Minutes, or text such as "6h". By default they are a table's own; or 5 minutes to 24 hours,
        as far as the step allows; or 1 to 7 days.
    model : {"scaling", "ml", "gumbel"}
        One GEV that scales with duration, with a prior on its shape or with none; or Gumbel's
        distribution for each duration alone, as in agencies' tables.
    prior : Prior
        Of the shape, in "scaling": ``priors.normal(mean, sd)`` or ``priors.flat()``. The default,
        normal(-0.12, 0.07), suits Canada.
    climate_factor : float
        An uplift on every depth, limit and storm, such as 1.07 for each degree of warming.
    unit, depth_unit : str
        The unit of the data, where they do not say; and that of the results, "mm" or "in".
    wet_only : bool
        The series lists only its wet steps and its gaps, so an absent step is dry.
    tip : float
        The depth of one tip of a bucket. The data are then the times of the tips, or their counts.
    step : float or str
        That in which tips are added up, by default a minute; or that behind a table.
    correction : {"weiss", "hershfield"}
        Raises the maxima for what fixed steps miss. By default they are not corrected.
    year_start, months, max_missing
        For a series, as in `Record.annual_maxima`.
    """
    model = choice(model, "model", ("scaling", "ml", "gumbel"))
    if prior is not None and model != "scaling":
        raise DataError(f"only {option('model', 'scaling')} takes a {named('prior')}")
    if not 0.5 <= real(climate_factor, "climate_factor") <= 3:
        raise DataError(
            f"{named('climate_factor')} multiplies the depths, as 1.2 does for 20% more; it cannot "
            f"be {climate_factor:g}"
        )
    given = rain_in(Opened.of(data), Reading()) if isinstance(data, str | os.PathLike) else data
    rules = Rules.of("high", year_start, max_missing=max_missing, months=months)
    maxima = rain_maxima(given, durations, Gauge(rules, unit, bool(wet_only), tip, step))
    checking.refuse_unfit(maxima)
    doubts = [*maxima.doubts, *maxima.falling(), *maxima.too_deep()]
    if correction:
        maxima = maxima.corrected(correction)
    if depth_unit is not None:
        maxima = maxima.in_unit(choice(depth_unit, "unit of depth", MILLIMETRES))
    if model == "scaling" and prior is None:
        prior = USUAL_PRIOR
    curves: Curves = (
        EachAlone.of(maxima)
        if model == "gumbel"
        else fit_scaling(maxima, prior, model == "scaling")
    )
    return emit_warnings(IDF(Fitted(maxima, curves, model, prior, float(climate_factor)), doubts))
