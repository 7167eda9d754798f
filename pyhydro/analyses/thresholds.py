"""`thresholds` and its result."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from pyhydro.analyses.result import Result, write_report
from pyhydro.base.arguments import Seed, choice, confidence, positive, seed_of
from pyhydro.base.errors import DataError, FitError
from pyhydro.base.messages import figure
from pyhydro.base.tabular import frame
from pyhydro.base.version import __version__
from pyhydro.checks import annual_check, doubts, stability
from pyhydro.checks.stability import Candidate
from pyhydro.inference import intervals
from pyhydro.inference.intervals import Interval
from pyhydro.inference.sample import prepare
from pyhydro.records.door import SeriesLike, as_record
from pyhydro.records.record import Record
from pyhydro.report import files, page, plots
from pyhydro.report.document import HALF, WIDE, Document, Picture, Section
from pyhydro.report.formatting import jsonable, number, probability, with_unit

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_KINDS = {
    "level": "Above a good threshold the level stays put, and agrees with the annual maxima.",
    "mean_excess": "Above a good threshold the mean excess follows a straight line.",
    "shape": "Above a good threshold the shape stays put.",
}


class Thresholds(Result):
    """How the fit to peaks depends on their threshold. Get one from `thresholds`.

    Attributes
    ----------
    suggested : float
        By the rule that `summary` states. If no threshold meets it, the highest, with a warning.
    annual : Interval or None
        The same level from the annual maxima, if the record has ten complete years.
    warnings : list of str
    """

    def __init__(
        self,
        rows: list[Candidate],
        samples: dict[float, Record],
        period: float,
        level: float,
        seed: int,
    ) -> None:
        best = stability.suggest(rows)
        self._rows = rows
        self._best = best or rows[-1]
        self._period = period
        self._level = level
        self._seed = seed
        self.suggested: float = self._best.threshold
        self._record = samples[self.suggested]
        annual = annual_check.annual_fit(self._record)
        self.annual: Interval | None = (
            None if annual is None else intervals.return_level(annual, period, level)
        )
        self.warnings = doubts.of_sample(prepare(self._record, None, None, False))
        if best is None:
            self.warnings.append(
                "the fits do not settle at any threshold, so the highest is suggested; the annual "
                "maxima are the safer sample for this record"
            )

    def to_frame(self) -> pd.DataFrame:
        """A row for each threshold, with the annual maxima's level beside its own."""
        return frame(self._records()).set_index("threshold")

    def _records(self) -> list[dict[str, Any]]:
        names = {"annual_level": "estimate", "annual_lower": "lower", "annual_upper": "upper"}
        annual = {key: getattr(self.annual, name, np.nan) for key, name in names.items()}
        return [row._asdict() | annual | {"suggested": row is self._best} for row in self._rows]

    def to_dict(self) -> dict[str, Any]:
        data = {
            "format": 1,
            "version": __version__,
            "name": self._record.name,
            "unit": self._record.unit,
            "return_period": self._period,
            "confidence_level": self._level,
            "seed": self._seed,
            "suggested": self.suggested,
            "thresholds": self._records(),
            "warnings": self.warnings,
            "notes": self._record.notes,
        }
        return dict(jsonable(data))

    def summary(self) -> str:
        return self._text()

    def report(self, path: files.PathLike) -> None:
        """Writes one self-contained HTML page."""
        write_report(self._document(), path)

    def plot(self, kind: str = "level", *, ax: Axes | None = None) -> Axes:
        """Draws the "level", "mean_excess" or "shape" against the threshold."""
        kind = choice(kind, "kind of plot", _KINDS)
        ax = plots.new_axes(ax)
        table = self.to_frame()
        ax.plot(table.index, table[kind], "o-", markersize=3.5, color=plots.LINE, label="Peaks")
        if kind == "level" and self.annual:
            ax.axhline(self.annual.estimate, color=plots.POINTS, label="Annual maxima")
            for limit in (self.annual.lower, self.annual.upper):
                ax.axhline(limit, color=plots.POINTS, linestyle=":", linewidth=1)
        label = f"{100 * self._level:g}% interval"
        plots.band(ax, table.index, table[f"{kind}_lower"], table[f"{kind}_upper"], label)
        ax.axvline(self.suggested, color=plots.ACCENT, linestyle="--", label="Suggested")
        title = {"level": f"{self._period:g}-year level", "mean_excess": "Mean excess"}.get(
            kind, "Shape"
        )
        unit = self._record.unit
        return plots.finish(
            ax,
            title,
            with_unit("Threshold", unit),
            with_unit(title, None if kind == "shape" else unit),
        )

    def _document(self) -> Document:
        def spanned(*values: float) -> str:
            return "{} ({} to {})".format(*map(number, values))

        best = self._best
        unit = f" {self._record.unit or ''}".rstrip()
        level = f"{self._period:g}-year level"
        facts = [
            [
                "Suggested",
                f"{figure(best.threshold, 6)}{unit}: {best.n} peaks, {best.per_year:.2f} a year",
            ],
            [level, spanned(best.level, best.level_lower, best.level_upper) + unit],
        ]
        if self.annual:
            facts.append(
                [
                    "From annual maxima",
                    spanned(self.annual.estimate, self.annual.lower, self.annual.upper) + unit,
                ]
            )
        table = [["Threshold", "Peaks", "A year", "Mean excess", "Shape", level, "Fit p", ""]]
        table += [
            [
                figure(r.threshold, 6),
                str(r.n),
                f"{r.per_year:.2f}",
                number(r.mean_excess),
                f"{r.shape:.2f} ({r.shape_lower:.2f} to {r.shape_upper:.2f})",
                spanned(r.level, r.level_lower, r.level_upper),
                probability(r.pvalue),
                "suggested" if r is best else "contradicted" * r.contradicts,
            ]
            for r in self._rows
        ]
        pictures = [Picture(text, partial(self._draw, kind), HALF) for kind, text in _KINDS.items()]
        pictures[0] = pictures[0]._replace(size=WIDE)
        title = f"Pareto fits by L-moments, with {100 * self._level:g}% intervals"
        section = Section(title, table, stability.RULE, pictures, left=0)
        return page.about(
            self._record,
            "Choice of threshold",
            facts,
            [section],
            self.warnings,
            [("Seed", str(self._seed))],
        )

    def _draw(self, kind: str, ax: Axes) -> Axes:
        return self.plot(kind, ax=ax)


