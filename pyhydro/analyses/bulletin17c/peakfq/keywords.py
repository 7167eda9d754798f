"""From one station's block of a PeakFQ specification to its study."""

import math
import re
from collections.abc import Iterable, Iterator

from pyhydro.analyses.bulletin17c.api import Bulletin17C
from pyhydro.analyses.bulletin17c.data import as_peaks
from pyhydro.analyses.bulletin17c.model import LARGEST_REGIONAL_SKEW, Skews, choose_skews
from pyhydro.analyses.bulletin17c.peakfq.reading import NO_HISTORY, SKEW_SOURCE, Line
from pyhydro.analyses.bulletin17c.perception import FlowIntervalBuilder, FlowIntervals
from pyhydro.analyses.bulletin17c.study import StationDetails
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt
from pyhydro.base.errors import DataError
from pyhydro.base.messages import listed, listed_by_year, spans
from pyhydro.records.origin import Site
from pyhydro.records.record import Record, origin_of

#: A message names up to so many keywords.
MOST_LISTED = 30
_HONOURED = {
    *("pcpt_thresh", "interval", "peak", "begyear", "endyear", "histperiod", NO_HISTORY.lower()),
    *("skewopt", "genskew", "skewse", "weightopt", SKEW_SOURCE.lower()),
    *("lotype", "lothresh", "urb/reg", "analyze", "latitude", "longitude"),
}
#: These keywords only describe the record or PeakFQ's output.
_IDLE = {"plotname", "hisys", "lohist", "verbose", "update"}
#: These keywords ask for nothing if their value is no, false or zero.
_OPTIONAL = "gagebase", "hithresh", "useskewmap"
_UNSET = re.compile(r"no|false|0*\.?0*(e[-+]?0+)?")
#: For these keywords, the values that are honoured, and what runs in place of any other.
_CHOICES = {
    "analyze": (("ema", "b17c"), "Bulletin 17C"),
    "lotype": (("mgbt", "fixed", "none"), "the multiple test"),
    "weightopt": (("hwn", "inv"), "PeakFQ's default"),
}
_SKEWS = {
    "station": "station",
    "weighted": "weighted",
    "regional": "regional",
    "generalized": "regional",
}
#: The word after a peak is its codes if it has only these characters, and otherwise a comment.
_CODE_CHARACTERS = set("0123456789ABCDEFGHKLORZdm,")
#: PeakFQ's own letters for the USGS's codes.
_TO_USGS_CODES = str.maketrans("HKLGD", "76483")


class _Keywords:
    """A station's lines, by their keywords in lower case."""

    def __init__(self, lines: list[Line]) -> None:
        self._lines = lines
        #: The last line of each keyword, which is the one that counts unless it may be repeated.
        self.last = {line.keyword.lower(): line for line in lines}

    def every(self, keyword: str) -> list[Line]:
        """Return all the lines of a keyword that may be repeated."""
        return [line for line in self._lines if line.keyword.lower() == keyword]

    def word(self, keyword: str) -> str | None:
        """Return the keyword's value in lower case, or None if the keyword is absent."""
        return self.last[keyword].word if keyword in self.last else None

    def number(self, keyword: str) -> float | None:
        """Return the keyword's number, or None if the keyword is absent."""
        return self.last[keyword].first_number() if keyword in self.last else None


def _is_history_off(keywords: _Keywords) -> bool:
    """Return whether a line turns the historic period off, and no later one gives it a length."""
    turned_off = keywords.last.get(NO_HISTORY.lower())
    if turned_off is None:
        return False
    period = keywords.last.get("histperiod")
    return not (period and period.number > turned_off.number and period.first_number())


def _drop_peaks(builder: FlowIntervalBuilder, keywords: _Keywords) -> dict[int, float]:
    """Drop the peaks that the keywords leave out, and return them. The thresholds are kept."""
    first = keywords.number("begyear") or 0
    last = keywords.number("endyear") or math.inf
    outside = builder.forget([year for year in builder.years if not first <= year <= last])
    if outside:
        text = f"peaks outside BegYear and EndYear left out: {spans(outside)}"
        builder.doubts.append(Doubt(Code.LEFT_OUT_PEAKS, text))
    historic = builder.forget(builder.historic_years) if _is_history_off(keywords) else {}
    if historic:
        text = f"the historic period is turned off, so its peaks are left out: {spans(historic)}"
        builder.doubts.append(Doubt(Code.LEFT_OUT_PEAKS, text))
    return outside | historic


