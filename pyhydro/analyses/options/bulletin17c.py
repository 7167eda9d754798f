"""The options of Bulletin 17C."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, ClassVar

from pyhydro.analyses.options import shared, typed
from pyhydro.analyses.options.option import About, Control, Fold, among
from pyhydro.base.errors import DataError
from pyhydro.base.wording import named

_SKEWS = among("Weighted, if there is a regional one", "station", "regional")
_WEIGHTINGS = {"": "PeakFQ 7.5's", "bulletin": "The Bulletin's"}


def _rows(texts: list[str], name: str, example: str, most: int) -> list[tuple[float, ...]]:
    def read(text: str) -> tuple[float, ...]:
        values = tuple(float(part) for part in re.split(r"[\s,:=]+|(?<=\d)-", text))
        if not 3 <= len(values) <= most:
            raise ValueError(text)
        return values

    found = typed.each(texts, name, read, example)
    if odd := [text for text in texts if re.search(r",0\d\d\b", text)]:
        raise DataError(f"{named(name)} takes no thousands separator, as in {odd[0]!r}")
    return found


def _thresholds(texts: list[str], name: str) -> list[tuple[float, ...]]:
    return _rows(texts, name, "1890,1929,18000", 4)


def _intervals(texts: list[str], name: str) -> dict[float, tuple[float, float]]:
    rows = _rows(texts, name, "1921,80000,103000", 3)
    return {year: (lower, upper) for year, lower, upper in rows}


@dataclass
class StudyOptions:
    TITLE: ClassVar = "The study (a .psf file states these itself)"

    regional_skew: Annotated[
        float | None, About("The regional skew.", page=Control(hint="none"))
    ] = None
    regional_skew_mse: Annotated[
        float | None, About("Its mean square error.", page=Control("Its mean square error"))
    ] = None
    skew: Annotated[
        str | None,
        About(
            "station, weighted (with a regional skew) or regional.",
            page=Control(fold=Fold.METHOD, choices=_SKEWS),
        ),
    ] = None
    threshold: Annotated[
        shared.Repeated,
        About(
            "In these years, any flood above the flow is known; may be repeated.",
            "FIRST,LAST,FLOW",
            argument="thresholds",
            parse=_thresholds,
            page=Control(
                "Perception thresholds", hint="first year, last year, flow", key="perception"
            ),
        ),
    ] = None
    interval: Annotated[
        shared.Repeated,
        About(
            "A flood known between bounds; may be repeated.",
            "YEAR,LOW,HIGH",
            argument="intervals",
            parse=_intervals,
            page=Control("Floods between bounds", Fold.METHOD, "year, lower flow, upper flow"),
        ),
    ] = None
    low_outlier_threshold: Annotated[
        float | None,
        About(
            "Replaces the test; 0 for none.",
            page=Control("Low-outlier threshold", Fold.METHOD, "by the test"),
        ),
    ] = None
    regulated: Annotated[
        bool,
        About(
            "Keep regulated and urban peaks (codes 6 and C).",
            page=Control("Keep regulated and urban peaks", Fold.METHOD),
        ),
    ] = False
    ignore_historic: Annotated[
        bool,
        About(
            "Leave out the historic peaks (code 7).",
            page=Control("Leave out the historic peaks", Fold.METHOD),
        ),
    ] = False
    since: Annotated[
        int | None,
        About(
            "The first water year to use.", "YEAR", page=Control("First water year", Fold.SAMPLE)
        ),
    ] = None
    until: Annotated[
        int | None,
        About("The last water year to use.", "YEAR", page=Control("Last water year", Fold.SAMPLE)),
    ] = None


@dataclass
class CurveOptions:
    TITLE: ClassVar = "The curve"

    weighting: Annotated[
        str | None,
        About(
            "Of the skews: peakfq (the default) or bulletin.",
            page=Control(fold=Fold.METHOD, choices=_WEIGHTINGS, lasting=True),
        ),
    ] = None
    return_periods: shared.Periods = None
    aep: shared.Aep = None
    confidence_level: Annotated[
        float | None, About("Of the confidence intervals; by default 0.9.", page=shared.CONFIDENCE)
    ] = None


@dataclass
class SpecificationOptions:
    TITLE: ClassVar = "A PeakFQ specification"

    peaks: Annotated[
        Path | None, About("For a .psf: its peak file, if that has moved.", page=None)
    ] = None
