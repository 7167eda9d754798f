"""The options of `bulletin17c`, and its registration for the command and the page."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, ClassVar, NamedTuple

from pyhydro.analyses.bulletin17c.intake import AnnualPeaks
from pyhydro.base.errors import DataError
from pyhydro.base.wording import named
from pyhydro.framework.options import shared, typed
from pyhydro.framework.options.option import About, Control, Fold, among
from pyhydro.framework.registry import Analysis

#: A reason starts with a word, or with a quotation mark.
_BEFORE_REASON = re.compile(r"(?i)[\s,:]+(?:'|(?!inf\b)(?=[^\W\d]))")
_SKEWS = among("Weighted, if there is a regional one", "station", "regional")
_WEIGHTINGS = {"": "PeakFQ 7.5's", "bulletin": "The Bulletin's"}


class _Row(NamedTuple):
    numbers: tuple[float, ...]
    #: The text after them, if there is any.
    reason: tuple[str, ...]


def _rows(texts: list[str], name: str, example: str, most: int) -> list[_Row]:
    def read(text: str) -> _Row:
        figures, *reason = _BEFORE_REASON.split(text, maxsplit=1)
        if re.search(r",0\d\d\b", figures):
            raise DataError(f"{named(name)} takes no thousands separator, as in {text!r}")
        values = tuple(float(part) for part in re.split(r"[\s,:=]+|(?<=\d)-", figures))
        if not 3 <= len(values) <= most:
            raise ValueError(text)
        return _Row(values, tuple(reason))

    return typed.each(texts, name, read, example)


def _thresholds(texts: list[str], name: str) -> list[tuple[float | str, ...]]:
    return [(*row.numbers, *row.reason) for row in _rows(texts, name, "1890,1929,18000", 4)]


def _intervals(texts: list[str], name: str) -> dict[float, tuple[float | str, ...]]:
    rows = _rows(texts, name, "1921,80000,103000", 3)
    return {row.numbers[0]: (*row.numbers[1:], *row.reason) for row in rows}


def _regression(texts: list[str], name: str) -> dict[float, tuple[float, ...]]:
    rows = _rows(texts, name, "100,3000,0.03", 3)
    found = {row.numbers[0]: row.numbers[1:] for row in rows}
    if len(found) < len(rows):
        raise DataError(f"{named(name)} gives one return period twice")
    return found


@dataclass
class StudyOptions:
    TITLE: ClassVar = "The study (a .psf file states these itself)"

    regional_skew: Annotated[
        float | None, About("The regional skew.", page=Control(hint="none"))
    ] = None
    regional_skew_mse: Annotated[
        float | None, About("Its mean square error.", page=Control("Its mean square error"))
    ] = None
    regional_skew_source: Annotated[
        str | None,
        About("Where it comes from, for the report.", "TEXT", page=Control("Its source")),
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
            "FIRST,LAST,FLOW[,REASON]",
            argument="thresholds",
            parse=_thresholds,
            page=Control(
                "Perception thresholds",
                hint="first year, last year, flow, reason",
                key="perception",
            ),
        ),
    ] = None
    interval: Annotated[
        shared.Repeated,
        About(
            "A flood known between bounds; may be repeated.",
            "YEAR,LOW,HIGH[,REASON]",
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
            "The first water year to use.",
            "YEAR",
            page=Control("First water year", Fold.SAMPLE, key="bulletin17c_since"),
        ),
    ] = None
    until: Annotated[
        int | None,
        About(
            "The last water year to use.",
            "YEAR",
            page=Control("Last water year", Fold.SAMPLE, key="bulletin17c_until"),
        ),
    ] = None


@dataclass
class SiteOptions:
    TITLE: ClassVar = "A regression, and another site"

    regression: Annotated[
        shared.Repeated,
        About(
            "Weight with a regional regression's flow, and the variance of its log10; may be "
            "repeated.",
            "T,FLOW,VARIANCE",
            parse=_regression,
            page=Control("Regional regression", Fold.SITE, "return period, flow, variance"),
        ),
    ] = None
    drainage_area: Annotated[
        float | None,
        About("That of the gauge, if its file has none.", page=Control(fold=Fold.SITE)),
    ] = None
    site_area: Annotated[
        float | None,
        About(
            "Carry the flows to a site of this area, in the same unit.",
            page=Control("Area at the site", Fold.SITE),
        ),
    ] = None
    area_exponent: Annotated[
        float | None,
        About("The power of the ratio of areas.", page=Control("Exponent of area", Fold.SITE)),
    ] = None


@dataclass
class PeakFqOutput:
    TITLE: ClassVar = "Output"

    psf: Annotated[
        Path | None,
        About("Also write a PeakFQ specification, and its peak file beside it.", "FILE", page=None),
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


ANALYSIS = Analysis(
    name="bulletin17c",
    title="Bulletin 17C (United States)",
    purpose=(
        "Run Bulletin 17C (log-Pearson III by EMA) on a USGS peak file, a table of intervals, or "
        "a PeakFQ .psf file."
    ),
    examples=(
        "peaks.rdb --regional-skew 0.44 --regional-skew-mse 0.078",
        "peaks.rdb --threshold 1890,1929,18000 --report study.html",
        "short.rdb --extend-from long.rdb --regression 100,3000,0.03 --psf study.psf",
        "study.psf --format csv",
    ),
    kinds=("maxima",),
    intake=AnnualPeaks(stated=(StudyOptions, SiteOptions)),
    options=(StudyOptions, SiteOptions, CurveOptions),
    outputs=(PeakFqOutput,),
    place=40,
)
