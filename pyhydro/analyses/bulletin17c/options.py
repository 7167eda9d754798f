"""The options of `bulletin17c`, and its registration for the command and the page."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, ClassVar, NamedTuple

from pyhydro.analyses.bulletin17c.intake import AnnualPeaks
from pyhydro.analyses.bulletin17c.peakfq.names import SPECIFICATION
from pyhydro.base.errors import DataError
from pyhydro.base.wording import named
from pyhydro.framework.options import shared, typed
from pyhydro.framework.options.option import About, Control, Fold, among
from pyhydro.framework.registry import Analysis
from pyhydro.records.provenance import ANY_PROVENANCE

#: A reason starts with a word, or with a quotation mark.
_BEFORE_REASON = re.compile(r"(?i)[\s,:]+(?:'|(?!inf\b)(?=[^\W\d]))")
_BETWEEN_NUMBERS = re.compile(r"[\s,:=]+|(?<=\d)-")
_THOUSANDS_SEPARATOR = re.compile(r",0\d\d\b")
_SKEWS = among("Weighted, if there is a regional one", "station", "regional")
_WEIGHTINGS = {"": "PeakFQ 7.5's", "bulletin": "The Bulletin's"}


#: A threshold, an interval and a regression's estimate each have at least so many numbers.
_FEWEST_NUMBERS = 3


class _Row(NamedTuple):
    """One value of a repeated option, as it was typed."""

    numbers: tuple[float, ...]
    #: The text after the numbers. It has one item, or none if no reason was given.
    reason: tuple[str, ...]


def _parse_rows(
    texts: list[str], name: str, example: str, most_numbers: int = _FEWEST_NUMBERS
) -> list[_Row]:
    """Return the numbers and the reason in each value of the option of this `name`."""

    def parse(text: str) -> _Row:
        figures, *reason = _BEFORE_REASON.split(text, maxsplit=1)
        if _THOUSANDS_SEPARATOR.search(figures):
            raise DataError(f"{named(name)} takes no thousands separator, as in {text!r}")
        numbers = tuple(float(part) for part in _BETWEEN_NUMBERS.split(figures))
        if not _FEWEST_NUMBERS <= len(numbers) <= most_numbers:
            raise ValueError(text)
        return _Row(numbers, tuple(reason))

    return typed.each(texts, name, parse, example)


def _parse_thresholds(texts: list[str], name: str) -> list[tuple[float | str, ...]]:
    """Return the `thresholds` of `bulletin17c`. A fourth number is the upper threshold."""
    rows = _parse_rows(texts, name, "1890,1929,18000", most_numbers=4)
    return [(*row.numbers, *row.reason) for row in rows]


def _parse_intervals(texts: list[str], name: str) -> dict[float, tuple[float | str, ...]]:
    """Return the `intervals` of `bulletin17c`."""
    rows = _parse_rows(texts, name, "1921,80000,103000")
    pairs = ((row.numbers[0], row.numbers[1:] + row.reason) for row in rows)
    return typed.by_key(pairs, name, "a year has one interval, which is that of its largest flood")


def _parse_regression(texts: list[str], name: str) -> dict[float, tuple[float, ...]]:
    """Return the `regression` of `bulletin17c`."""
    rows = _parse_rows(texts, name, "100,3000,0.03")
    by_period: dict[float, tuple[float, ...]] = {
        period: (flow, variance) for (period, flow, variance), _ in rows
    }
    if len(by_period) < len(rows):
        raise DataError(f"{named(name)} gives one return period twice")
    return by_period


@dataclass
class StudyOptions:
    """The options that choose the skew, the years and the low outliers."""

    TITLE: ClassVar = "The study (a .psf file states these itself)"

    regional_skew: Annotated[
        float | None, About("Use this regional skew of the logarithms.", page=Control(hint="none"))
    ] = None
    regional_skew_mse: Annotated[
        float | None,
        About(
            "Give the mean square error of the regional skew.",
            page=Control("Its mean square error"),
        ),
    ] = None
    regional_skew_source: Annotated[
        str | None,
        About(
            "Name the source of the regional skew in the report.",
            "TEXT",
            page=Control("Its source"),
        ),
    ] = None
    skew: Annotated[
        str | None,
        About(
            "Use the station, weighted or regional skew. With a regional skew, weighted is usual.",
            page=Control(fold=Fold.METHOD, choices=_SKEWS),
        ),
    ] = None
    threshold: Annotated[
        shared.Repeated,
        About(
            "In these years, any flood above the flow is known. It may be repeated.",
            "FIRST,LAST,FLOW[,REASON]",
            argument="thresholds",
            parse=_parse_thresholds,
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
            "This year's flood is known to lie between two flows. It may be repeated.",
            "YEAR,LOW,HIGH[,REASON]",
            argument="intervals",
            parse=_parse_intervals,
            page=Control("Floods between bounds", Fold.METHOD, "year, lower flow, upper flow"),
        ),
    ] = None
    low_outlier_threshold: Annotated[
        float | None,
        About(
            "Censor the peaks under this flow, in place of the test. With 0, none is censored.",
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
            "Use no water year before this one.",
            "YEAR",
            page=Control("First water year", Fold.SAMPLE, key="bulletin17c_since"),
        ),
    ] = None
    until: Annotated[
        int | None,
        About(
            "Use no water year after this one.",
            "YEAR",
            page=Control("Last water year", Fold.SAMPLE, key="bulletin17c_until"),
        ),
    ] = None


@dataclass
class SiteOptions:
    """The options that weight the flows with a regression, and carry them to another site."""

    TITLE: ClassVar = "A regression, and another site"

    regression: Annotated[
        shared.Repeated,
        About(
            "Weight with a regional regression's flow, and the variance of its log10. "
            "It may be repeated.",
            "T,FLOW,VARIANCE",
            parse=_parse_regression,
            page=Control("Regional regression", Fold.SITE, "return period, flow, variance"),
        ),
    ] = None
    drainage_area: Annotated[
        float | None,
        About(
            "Give the gauge's drainage area, if its file has none.", page=Control(fold=Fold.SITE)
        ),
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
        About(
            "Raise the ratio of the two areas to this power.",
            page=Control("Exponent of area", Fold.SITE),
        ),
    ] = None


@dataclass
class PeakFqOutput:
    """The option that writes the study for PeakFQ."""

    TITLE: ClassVar = "Output"

    psf: Annotated[
        Path | None,
        About(
            "Also write a PeakFQ specification, and its peak file beside it.",
            "FILE",
            page=None,
            writes=SPECIFICATION,
        ),
    ] = None


@dataclass
class CurveOptions:
    """The options that may also be given with a PeakFQ specification."""

    TITLE: ClassVar = "The curve"

    weighting: Annotated[
        str | None,
        About(
            "Weight the skews by the rule of peakfq (the default) or of the bulletin.",
            page=Control(fold=Fold.METHOD, choices=_WEIGHTINGS, lasting=True),
        ),
    ] = None
    return_periods: shared.Periods = None
    aep: shared.Aep = None
    confidence_level: Annotated[
        float | None,
        About(
            "Set the level of the confidence intervals, which is by default 0.9.",
            page=shared.CONFIDENCE,
        ),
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
    accepts=ANY_PROVENANCE,
    intake=AnnualPeaks(stated=(StudyOptions, SiteOptions)),
    options=(StudyOptions, SiteOptions, CurveOptions),
    outputs=(PeakFqOutput,),
    place=40,
)
