"""`idf` and its result."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Mapping, Sequence, Sized
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

import numpy as np

from pyhydro.analyses.idf.corrections import CORRECTIONS
from pyhydro.analyses.idf.curves import (
    ChangedClimatePeriods,
    Curves,
    DurationInterval,
    Formula,
    fit_formula,
)
from pyhydro.analyses.idf.data import rain_samples
from pyhydro.analyses.idf.doubts import (
    check_durations,
    crossing_curves,
    fit_doubts,
)
from pyhydro.analyses.idf.dry_years import depths_in_any_year
from pyhydro.analyses.idf.fitted import FittedCurves
from pyhydro.analyses.idf.gumbel import fit_gumbel
from pyhydro.analyses.idf.model import USUAL_PRIOR, fit_scaling
from pyhydro.analyses.idf.plots import curves_plot
from pyhydro.analyses.idf.report import IdfReport
from pyhydro.analyses.idf.samples import RainInputOptions
from pyhydro.analyses.idf.short_durations import naming_the_shortest, years_behind
from pyhydro.analyses.idf.storms import (
    Storm,
    check_pattern,
    notes_on_peak,
    notes_without_storm,
    storm_depths,
)
from pyhydro.analyses.idf.table import depth_frame
from pyhydro.base.arguments import (
    Array,
    Integers,
    Numbers,
    Reals,
    choice,
    confidence,
    either_name,
    floats,
    plain,
    real,
)
from pyhydro.base.axes import new_axes
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt, about
from pyhydro.base.errors import DataError
from pyhydro.base.messages import counted, warn_of
from pyhydro.base.prior import Prior
from pyhydro.base.tabular import frame
from pyhydro.base.wording import named, option
from pyhydro.checks.doubts.case import Case, GroupCase
from pyhydro.checks.doubts.review import (
    review_levels,
    reviewed_levels,
    reviewed_periods,
    with_curve_tested,
)
from pyhydro.framework.result import Result, emit_warnings
from pyhydro.inference.intervals import scaled_by
from pyhydro.reading.opened import Opened
from pyhydro.reading.options import FileOptions
from pyhydro.reading.rain import rain_in, rain_or_tips_in
from pyhydro.records.annual import Rules
from pyhydro.records.door import SeriesLike
from pyhydro.records.durations import HOUR, duration_of, durations_of, steps_in
from pyhydro.records.periods import periods_asked, tail_probability
from pyhydro.records.units import RAIN_UNITS
from pyhydro.report.document import Document
from pyhydro.report.files import PathLike, check_target

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

#: Minutes, or text such as "6h".
Duration: TypeAlias = float | str
Durations: TypeAlias = "Duration | Iterable[Duration]"
Model: TypeAlias = Literal["scaling", "ml", "gumbel"]
Pattern: TypeAlias = Literal["alternating", "chicago", "euler2"]
Correction: TypeAlias = Literal["weiss", "hershfield"]
DepthUnit: TypeAlias = Literal["mm", "in"]

_USUAL_PERIODS = (2, 5, 10, 25, 50, 100)
_PLOT_KINDS = ("return_levels",)
_MOST_STORM_STEPS = 5000
#: A climate factor outside these bounds is more likely a percentage, or a slip.
_LEAST_CLIMATE_FACTOR = 0.5
_GREATEST_CLIMATE_FACTOR = 3
_quiet = np.errstate(all="ignore")


class IDF(Result):
    """Rainfall intensity-duration-frequency curves. Get them from `idf`.

    In its methods, `durations` are minutes or text such as "6h", and by default those that were
    fitted. The `return_periods`, or `periods` for short, are by default 2 to 100 years; `aep` gives
    annual exceedance probabilities in their place. An interval has a row for each duration, and a
    column for each return period. `summary`, `to_dict`, `to_frame` and `report` also take
    `observed` storms, and a design `storm` with its `pattern`, `peak` and `design`.

    Attributes
    ----------
    params : dict
        The location and scale of the intensity at one hour; the shape, of which a negative one is
        heavy; theta, in minutes; eta and eta2. It is empty for "gumbel".
    loglik : float
        The log-likelihood of the intensities, as if all were independent, and without the prior.
    model : str
        The model that was fitted.
    name : str or None
        The name of the gauge, where the data have one.
    unit : str
        The unit of the depths, "mm" or "in".
    climate_factor : float
        The factor on every depth, limit and storm.
    n : int
        The number of years that count.
    warnings : list of Doubt
        The doubts about the maxima and their fit.
    notes : list of str
        What was assumed or left out on the way to the maxima.
    """

    unit: str

    def __init__(self, fitted: FittedCurves) -> None:
        """Review the samples and their curves."""
        # Cloudbursts and long storms have different causes, so one may change without the other.
        ends = {0, len(fitted.samples) - 1}
        # It is floods whose design levels fail where they vary much. Rain's were not seen to.
        allowed_for = frozenset({Code.HIGH_VARIABILITY})
        self._case = GroupCase(fitted.samples, allowed_for=allowed_for, apart=sorted(ends))
        super().__init__(self._case, fit_doubts(fitted))
        self._fitted = fitted
        self.params = {} if fitted.scaling is None else fitted.scaling.params
        self.loglik = np.nan if fitted.scaling is None else fitted.scaling.loglik
        self.model = fitted.model
        self.climate_factor = fitted.climate_factor
        self.n = len(fitted.years)

    @property
    def maxima(self) -> pd.DataFrame:
        """The annual maximum depths that were fitted, years by durations in minutes."""
        return depth_frame(self._fitted.samples)

    @property
    def _one_case(self) -> Case:
        """The case of one duration, which serves for doubts that depend only on the years."""
        return Case(self._fitted.samples.members[0])

    def _years_behind(self, minutes: Array) -> Integers:
        """Return the number of years that the curves rest on, at each of these durations."""
        return years_behind(self._fitted.minutes, self._fitted.years_by_duration, minutes.ravel())

    def _fewest_years(self, minutes: Array) -> int:
        """Return the length of the shortest record behind any of these durations."""
        return int(self._years_behind(minutes).min(initial=self.n))

    def _minutes(self, durations: Durations | None) -> Array:
        """Return the durations that were asked for, or else those fitted, in minutes."""
        if durations is None:
            return self._fitted.minutes
        return durations_of(durations, "durations")

    def _periods(
        self,
        periods: Numbers | None = None,
        return_periods: Numbers | None = None,
        aep: Numbers | None = None,
    ) -> Array:
        """Return the return periods, in whichever way they were given, or else the usual ones."""
        given = either_name(periods, "periods", return_periods, "return_periods")
        asked = self._asked(given, aep)
        years = np.array(floats(_USUAL_PERIODS if asked is None else asked, "the return periods"))
        # This refuses a return period of a year or less.
        tail_probability(years, 1.0)
        return years

    def _estimator(self, design: bool) -> Callable[[Array, Array], Array]:
        """Return the function that gives depths or design depths, without the climate factor."""
        if not design:
            return self._fitted.curves.depths
        if self._fitted.scaling is None:
            raise DataError(
                f"the Gumbel model has no design depth; use {option('model', 'scaling')}"
            )
        in_wet_year = self._fitted.scaling.design_depths
        return partial(depths_in_any_year, in_wet_year, self._fitted.wet_share)

    def _with_climate_factor(self, depths: DurationInterval) -> DurationInterval:
        """Return reviewed depths times the climate factor.

        The review comes first, because the record can only be held against its own climate.
        """
        if self.climate_factor == 1:
            return depths
        doubts = (
            about("before the climate factor", doubt)
            if doubt.code == Code.DESIGN_LEVEL_EXCEEDED
            else doubt
            for doubt in depths.warnings
        )
        return replace(scaled_by(depths, self.climate_factor), warnings=tuple(doubts))

    @_quiet
    def _depths(
        self, minutes: Array, periods: Array, confidence_level: float, *, design: bool
    ) -> DurationInterval:
        """Return the depths or the design depths by duration and return period, reviewed."""
        curves = self._fitted.curves
        confidence_level = confidence(confidence_level)
        if minutes.size > _MOST_STORM_STEPS:
            raise DataError(
                f"the curves give at most {_MOST_STORM_STEPS:,} {named('durations')} at a time"
            )
        doubts = check_durations(self._fitted.minutes, minutes.ravel())
        # The curves take the table's cells in one row, with a duration and an AEP for each.
        cell_minutes = np.repeat(minutes.ravel(), periods.size)
        cell_aeps = np.tile(1 / periods.ravel(), minutes.size)
        estimate = self._estimator(design)(cell_minutes, cell_aeps)
        lower, upper = curves.depth_limits(cell_minutes, cell_aeps, confidence_level)
        doubts += crossing_curves(minutes.ravel(), estimate.reshape(minutes.size, periods.size))
        shape = minutes.shape + periods.shape
        depths = DurationInterval(
            at=plain(periods),
            estimate=plain(estimate.reshape(shape)),
            lower=plain(lower.reshape(shape)),
            upper=plain(upper.reshape(shape)),
            confidence_level=confidence_level,
            uncertainty="predictive" if design else curves.uncertainty,
            warnings=tuple(doubts),
            axes={"duration": plain(minutes)},
        )
        depths = reviewed_levels(self._case, depths, self._fewest_years(minutes))
        doubts = naming_the_shortest(depths.warnings, minutes.ravel(), self._years_behind(minutes))
        return self._with_climate_factor(replace(depths, warnings=tuple(doubts)))

    def depth(
        self,
        durations: Durations | None = None,
        periods: Numbers | None = None,
        confidence_level: float = 0.9,
        *,
        return_periods: Numbers | None = None,
        aep: Numbers | None = None,
    ) -> DurationInterval[Reals]:
        """Return the depths of rain, with their confidence limits."""
        minutes = self._minutes(durations)
        asked = self._periods(periods, return_periods, aep)
        return emit_warnings(self._depths(minutes, asked, confidence_level, design=False))

    def design_depth(
        self,
        durations: Durations | None = None,
        periods: Numbers | None = None,
        confidence_level: float = 0.9,
        *,
        return_periods: Numbers | None = None,
        aep: Numbers | None = None,
    ) -> DurationInterval[Reals]:
        """Return the depths to design for, with the confidence limits of `depth`.

        Each is exceeded once in its return period, allowing for the uncertainty of the curves.
        """
        minutes = self._minutes(durations)
        asked = self._periods(periods, return_periods, aep)
        return emit_warnings(self._depths(minutes, asked, confidence_level, design=True))

    def intensity(
        self,
        durations: Durations | None = None,
        periods: Numbers | None = None,
        confidence_level: float = 0.9,
        *,
        return_periods: Numbers | None = None,
        aep: Numbers | None = None,
    ) -> DurationInterval[Reals]:
        """Return the intensities, which are depths per hour, with their confidence limits."""
        minutes = self._minutes(durations)
        asked = self._periods(periods, return_periods, aep)
        depths = self._depths(minutes, asked, confidence_level, design=False)
        hours = minutes.reshape(minutes.shape + (1,) * asked.ndim) / HOUR
        return emit_warnings(scaled_by(depths, 1 / hours))

    def levels_frame(
        self,
        return_periods: Numbers | None = None,
        confidence_level: float = 0.9,
        *,
        durations: Durations | None = None,
        aep: Numbers | None = None,
    ) -> pd.DataFrame:
        """Return the depths as a long table, with a row for each duration and return period.

        Its columns are duration, in minutes, and then those of every analysis: return_period, aep,
        estimate, lower, upper and design_level. The last is NaN for the Gumbel model.
        """
        minutes = self._minutes(durations).ravel()
        periods = self._periods(return_periods=return_periods, aep=aep).ravel()
        depths = self._depths(minutes, periods, confidence_level, design=False)
        return self._long_frame(depths, self._any_design_depths(minutes, periods, confidence_level))

    def _any_design_depths(
        self, minutes: Array, periods: Array, confidence_level: float
    ) -> DurationInterval | None:
        """Return the design depths, or None if the model has none."""
        if self._fitted.scaling is None:
            return None
        design_at = partial(self._depths, minutes, confidence_level=confidence_level, design=True)
        return with_curve_tested(design_at(periods), design_at)

    @_quiet
    def _return_period(
        self, durations: Durations, depths: Numbers, confidence_level: float
    ) -> DurationInterval:
        """Return the return period of each observed storm, reviewed."""
        curves = self._fitted.curves
        confidence_level = confidence(confidence_level)
        try:
            minutes, observed = np.broadcast_arrays(
                self._minutes(durations), floats(depths, "the depths")
            )
        except ValueError as error:
            raise DataError(f"give a depth for each duration ({error})") from None
        if not (np.isfinite(observed) & (observed >= 0)).all():
            raise DataError("a depth of rain is a finite number, and not negative")
        doubts = check_durations(self._fitted.minutes, minutes.ravel())
        in_gauged_climate = observed.ravel() / self.climate_factor
        aep = curves.aeps(minutes.ravel(), in_gauged_climate)
        least_aep, greatest_aep = curves.aep_limits(
            minutes.ravel(), in_gauged_climate, confidence_level
        )
        make: Callable[..., DurationInterval] = DurationInterval
        if self.climate_factor != 1:
            gauged_periods = 1 / curves.aeps(minutes.ravel(), observed.ravel())
            make = partial(
                ChangedClimatePeriods,
                climate_factor=self.climate_factor,
                in_gauged_climate=plain(gauged_periods.reshape(minutes.shape)),
            )
        periods = make(
            at=plain(observed),
            estimate=plain(1 / aep.reshape(minutes.shape)),
            lower=plain(1 / greatest_aep.reshape(minutes.shape)),
            upper=plain(1 / least_aep.reshape(minutes.shape)),
            confidence_level=confidence_level,
            uncertainty=curves.uncertainty,
            warnings=tuple(doubts),
            _subject="depth",
            axes={"duration": plain(minutes)},
        )
        return reviewed_periods(self._one_case, periods, self._fewest_years(minutes))

    def return_period(
        self, durations: Durations, depths: Numbers, confidence_level: float = 0.9
    ) -> DurationInterval[Reals]:
        """Return the return periods of observed storms, with their confidence limits.

        Each storm is one of the `depths`, which fell in the matching one of the `durations`. With
        a climate factor, these are its return periods in the changed climate. The result then also
        has that `climate_factor`, and the return periods `in_gauged_climate`.
        """
        return emit_warnings(self._return_period(durations, depths, confidence_level))

    @_quiet
    def _formulas(self, periods: Array) -> list[Formula]:
        """Return the formula of each return period."""
        minutes = self._fitted.minutes
        curves = (self._fitted.intensities(minutes, period) for period in periods)
        return [fit_formula(minutes, intensities) for intensities in curves]

    def formula(
        self,
        periods: Numbers | None = None,
        *,
        return_periods: Numbers | None = None,
        aep: Numbers | None = None,
    ) -> pd.DataFrame:
        """Return the terms of i = a / (d + b)^c for each return period, with d in minutes.

        The column "error" has the formula's largest relative error at the fitted durations.
        """
        if len(self._fitted.minutes) < 2:
            raise DataError("one duration makes no curve, and so no formula")
        asked = self._periods(periods, return_periods, aep).ravel()
        warn_of(review_levels(self._one_case, asked, (), self._fewest_years(self._fitted.minutes)))
        return frame(self._formulas(asked), index=asked).rename_axis("return_period")

    @_quiet
    def _storm(
        self,
        period: float | None,
        duration: Duration | None,
        step: Duration | None,
        pattern: str,
        peak: float,
        design: bool,
        aep: float | None = None,
    ) -> tuple[Storm, list[Doubt]]:
        """Return a design storm, and the doubts about it."""
        asked = periods_asked(period, aep, self._description, "period")
        if asked is None or duration is None or step is None:
            raise DataError("a storm needs a return period or an AEP, a duration and a step")
        period = real(asked, "period" if aep is None else "aep")
        probability = tail_probability(period, 1.0)
        duration = duration_of(duration, "duration")
        step = duration_of(step, "step")
        if step > duration or duration > _MOST_STORM_STEPS * step:
            raise DataError(
                f"a storm's duration holds from 1 to {_MOST_STORM_STEPS:,} of its steps"
            )
        if not 0 < real(peak, "peak") < 1:
            raise DataError(f"{named('peak')} is a share of the duration, between 0 and 1")
        doubts = check_durations(self._fitted.minutes, np.array([step, duration]))
        count = steps_in(duration, step)
        years = self._fewest_years(np.linspace(step, duration, count))
        doubts += review_levels(self._one_case, period, (), years)
        estimator = self._estimator(design)

        def depth_over(minutes: Array) -> Array:
            return self.climate_factor * estimator(minutes, np.full(len(minutes), probability))

        pattern = check_pattern(pattern)
        depths = storm_depths(depth_over, step, count, pattern, peak)
        notes = notes_on_peak(depths, step, pattern, peak)
        storm = Storm(
            depths, step, period, pattern, self.unit, self.climate_factor, bool(design), notes
        )
        return storm, doubts

    def storm(
        self,
        period: float | None = None,
        duration: Duration | None = None,
        step: Duration | None = None,
        pattern: Pattern = "alternating",
        *,
        peak: float = 0.4,
        design: bool = False,
        aep: float | None = None,
    ) -> pd.Series:
        """Return a design storm: the depth of each `step`, by the minute at which it starts.

        They add up to the depth of this `duration`, at this return `period` or `aep`; with
        `design`, they add up to the design depth. The `pattern` is "alternating" (blocks),
        "euler2", or "chicago", whose `peak` comes in the step at that share of the duration.
        """
        storm, doubts = self._storm(period, duration, step, pattern, peak, design, aep)
        warn_of(doubts)
        return storm.to_series()

    def write_storm(
        self,
        path: PathLike,
        period: float | None = None,
        duration: Duration | None = None,
        step: Duration | None = None,
        pattern: Pattern = "alternating",
        *,
        peak: float = 0.4,
        design: bool = False,
        aep: float | None = None,
    ) -> None:
        """Write a storm as a time series file of SWMM, or as CSV if `path` ends in .csv.

        The other arguments are those of `storm`.
        """
        check_target(path, self._fitted.samples.sources)
        storm, doubts = self._storm(period, duration, step, pattern, peak, design, aep)
        warn_of(doubts)
        kind = "storm_csv" if os.fspath(path).lower().endswith(".csv") else "swmm"
        storm.attachments()[kind].write(path, self._fitted.samples.sources)

    @_quiet
    def plot(
        self,
        periods: Numbers | None = None,
        *,
        ax: Axes | None = None,
        kind: Literal["return_levels"] = "return_levels",
        return_periods: Numbers | None = None,
        aep: Numbers | None = None,
    ) -> Axes:
        """Draw the curves on logarithmic axes, with the observed maxima.

        The only `kind` is "return_levels". As for other results, it may also be given first.
        """
        choice(kind, "kind of plot", _PLOT_KINDS)
        if isinstance(periods, str):
            choice(periods, "kind of plot", _PLOT_KINDS)
            periods = None
        asked = self._periods(periods, return_periods, aep).ravel()
        return curves_plot(new_axes(ax), self._fitted, asked)

    def _in_brief(self) -> str:
        """Return the model, and the numbers of years and durations."""
        durations = counted(len(self._fitted.samples), "duration")
        uplift = "" if self.climate_factor == 1 else f", climate factor {self.climate_factor:g}"
        return f"{self.model}, {self.n} years, {durations}{uplift}"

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
        """Return the document, with the doubts about its own figures."""
        minutes = self._fitted.minutes
        periods = self._periods(return_periods=return_periods).ravel()
        depths = self._depths(minutes, periods, confidence_level, design=False)
        doubts = list(depths.warnings)
        design_depths = self._any_design_depths(minutes, periods, confidence_level)
        if design_depths is not None:
            doubts += design_depths.warnings
        observed_periods = None
        if observed is not None and not isinstance(observed, Mapping):
            raise DataError(f"{named('observed')} takes depths by duration, such as {{'1h': 45}}")
        if observed:
            observed_periods = self._return_period(
                np.array(list(observed), object), list(observed.values()), confidence_level
            )
            doubts += observed_periods.warnings
        design_storm = None
        if storm is not None:
            if isinstance(storm, str) or not isinstance(storm, Sized) or len(storm) != 3:
                raise DataError(f"a {named('storm')} has a return period, a duration and a step")
            period, duration, step = storm
            design_storm, storm_doubts = self._storm(period, duration, step, pattern, peak, design)
            doubts += storm_doubts
            storm_notes = design_storm.notes
        else:
            storm_notes = notes_without_storm(pattern, peak, design)
        report = IdfReport(
            fitted=self._fitted,
            name=self.name,
            notes=[*self.notes, *storm_notes],
            depths=depths,
            design=design_depths,
            formulas=self._formulas(periods) if len(minutes) > 1 else [],
            observed=observed_periods,
            storm=design_storm,
        )
        return replace(report.document(), warnings=doubts)

    def summary(
        self,
        return_periods: Numbers | None = None,
        confidence_level: float = 0.9,
        *,
        aep: Numbers | None = None,
        observed: Mapping[Duration, float] | None = None,
        storm: Sequence[Any] | None = None,
        pattern: Pattern = "alternating",
        peak: float = 0.4,
        design: bool = False,
    ) -> str:
        """Return the answer, the tables of depths, the formulas and the warnings, as text.

        Parameters
        ----------
        return_periods, aep : sequence
            The return periods in years, or their annual exceedance probabilities.
        confidence_level : float
            The confidence level of the limits.
        observed : dict
            The depths that fell in real storms, by duration. Each gets its return period.
        storm : tuple
            The return period, the duration and the step of a design storm.
        pattern, peak, design
            These shape that storm, as in `storm`.
        """
        return super().summary(
            return_periods,
            confidence_level,
            aep=aep,
            observed=observed,
            storm=storm,
            pattern=pattern,
            peak=peak,
            design=design,
        )

    def to_dict(
        self,
        return_periods: Numbers | None = None,
        confidence_level: float = 0.9,
        *,
        aep: Numbers | None = None,
        observed: Mapping[Duration, float] | None = None,
        storm: Sequence[Any] | None = None,
        pattern: Pattern = "alternating",
        peak: float = 0.4,
        design: bool = False,
    ) -> dict[str, Any]:
        """Return the summary as plain data, for JSON. It takes the arguments of `summary`."""
        return super().to_dict(
            return_periods,
            confidence_level,
            aep=aep,
            observed=observed,
            storm=storm,
            pattern=pattern,
            peak=peak,
            design=design,
        )

    def to_frame(
        self,
        return_periods: Numbers | None = None,
        confidence_level: float = 0.9,
        *,
        aep: Numbers | None = None,
        observed: Mapping[Duration, float] | None = None,
        storm: Sequence[Any] | None = None,
        pattern: Pattern = "alternating",
        peak: float = 0.4,
        design: bool = False,
    ) -> pd.DataFrame:
        """Return a row for each duration and return period. It takes the arguments of `summary`.

        Beside the columns of `levels_frame`, it has the intensity, the unit and the climate factor.
        """
        return super().to_frame(
            return_periods,
            confidence_level,
            aep=aep,
            observed=observed,
            storm=storm,
            pattern=pattern,
            peak=peak,
            design=design,
        )

    def report(
        self,
        path: PathLike,
        return_periods: Numbers | None = None,
        confidence_level: float = 0.9,
        *,
        aep: Numbers | None = None,
        observed: Mapping[Duration, float] | None = None,
        storm: Sequence[Any] | None = None,
        pattern: Pattern = "alternating",
        peak: float = 0.4,
        design: bool = False,
        project: str | None = None,
        site: str | None = None,
        author: str | None = None,
    ) -> None:
        """Write the summary with its plots, as HTML or, if `path` ends in .xlsx, as a workbook.

        The report is headed by the `project`, `site` and `author`, if they are given. The other
        arguments are those of `summary`.
        """
        super().report(
            path,
            return_periods,
            confidence_level,
            aep=aep,
            observed=observed,
            storm=storm,
            pattern=pattern,
            peak=peak,
            design=design,
            project=project,
            site=site,
            author=author,
        )


@_quiet
def idf(
    data: SeriesLike | Mapping[Duration, SeriesLike] | PathLike,
    durations: Durations | None = None,
    model: Model = "scaling",
    *,
    prior: Prior | None = None,
    climate_factor: float = 1.0,
    unit: str | None = None,
    depth_unit: DepthUnit | None = None,
    wet_only: bool = False,
    tip: float | None = None,
    step: Duration | None = None,
    correction: Correction | None = None,
    year_start: int = 1,
    months: Iterable[int] | None = None,
    max_missing: float = 0.1,
) -> IDF:
    """Fit rainfall intensity-duration-frequency (IDF) curves.

    Parameters
    ----------
    data : Record, Series, DataFrame, dict or path
        Rain at any fixed step of a day or less; or annual maximum depths, with a column or an entry
        for each duration. A path may be that of an IDF file of Environment and Climate Change
        Canada.
    durations : sequence
        The durations to fit, as minutes or as text such as "6h". By default they are a table's own;
        or 5 minutes to 24 hours, as far as the step allows; or 1 to 7 days. There may be 300.
    model : {"scaling", "ml", "gumbel"}
        The first two are one GEV that scales with duration, with a prior on its shape or with none.
        The last fits Gumbel's distribution to each duration alone, as agencies' tables do.
    prior : Prior
        The prior of the shape in "scaling" is ``priors.normal(mean, sd)`` or ``priors.flat()``. The
        default, normal(-0.12, 0.07), suits Canada.
    climate_factor : float
        This multiplies every depth, limit and storm. A common choice is 1.07 for each degree of
        warming.
    unit : str
        The unit of the data, where they do not state it.
    depth_unit : {"mm", "in"}
        The unit of the results. By default it is mm, unless the data are in inches.
    wet_only : bool
        The series lists only its wet steps and its gaps, so an absent step is dry.
    tip : float
        The depth of one tip of a bucket. The data are then the times of the tips, or their counts.
    step : float or str
        The step in which tips are added up. By default it is that of their counts, or a minute. For
        a table, it is the step of the gauge that the maxima came from.
    correction : {"weiss", "hershfield"}
        This raises the maxima for what fixed steps miss. By default they are not corrected.
    year_start, months, max_missing
        These choose the years and the season of a series, as in `Record.annual_maxima`.

    Returns
    -------
    IDF
        The curves, which give depths, intensities, design depths, formulas and design storms.

    References
    ----------
    Koutsoyiannis, D., Kozonis, D. and Manetas, A. (1998). A mathematical framework for studying
    rainfall intensity-duration-frequency relationships. Journal of Hydrology 206, 118-135.

    Fauer, F. S., Ulrich, J., Jurado, O. E. and Rust, H. W. (2021). Flexible and consistent quantile
    estimation for intensity-duration-frequency curves. Hydrology and Earth System Sciences 25(12),
    6479-6494.

    Examples
    --------
    >>> hourly = np.random.default_rng(1).gumbel(20, 6, 40)
    >>> curves = idf({"1h": hourly, "6h": 2 * hourly, "24h": 3.4 * hourly}, unit="mm")
    >>> curves.depth(["1h", "3h", "24h"], return_periods=[10, 100]).estimate.shape
    (3, 2)
    >>> len(curves.storm(100, duration="6h", step="1h"))
    6
    """
    model_name = choice(model, "model", ("scaling", "ml", "gumbel"))
    if prior is not None and model_name != "scaling":
        raise DataError(f"only {option('model', 'scaling')} takes a {named('prior')}")
    if prior is None and model_name == "scaling":
        prior = USUAL_PRIOR
    climate_factor = real(climate_factor, "climate_factor")
    if not _LEAST_CLIMATE_FACTOR <= climate_factor <= _GREATEST_CLIMATE_FACTOR:
        raise DataError(
            f"{named('climate_factor')} multiplies the depths, as 1.2 does for 20% more; it cannot "
            f"be {climate_factor:g}"
        )
    options = RainInputOptions(
        rules=Rules.of("high", year_start, max_missing=max_missing, months=months),
        year_start=year_start,
        unit=unit,
        wet_only=bool(wet_only),
        tip=tip,
        step=None if step is None else duration_of(step, "step"),
        correction=choice(correction, "correction", CORRECTIONS) if correction else None,
        depth_unit=None if depth_unit is None else choice(depth_unit, "unit of depth", RAIN_UNITS),
    )

    read = rain_in if tip is None else rain_or_tips_in
    rain = read(Opened.of(data), FileOptions()) if isinstance(data, str | os.PathLike) else data
    samples, gauge_step = rain_samples(rain, durations, options)

    curves: Curves
    if model_name == "gumbel":
        curves = fit_gumbel(samples)
    else:
        curves = fit_scaling(samples, prior, bounded=model_name == "scaling")
    fitted = FittedCurves(
        samples, curves, model_name, prior, climate_factor, gauge_step, options.correction
    )
    return emit_warnings(IDF(fitted))
