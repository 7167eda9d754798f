"""The options that take a sample from a record."""

import calendar
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path
from typing import Annotated, ClassVar

from pyhydro.framework.options import typed
from pyhydro.framework.options.option import About, Control, Fold
from pyhydro.framework.options.shared import Repeated

_FLOODS = ("floods",)
_ANNUAL = ("floods", "low")
_PEAKS = ("peaks",)
_SAMPLE = "Choosing the sample"
MONTHS = {str(number): calendar.month_name[number] for number in range(1, 13)}
_MONTHS = {"": "January"} | {number: name for number, name in MONTHS.items() if number != "1"}

YearStart = Annotated[
    int,
    About(
        "The first month of the water year.",
        page=Control(
            "The year starts in", Fold.SAMPLE, samples=_ANNUAL, choices=_MONTHS, lasting=True
        ),
    ),
]
MaxMissing = Annotated[
    float,
    About(
        "Leave out a year that lacks more than this fraction.",
        page=Control("Share of a year that may be missing", Fold.SAMPLE, samples=_ANNUAL),
    ),
]


class Extreme(StrEnum):
    HIGH = "high"
    LOW = "low"


@dataclass
class SpanOptions:
    TITLE: ClassVar = _SAMPLE

    since: Annotated[
        str | None,
        About(
            "The first year or date to use.",
            "YEAR",
            page=Control("From", Fold.SAMPLE, "year or date"),
        ),
    ] = None
    until: Annotated[
        str | None,
        About(
            "The last year or date to use.", "YEAR", page=Control("To", Fold.SAMPLE, "year or date")
        ),
    ] = None


@dataclass
class SeasonOptions:
    TITLE: ClassVar = _SAMPLE

    months: Annotated[
        str | None,
        About(
            "A season, such as 6,7,8.",
            "M,M,...",
            parse=typed.numbers,
            page=Control(fold=Fold.SAMPLE, hint="such as 6,7,8", lasting=True),
        ),
    ] = None


@dataclass
class WindowOptions:
    TITLE: ClassVar = _SAMPLE

    window: Annotated[
        str,
        About(
            "Take means over this many days first, or over a window such as 15min or 6h.",
            "DAYS",
            parse=typed.window,
            page=(
                Control("Mean over days", samples=("low",), lasting=True),
                Control("Mean over days", Fold.SAMPLE, samples=_FLOODS, key="days", lasting=True),
            ),
        ),
    ] = "1"
    total: Annotated[
        bool,
        About(
            "Take sums over the window, as for rain.",
            page=Control("Totals, not means (rain)", Fold.SAMPLE, samples=_FLOODS, lasting=True),
        ),
    ] = False
    max_missing: MaxMissing = 0.1


@dataclass
class AnnualOptions(WindowOptions, SeasonOptions, SpanOptions):
    year_start: YearStart = 1


@dataclass
class IndependenceOptions:
    TITLE: ClassVar = "Peaks over a threshold (POT), or partial duration series"

    separation: Annotated[
        float | None,
        About(
            "The days between independent peaks: 7 by default, or 0 for every value.",
            page=Control("Days between peaks", Fold.SAMPLE, "7", _PEAKS),
        ),
    ] = None
    trough: Annotated[
        float | None,
        About(
            "The share of a peak that the flow must fall below: 2/3, or 1 for no rule.", page=None
        ),
    ] = None


@dataclass
class PeakOptions(IndependenceOptions):
    per_year: Annotated[
        float | None,
        About(
            "Take this many independent peaks a year.",
            page=Control("Peaks a year", hint="3", samples=_PEAKS, lasting=True),
        ),
    ] = None
    threshold: Annotated[
        float | None,
        About(
            "Take the independent peaks over this value.",
            page=Control("Or a threshold", samples=_PEAKS),
        ),
    ] = None
    events_per_year: Annotated[
        float | None,
        About(
            "The file already holds events, at this rate.",
            page=Control("The file holds events, so many a year", Fold.SAMPLE, samples=_PEAKS),
        ),
    ] = None


@dataclass
class TailOptions:
    TITLE: ClassVar = _SAMPLE

    # The page sets it by its choice of sample.
    extreme: Annotated[Extreme, About("Floods, or low flows.", page=None)] = Extreme.HIGH
    monthly: Annotated[bool, About("Take each year's lowest monthly mean (QMNA).", page=None)] = (
        False
    )


@dataclass
class SamplingOptions(PeakOptions, AnnualOptions, TailOptions):
    """Every way to take a sample from a record."""


@dataclass
class HistoryOptions:
    TITLE: ClassVar = "Historical floods"

    historical_since: Annotated[
        Repeated,
        About(
            "Since this year, only the known floods...",
            "YEAR",
            page=Control(
                "Floods are known since", Fold.HISTORY, "the first year of each period", _FLOODS
            ),
        ),
    ] = None
    historical_threshold: Annotated[
        Repeated,
        About(
            "...have reached this value. Repeat both for each further period.",
            "FLOW",
            page=Control("If they reached", Fold.HISTORY, "the threshold of each period", _FLOODS),
        ),
    ] = None
    historical_floods: Annotated[
        Repeated,
        About(
            "Those floods, if the file does not have them. Each is a flow or its bounds, perhaps "
            "after its year, as in 950,1887=1100-1300,1902=900-inf.",
            "Q,Q,...",
            page=Control(
                "Those floods, if not in the file",
                Fold.HISTORY,
                "such as 950,1887=1100-1300,1902=900-inf",
                _FLOODS,
            ),
        ),
    ] = None


@dataclass
class ExtensionOptions:
    TITLE: ClassVar = "Extending a short record, by MOVE.3"

    extend_from: Annotated[
        Path | None, About("The file of a longer record nearby.", "FILE", page=None)
    ] = None
    extend_column: Annotated[
        str | None, About("Its column; in the same file, if no other is given.", page=None)
    ] = None
    extend_station: Annotated[str | None, About("Its station, likewise.", page=None)] = None