def _doubt_dropped_floods(builder: FlowIntervalBuilder, dropped: dict[int, float]) -> None:
    """Doubt each threshold that a dropped flood reached."""
    too_low = builder.floods_counted_too_low(dropped)
    if floods := [(year, flood) for year, flood in too_low if builder.years[year].upper > 0]:
        text = (
            f"as in PeakFQ, the years of the floods {listed_by_year(floods)} count as below their "
            "perception threshold, which those floods reached; this lowers the estimates"
        )
        builder.doubts.append(Doubt(Code.UNLIKELY_THRESHOLD, text))


def _set_peak(builder: FlowIntervalBuilder, line: Line, keep_regulated: bool) -> None:
    """Enter the year, the flow and any codes of a Peak line."""
    year, flow = line.numbers(2)
    _year, _flow, *rest = line.values
    word, _apostrophe, _comment = (rest[0] if rest else "").partition("'")
    codes = word.translate(_TO_USGS_CODES) if set(word) <= _CODE_CHARACTERS else ""
    # PeakFQ sets a peak aside by making it negative.
    peak = flow if flow >= 0 else math.nan
    builder.set_peak(builder.check_year(year), peak, codes, keep_regulated)


def _set_thresholds(builder: FlowIntervalBuilder, lines: list[Line]) -> None:
    """Enter the PCPT_Thresh lines. If one is for gauged years, no year outside them counts."""
    periods = [(*line.numbers(4), line.reason(4)) for line in lines]
    builder.set_thresholds(periods, literally=True)
    if not lines:
        return
    firsts, lasts, lowers, _uppers = zip(*(line.numbers(4) for line in lines), strict=True)
    if 0 in lowers and (cut := builder.cut_outside(min(firsts), max(lasts))):
        text = f"peaks outside the years of the thresholds left out: {spans(cut)}"
        builder.doubts.append(Doubt(Code.LEFT_OUT_PEAKS, text))


def _set_years(builder: FlowIntervalBuilder, keywords: _Keywords, keep_regulated: bool) -> None:
    """Act on the keywords that choose or change the years."""
    dropped = _drop_peaks(builder, keywords)
    for line in keywords.every("peak"):
        _set_peak(builder, line, keep_regulated)
    builder.years_with_card = set(builder.years)
    for line in keywords.every("interval"):
        year, lower, upper = line.numbers(3)
        builder.set_interval(year, lower, upper, line.reason(3))
    _set_thresholds(builder, keywords.every("pcpt_thresh"))
    _doubt_dropped_floods(builder, dropped)


def unhonoured_doubt(keywords: Iterable[str]) -> Doubt:
    """Return the doubt about keywords that are not acted on, and that may change the numbers."""
    text = f"keywords not acted on, so PeakFQ may differ: {listed(keywords, MOST_LISTED)}"
    return Doubt(Code.UNHONOURED_KEYWORDS, text)


def _doubt_ignored_keywords(builder: FlowIntervalBuilder, keywords: _Keywords, site: Site) -> None:
    """Name every keyword that is not acted on."""
    idle = []
    unhonoured = ["the peak file's I card"] if site.has_options else []
    for key, line in keywords.last.items():
        asks_nothing = key in _OPTIONAL and _UNSET.fullmatch(line.word)
        if key in _IDLE:
            idle.append(line.keyword)
        elif key not in _HONOURED and not asks_nothing:
            unhonoured.append(line.keyword)
    for key, (honoured_values, substitute) in _CHOICES.items():
        chosen = keywords.last.get(key)
        if chosen and chosen.word not in honoured_values:
            unhonoured.append(f"{chosen.keyword} {chosen.word.upper()} ({substitute} runs instead)")
    if idle:
        names = listed(idle, MOST_LISTED)
        text = f"keywords not acted on, which change no number in PeakFQ: {names}"
        builder.doubts.append(Doubt(Code.IDLE_KEYWORDS, text))
    if unhonoured:
        builder.doubts.append(unhonoured_doubt(unhonoured))


