"""What a sample is. It is described once, and everything else asks the description."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Literal

from pyhydro.base.arguments import choice, positive, real, whole
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt, Remedy
from pyhydro.base.errors import DataError
from pyhydro.base.wording import either, named, option, running_wording
from pyhydro.records import time
from pyhydro.records.units import Measure, measure_of

if TYPE_CHECKING:
    import pandas as pd

    from pyhydro.records.peaks import Exposure

Kind = Literal["series", "maxima", "minima", "peaks"]
#: The kinds that a distribution can be fitted to.
EXTREMES: tuple[Kind, ...] = ("maxima", "minima", "peaks")
KIND_NAMES: dict[Kind, str] = {
    "series": "a dated series with several values a year",
    "maxima": "annual maxima",
    "minima": "annual minima",
    "peaks": "peaks over a threshold",
}
#: The distribution that theory gives to each kind of extreme.
USUAL_LAWS: dict[Kind, str] = {"maxima": "gev", "minima": "gev_min", "peaks": "gpd3"}

_TAIL_WORDS = {
    "high": re.compile(r"(?i)(?<![a-z])([aq]?max(imum|ima)?|floods?|peaks?|crues?|hq)(?![a-z])"),
    "low": re.compile(r"(?i)(?<![a-z])([aq]?min(imum|ima)?|lows?|\d+q\d*|qmna|vcn|nq)(?![a-z])"),
}


@dataclass(frozen=True)
class Description:
    #: The tail that levels are taken from: "high" or "low".
    extreme: str = "high"
    #: The events in a year, where that was measured or stated.
    rate: float | None = None
    threshold: float | None = None
    #: The values have their years or dates; and some year has several.
    dated: bool = False
    subannual: bool = False
    #: The first month of the sample's year, where that is known; and the months of its season.
    year_start: int | None = None
    months: time.Months = time.ALL_MONTHS
    #: For peaks: when the gauge was watching.
    exposure: Exposure | None = None
    #: A climate model's calendar, where it lacks days that ours has.
    calendar: str | None = None
    unit: str | None = None
    #: What the values are, such as "3-day total", where they are not the gauge's own.
    quantity: str | None = None
    #: The values are sums over a window of days.
    totals: bool = False
    #: The caller named the tail, so there is no doubt that it is the one wanted.
    tail_stated: bool = False
    #: The argument that the values needed, and lost when they were changed outside a Record.
    lost: Literal["extreme", "events_per_year"] | None = None

    @property
    def kind(self) -> Kind:
        if self.subannual and self.rate is None:
            return "series"
        if self.extreme == "low":
            return "minima"
        return "peaks" if self.counts_events else "maxima"

    @property
    def events_per_year(self) -> float:
        return self.rate or 1.0

    @property
    def counts_events(self) -> bool:
        """Whether the values come at a rate, and not as one for each year."""
        return self.threshold is not None or self.events_per_year != 1

    @property
    def days_averaged(self) -> int | None:
        """The 7 of a 7Q10."""
        match = re.fullmatch(r"(\d+)-day mean", self.quantity or "")
        return int(match[1]) if match else None

    @property
    def has_floor(self) -> bool:
        """Whether no value can be under zero, as no flow can. A stage or a temperature can."""
        return self.totals or measure_of(self.unit) not in (Measure.STAGE, Measure.TEMPERATURE)

    def along(self, index: pd.Index | None) -> Description:
        """For values that have this index."""
        if index is None or not time.has_time(index):
            return replace(self, dated=False, subannual=False)
        return replace(self, dated=True, subannual=time.is_subannual(index))

    def stated(
        self,
        extreme: str | None = None,
        events_per_year: float | None = None,
        threshold: float | None = None,
        year_start: int | None = None,
    ) -> Description:
        """With what a caller says of the values, which overrules what they say of themselves.

        Only the years in which a sample was taken cannot be changed afterwards.
        """
        found = self
        if extreme is not None:
            tail = choice(extreme or self.extreme, "extreme", ("high", "low"))
            found = replace(found._regained("extreme"), extreme=tail, tail_stated=True)
        if events_per_year is not None:
            rate = positive(events_per_year, "events_per_year")
            found = replace(found._regained("events_per_year"), rate=rate)
        if threshold is not None:
            found = replace(found, threshold=real(threshold, "threshold"))
        if year_start is not None and self.year_start is None:
            found = replace(found, year_start=whole(year_start, "year_start", 1, 12))
        return found

    def _regained(self, argument: str) -> Description:
        return replace(self, lost=None) if self.lost == argument else self

    def require(
        self, kinds: tuple[Kind, ...], who: str = "this analysis", whose: str = "the series"
    ) -> None:
        """Refuses any other kind of sample, by name."""
        if self.kind in kinds:
            return
        if self.kind != "series":
            taken = " or ".join(KIND_NAMES[kind] for kind in kinds)
            cause = f"{who} takes {taken}, and these values are {KIND_NAMES[self.kind]}"
            wording = running_wording()
            if self.kind == "peaks" and wording is not None and "per_year" in wording.options:
                of_peaks = ", ".join(map(named, ("per_year", "threshold", "events_per_year")))
                cause += f"; leave out any of {of_peaks}"
            raise DataError(cause)
        raise not_a_sample(whose, kinds)


def not_a_sample(whose: str, kinds: tuple[Kind, ...], otherwise: str | None = None) -> DataError:
    """`otherwise` is the advice of a caller that takes no rate of events."""
    cause = f"{whose} has several values a year, so it is not a sample of annual extremes"
    if "peaks" not in kinds:
        return DataError(f"{cause}; take record.annual_maxima(year_start=10) first")
    take = either(
        "take record.annual_maxima(), .annual_minima() or .peaks_over_threshold() first "
        "(pyhydro.Record(series) has them, and pyhydro.annual_maxima takes many stations), or ",
        "",
    )
    rate = f"give {option('events_per_year')} if each value is an independent event"
    return DataError(f"{cause}; {take}{otherwise or rate}")


def is_too_long(description: Description, count: int) -> bool:
    """Whether nothing says that so many values are years, or how many make one."""
    return count > time.MOST_YEARS and not description.dated and description.rate is None


def doubts_about(description: Description, count: int) -> list[Doubt]:
    """Reasons to think that `count` values are not what they are taken for."""
    found = []
    tail = Remedy("extreme")
    rate = Remedy("events_per_year")
    if description.lost == "extreme":
        text = (
            "these values were annual minima, but have changed sign, so their upper tail is "
            f"fitted; say which tail you want with {tail}"
        )
        found.append(Doubt(Code.LOST_TAIL, text, tail))
    if description.lost == "events_per_year" and description.rate is None:
        text = (
            "these values were peaks, but have been cut or changed and lost their rate, so each "
            f"counts as a year; use Record.between, or give {rate}"
        )
        found.append(Doubt(Code.LOST_RATE, text, rate))
    if is_too_long(description, count):
        text = (
            f"{count:,} values without dates are taken as {count:,} years, more than a gauge has. "
            "If they are daily or monthly values the levels are far too low: give their dates. If "
            f"they are events or simulated years, say how many a year with {rate}"
        )
        found.append(Doubt(Code.TOO_MANY_YEARS, text, rate))
    return found


def tail_named(*labels: object) -> str | None:
    """The tail, "high" or "low", that the first telling label gives to annual values."""
    for label in labels:
        tails = [tail for tail, words in _TAIL_WORDS.items() if words.search(str(label or ""))]
        if len(tails) == 1:
            return tails[0]
    return None