@np.errstate(all="ignore")
def thresholds(
    record: SeriesLike,
    *,
    return_period: float = 100,
    confidence_level: float = 0.9,
    separation: float = 7,
    trough: float | None = None,
    months: Iterable[int] | None = None,
    rng: Seed = 1,
) -> Thresholds:
    """Fits the Pareto law to the peaks over about twenty thresholds, and suggests one.

    `record` is a daily or finer series, or a sample of its peaks. `separation`, `trough` and
    `months` are those of `Record.peaks_over_threshold`.

    Examples
    --------
    >>> import pandas as pd
    >>> days = pd.date_range("1990-01-01", "2009-12-31")
    >>> rain = Record(pd.Series(np.random.default_rng(1).exponential(10, len(days)), days))
    >>> peaks = rain.peaks_over_threshold(threshold=thresholds(rain).suggested)
    >>> peaks.events_per_year > 1
    True
    """
    whole = as_record(record)
    if whole is None:
        raise DataError("thresholds needs one dated series with several values a year")
    period = positive(return_period, "return_period")
    level = confidence(confidence_level)
    peaks = whole._peaks(separation, trough, months)
    seed = seed_of(rng)
    samples = {value: whole._over(peaks, value) for value in stability.candidates(peaks)}
    rows = [
        row
        for sample in samples.values()
        if (row := stability.examine(sample, period, level, seed))
    ]
    if not rows:
        raise FitError(f"the peaks give a {period:g}-year level at no threshold")
    result: Thresholds = Thresholds(rows, samples, period, level, seed)._told()
    return result