def _low_outlier_threshold(builder: FlowIntervalBuilder, keywords: _Keywords) -> float | None:
    """Return the threshold for low outliers, or None if the test is to find it."""
    rule = keywords.word("lotype")
    threshold = keywords.number("lothresh")
    if rule == "none":
        return 0.0
    if rule == "fixed":
        if threshold is None:
            raise DataError("LOType FIXED needs LoThresh")
        return threshold
    if threshold is None or threshold <= 0:
        return None
    if rule == "mgbt":
        text = "LoThresh replaces the test that LOType asks for"
        builder.doubts.append(Doubt(Code.UNHONOURED_KEYWORDS, text))
    return threshold


def _skew_option(builder: FlowIntervalBuilder, keywords: _Keywords) -> str:
    """Return "station", "weighted" or "regional"."""
    if line := keywords.last.get("skewopt"):
        if line.word not in _SKEWS:
            raise line.fault("Station, Weighted or Regional")
        return _SKEWS[line.word]
    if "genskew" in keywords.last:
        return "weighted"
    text = (
        "PeakFQ's default is the weighted skew, but there is no GenSkew and pyhydro has no map of "
        "skews, so the station skew stands in; give GenSkew and SkewSE, or SkewOpt Station"
    )
    builder.doubts.append(Doubt(Code.STATION_SKEW, text))
    return "station"


def _skews(builder: FlowIntervalBuilder, keywords: _Keywords, weighting: str | None) -> Skews:
    """Return the choice of skew. The caller's `weighting` overrules WeightOpt."""
    option = _skew_option(builder, keywords)
    regional = keywords.number("genskew")
    standard_error = keywords.number("skewse")
    if standard_error is not None and not math.isfinite(standard_error * standard_error):
        raise keywords.last["skewse"].fault("the standard error of the regional skew, such as 0.55")
    if option == "regional" and standard_error is None:
        standard_error = 0.0
    rule = weighting or ("bulletin" if keywords.word("weightopt") == "inv" else "peakfq")
    if regional is not None and standard_error is not None:
        # Beside the station skew, an impossible regional one only marks that there is none.
        is_placeholder = option == "station" and abs(regional) >= LARGEST_REGIONAL_SKEW
        if not is_placeholder:
            return choose_skews(option, regional, standard_error**2, rule)
    if option != "station":
        needed = "GenSkew" if option == "regional" else "GenSkew and SkewSE"
        raise DataError(f"a {option} skew needs {needed}; pyhydro has no map of skews")
    return choose_skews(option, None, None, rule)


def _station_details(keywords: _Keywords, site: Site) -> StationDetails:
    """Return the drainage area, the source of the regional skew and the position."""
    source = keywords.last.get(SKEW_SOURCE.lower())
    stated = (key for key in ("latitude", "longitude") if key in keywords.last)
    position = ", ".join(f"{key} {keywords.word(key)}" for key in stated)
    return StationDetails(site.drainage_area, source and source.reason(0), position.capitalize())


def _keeps_regulated(keywords: _Keywords) -> bool:
    """Return whether Urb/Reg asks for the regulated and urban peaks."""
    line = keywords.last.get("urb/reg")
    if line is None or line.word in ("no", "n"):
        return False
    if line.word in ("yes", "y"):
        return True
    raise line.fault("Yes or No")


def _untested_years(intervals: FlowIntervals) -> Iterator[str]:
    """Yield a note on the years that only the lack of a card keeps from the test."""
    untested = intervals.years[intervals.under_every_peak & intervals.without_card]
    if untested.size:
        yield (
            "As in PeakFQ, the test for low outliers leaves out the years that lie under every "
            f"peak and have no card in the peak file: {spans(untested)}."
        )


def station_study(record: Record, lines: list[Line], weighting: str | None) -> Bulletin17C:
    """Return the study that a station's lines make of its record."""
    keywords = _Keywords(lines)
    keep_regulated = _keeps_regulated(keywords)
    site = origin_of(record).site
    builder = as_peaks(record, keep_regulated)
    builder.in_specification = True
    _set_years(builder, keywords, keep_regulated)
    _doubt_ignored_keywords(builder, keywords, site)
    skews = _skews(builder, keywords, weighting)
    threshold = _low_outlier_threshold(builder, keywords)
    intervals = builder.checked()
    if threshold is None:
        intervals.notes.extend(_untested_years(intervals))
    return Bulletin17C(intervals, skews, threshold, _station_details(keywords, site))
