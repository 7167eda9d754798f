"""`compare` and its result."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from pyhydro.analyses.fit import Fit
from pyhydro.base.arguments import Numbers, Seed, choice, floats, whole
from pyhydro.base.messages import printable, warn
from pyhydro.base.tabular import Tabular, frame
from pyhydro.checks import doubts
from pyhydro.checks.goodness import NAMES
from pyhydro.checks.ranking import Ranked, rank_laws
from pyhydro.inference.intervals import tail_probability
from pyhydro.inference.sample import prepare
from pyhydro.laws.law import Law
from pyhydro.records.door import SampleLike
from pyhydro.report import page, plots, summary
from pyhydro.report.document import Document, Picture, Section, with_warnings
from pyhydro.report.formatting import aligned, jsonable

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_quiet = np.errstate(all="ignore")


class Comparison(Tabular):
    """Laws ranked by AIC. Get one from `compare`.

    Attributes
    ----------
    fits : dict
        Each law's Fit, best first.
    failures : dict
        The reason for each law that has no fit.
    warnings : list of str
    """

    def __init__(
        self, ranked: list[Ranked], failures: dict[str, str], periods: list[float], test: str | None
    ) -> None:
        self._results = [entry.result for entry in ranked]
        self._sample = self._results[0].sample
        self._periods = periods
        self._rows = summary.comparison_rows(ranked, failures, periods)
        self._table = summary.comparison_table(self._rows, self._sample)
        if test is None:
            self._table = [[*row[:4], *row[5:]] for row in self._table]
        self._legend = summary.comparison_legend(test, self._sample)
        self.fits = {result.model.law.name: Fit(result, None) for result in self._results}
        self.failures = failures
        shared = [
            w for w in self._results[0].warnings if all(w in r.warnings for r in self._results)
        ]
        self.warnings = shared + doubts.of_ranking([entry.pvalue for entry in ranked])
        self.warnings += doubts.beyond_record(np.array(periods), self._sample.years)
        for (name, fit), row in zip(self.fits.items(), self._rows, strict=False):
            levels = [value for key, value in row.items() if key.startswith("level_")]
            own = fit.warnings + doubts.impossible_levels(self._sample, levels)
            self.warnings += [f"{name}: {w}" for w in own if w not in shared]
            self.warnings += doubts.unlikely_tail(
                name, self._sample.extreme, self._sample.tail_stated
            )

    def __repr__(self) -> str:
        return self.summary()

    def _failed(self) -> list[str]:
        return [f"{name} failed: {reason}" for name, reason in self.failures.items()]

    def _text(self) -> str:
        name = summary.name_and_unit(self._sample)[0]
        parts = name, self._legend, aligned(self._table), "\n".join(self._failed())
        return printable("\n\n".join(filter(None, parts)))

    def summary(self) -> str:
        return with_warnings(self._text(), self.warnings)

    def to_frame(self) -> pd.DataFrame:
        """A row for each law; those that failed come last, with their reason."""
        return frame(self._rows).set_index("law")

    def to_dict(self) -> dict[str, Any]:
        name, unit = summary.name_and_unit(self._sample)
        data = {"format": 1, "name": name, "unit": unit, "n": self._sample.size, "laws": self._rows}
        return dict(
            jsonable(data | {"warnings": self.warnings, "notes": summary.notes_of(self._sample)})
        )

    @_quiet
    def plot(self, *, ax: Axes | None = None) -> Axes:
        """Every law's return levels, with the observations."""
        return plots.comparison(plots.new_axes(ax), self._results, max(self._periods, default=0))

    def _document(self) -> Document:
        picture = Picture("The fitted laws and the observations.", lambda ax: self.plot(ax=ax))
        section = Section("Ranking and return levels", self._table, self._legend, [picture])
        record = page.record_of(self._sample)
        doubts = self._failed() + self.warnings
        document = page.about(record, "Comparison of laws", [], [section], doubts)
        document.notes = summary.notes_of(self._sample)
        return document


@_quiet
def compare(
    data: SampleLike,
    laws: Sequence[str | Law] | None = None,
    *,
    return_periods: Numbers = (10, 100),
    test: str = "ad",
    n_sim: int = 499,
    rng: Seed = 0,
    extreme: str | None = None,
    events_per_year: float | None = None,
    split_zeros: bool = False,
) -> Comparison:
    """Fits several laws by likelihood, and ranks them by AIC, with BIC and goodness of fit.

    By default the laws are those that suit the sample: maxima, minima or peaks over a threshold.
    `test`, `n_sim` and `rng` are those of `Fit.goodness_of_fit`, and the rest those of `fit`.
    """
    sample = prepare(data, extreme, events_per_year, split_zeros)
    test = choice(test, "test", NAMES)
    periods = np.ravel(floats(return_periods, "the return periods"))
    tail_probability(periods, sample.events_per_year)
    ranked, failures = rank_laws(sample, laws, test, whole(n_sim, "n_sim", 19, 10**7), rng)
    result = Comparison(ranked, failures, periods.tolist(), test)
    for message in result.warnings:
        warn(message)
    return result
