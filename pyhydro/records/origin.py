"""What a sample remembers of the series that it came from, and the doubts that follow."""

from __future__ import annotations

import calendar
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from pyhydro.base.messages import figure, listed
from pyhydro.base.wording import option
from pyhydro.records.peaks import Exposure
from pyhydro.records.time import month_of

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Origin:
    #: By year, the extreme `value` and the `missing` share of each year left out as incomplete.
    left_out: pd.DataFrame | None = None
    #: The later year of each pair that counts one event twice, and a month that would part them.
    twice: tuple[int, ...] = ()
    better_start: int = 1
    #: The gauged values that a choice of years removed.
    cut: pd.Series | None = None
    #: For peaks: when the gauge was watching, and the record's annual maxima.
    exposure: Exposure | None = None
    annual: pd.Series | None = None
    #: From a USGS file: by year, every `peak` with its `codes`.
    coded: pd.DataFrame | None = None
    remarks: tuple[str, ...] = ()
    #: The doubts that reading the file raised.
    read: tuple[str, ...] = ()
    #: The argument that the values needed, and lost when they were changed outside a Record.
    lost: str | None = None

    def doubts(self, series: pd.Series, extreme: str) -> list[str]:
        return [*self._hidden(series, extreme), *self._twice(series), *self._gaps(), *self.remarks]

    def _hidden(self, series: pd.Series, extreme: str) -> Iterator[str]:
        if self.left_out is None or not series.count():
            return
        high = extreme == "high"
        values = self.left_out["value"]
        kept = series.max() if high else series.min()
        beyond = self.left_out[values > kept if high else values < kept]
        if len(beyond):
            years = listed(f"{year} ({figure(value)})" for year, value in beyond["value"].items())
            enough = float(np.ceil(100 * beyond["missing"].max() + 1e-6) / 100)
            remedy = f"keep it with {option('max_missing', enough)}, or " * (enough < 1)
            yield (
                f"a year left out as incomplete holds a {'larger flood' if high else 'lower low'} "
                f"than any kept ({figure(kept)}): {years}. Extremes often cause gaps, and the "
                f"levels may be too {'low' if high else 'high'}; {remedy}fill the gap"
            )

    def _twice(self, series: pd.Series) -> Iterator[str]:
        if years := [year for year in self.twice if year in series and year - 1 in series]:
            yield (
                f"one event counts in two years ({listed(f'{y - 1} and {y}' for y in years)}); "
                f"start the year in a quieter month, with {option('year_start', self.better_start)}"
            )

    def _gaps(self) -> Iterator[str]:
        if self.exposure is None:
            return
        if thin := self.exposure.thin_months():
            yield seasonal_gaps(thin, self.exposure.months)
            return
        seen = (
            self.exposure.observed[np.isin(month_of(self.exposure.days), self.exposure.months)] > 0
        )
        gaps = int((seen[:-1] & ~seen[1:]).sum())
        if gaps > len(seen) / 60 and seen.mean() < 0.95:
            yield (
                f"{1 - seen.mean():.0%} of the days are absent, in {gaps:,} short gaps, and the "
                "rate of peaks counts observed days only; if those are days without rain or flow, "
                "the levels are too high: put them back as zeros"
            )


def seasonal_gaps(thin: list[int], months: tuple[int, ...]) -> str:
    gauged = tuple(month for month in months if month not in thin)
    return (
        f"the gaps are seasonal: {listed((calendar.month_abbr[m] for m in thin), 12)} "
        f"{'is' if len(thin) == 1 else 'are'} often missing, so extremes of that season are "
        f"under-counted; to study the gauged season alone, give {option('months', gauged)}"
    )
