"""`thresholds` and its result."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np

from pyhydro.analyses.thresholds import model as stability
from pyhydro.analyses.thresholds.model import Examination, Settings
from pyhydro.analyses.thresholds.report import CAPTIONS, Stability
from pyhydro.base.arguments import (
    Numbers,
    Seed,
    choice,
    confidence,
    first_argument,
    floats,
    positive,
    refuse_path,
    seed_of,
    whole,
)
from pyhydro.base.axes import new_axes
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt
from pyhydro.base.errors import DataError, FitError
from pyhydro.base.messages import figure
from pyhydro.base.tabular import frame
from pyhydro.checks import annual_check
from pyhydro.checks.doubts.case import Case
from pyhydro.framework.result import Result, emit_warnings, with_notes
from pyhydro.inference import intervals
from pyhydro.inference.intervals import Interval
from pyhydro.inference.monte_carlo import notes_on_largest
from pyhydro.inference.sample import Sample, prepare
from pyhydro.records.description import Description
from pyhydro.records.door import SeriesLike, as_record
from pyhydro.records.periods import periods_asked
from pyhydro.records.record import independent_peaks, peaks_over
from pyhydro.report import files
from pyhydro.report.document import Document

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes


class Thresholds(Result):
    """How the fit to peaks depends on their threshold. Get one from `thresholds`.

    Attributes
    ----------
    suggested : float
        By the rule that `summary` states. If no threshold meets it, the highest, with a warning.
    annual : Interval or None
        The same level from the annual maxima, if the record has ten complete years.
    warnings : list of Doubt
    """

    def __init__(
        self, examined: list[Examination], samples: dict[float, Sample], settings: Settings
    ) -> None:
        rows = [each.row for each in examined]
        errors = [error for each in examined for error in each.limit_errors]
        settled = stability.suggest(rows)
        best = settled or rows[-1]
        self.suggested: float = best.threshold
        sample = samples[self.suggested]
        self.annual: Interval | None = None
        if annual := annual_check.annual_fit(sample, settings.n_sim, settings.seed):
            self.annual = intervals.return_level(annual, settings.period, settings.confidence_level)
            errors += intervals.level_errors(annual, self.annual, " from annual maxima")
        self._stability = Stability(rows, best, sample, self.annual, *settings)
        unit = sample.description.unit
        self._seed_notes = notes_on_largest(errors, unit)
        self._seed_notes += stability.notes_on_suggestion(examined, unit)
        text = (
            "the fits do not settle at any threshold, so the highest is suggested; the annual "
            "maxima are the safer sample for this record"
        )
        # The table says where the annual maxima contradict the peaks, and the rule heeds that.
        case = Case(sample, allowed_for=frozenset({Code.PEAKS_CONTRADICT_MAXIMA}))
        unsettled = [] if settled else [Doubt(Code.NO_THRESHOLD, text)]
        super().__init__(case, [*unsettled, *examined[rows.index(best)].few_draws])

    def _in_brief(self) -> str:
        return f"{figure(self.suggested, 6)} is suggested"

    def _describe(self) -> Document:
        return with_notes(self._stability.document(), self._seed_notes)

    def summary(self) -> str:
        return super().summary()

    def to_dict(self) -> dict[str, Any]:
        return super().to_dict()

    def to_frame(self) -> pd.DataFrame:
        """A row for each threshold, with the annual maxima's level beside its own."""
        return frame(self._stability.rows()).set_index("threshold")

    def levels_frame(self) -> pd.DataFrame:
        """Return the level from each threshold, in the columns of `Fit.levels_frame`.

        The design_level is NaN; fit the peaks over the chosen threshold for it.
        """
        tried = self._stability.candidates
        levels = Interval(
            self._stability.period,
            np.array([row.level for row in tried]),
            np.array([row.level_lower for row in tried]),
            np.array([row.level_upper for row in tried]),
            self._stability.confidence_level,
            "",
            axes={"threshold": np.array([row.threshold for row in tried])},
        )
        return self._long_frame(levels, None)

    def report(
        self,
        path: files.PathLike,
        *,
        project: str | None = None,
        site: str | None = None,
        author: str | None = None,
    ) -> None:
        super().report(path, project=project, site=site, author=author)

    def plot(self, kind: str = "level", *, ax: Axes | None = None) -> Axes:
        """Draw the `kind` "level" or "return_levels", "mean_excess" or "shape", by threshold."""
        kind = choice(kind, "kind of plot", (*CAPTIONS, "return_levels"))
        return self._stability.plot(new_axes(ax), "level" if kind == "return_levels" else kind)


def _period(period: float | None, aep: Numbers | None, peaks: Description) -> float:
    asked = periods_asked(period, aep, peaks, "return_period")
    if asked is None:
        return 100.0
    if (periods := floats(asked, "the return period")).size != 1:
        raise DataError("one return level is followed here, so give one return period or AEP")
    return positive(periods.item(), "return_period")


@np.errstate(all="ignore")
def thresholds(
    record: SeriesLike | None = None,
    *,
    return_period: float | None = None,
    aep: Numbers | None = None,
    confidence_level: float = 0.9,
    separation: float | None = None,
    trough: float | None = None,
    months: Iterable[int] | None = None,
    n_sim: int | None = None,
    rng: Seed = 1,
    data: SeriesLike | None = None,
) -> Thresholds:
    """Suggests a threshold for peaks over threshold (POT), from GPD fits at about twenty.

    Parameters
    ----------
    record, data : Record or Series
        A daily or finer series, or a sample of its peaks.
    return_period, aep : float
        Of the return level that is followed from one threshold to the next; by default 100 years.
    separation, trough, months
        As in `Record.peaks_over_threshold`.
    n_sim, rng
        As in `fit`, whose confidence limits each threshold and the annual maxima have.

    Examples
    --------
    >>> import pyhydro as ph
    >>> daily = ph.example("flatbrook").between(2000, 2022)
    >>> peaks = daily.peaks_over_threshold(threshold=thresholds(daily).suggested)
    >>> peaks.events_per_year > 1
    True
    """
    record = first_argument(record, "record", data)
    refuse_path(record)
    series = as_record(record)
    if series is None:
        raise DataError("thresholds needs one dated series with several values a year")
    level = confidence(confidence_level)
    if n_sim is not None:
        n_sim = whole(n_sim, "n_sim", 2, 10**7)
    peaks = independent_peaks(series, separation, trough, months)
    seed = seed_of(rng)
    samples = {
        value: prepare(peaks_over(series, peaks, value)) for value in stability.candidates(peaks)
    }
    lowest = next(iter(samples.values())).description
    period = _period(return_period, aep, lowest)
    settings = Settings(period, level, n_sim, seed)
    attempts = (stability.examine(sample, settings) for sample in samples.values())
    if not (examined := [each for each in attempts if each]):
        raise FitError(f"the peaks give a {period:g}-year level at no threshold")
    return emit_warnings(Thresholds(examined, samples, settings))
