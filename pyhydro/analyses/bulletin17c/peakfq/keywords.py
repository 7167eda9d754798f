"""From one station's block of a PeakFQ specification to its study."""

import math
import re
from collections.abc import Iterable

from pyhydro.analyses.bulletin17c.api import Bulletin17C, choose_skews
from pyhydro.analyses.bulletin17c.data import as_peaks
from pyhydro.analyses.bulletin17c.model import Skews
from pyhydro.analyses.bulletin17c.peakfq.reading import NO_HISTORY, SKEW_SOURCE, Line
from pyhydro.analyses.bulletin17c.perception import Ledger
from pyhydro.analyses.bulletin17c.report import Particulars
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt
from pyhydro.base.errors import DataError
from pyhydro.base.messages import listed, listed_by_year, spans
from pyhydro.records.origin import Site
from pyhydro.records.record import Record, origin_of

_HONOURED = {"pcpt_thresh", "interval", "peak", "begyear", "endyear", "skewopt", "genskew"}
_HONOURED |= {"skewse", "lotype", "lothresh", "urb/reg", "analyze", "weightopt", "histperiod"}
_HONOURED |= {"latitude", "longitude", NO_HISTORY.lower(), SKEW_SOURCE.lower()}
#: These only describe the record or PeakFQ's output.
_IDLE = {"plotname", "hisys", "lohist", "verbose", "update"}
#: With one of those words, these ask for nothing.
_OPTIONAL = "gagebase", "hithresh", "useskewmap"
_UNSET = re.compile(r"no|false|0*\.?0*(e[-+]?0+)?")
_SKEWS = {
    "station": "station",
    "weighted": "weighted",
    "regional": "regional",
    "generalized": "regional",
}
#: PeakFQ's own letters for the USGS's codes.
_CODES = str.maketrans("HKLGD", "76483")


def _select_peaks(peaks: Ledger, last: dict[str, Line]) -> dict[int, float]:
    """These lines choose among the file's peaks, and leave the thresholds alone. Gives the floods
    that go."""
    first, final = (last[key].numbers(1)[0] if key in last else 0 for key in ("begyear", "endyear"))
    outside = peaks.forget([y for y in peaks.years if not first <= y <= (final or math.inf)])
    if outside:
        text = f"peaks outside BegYear and EndYear left out: {spans(outside)}"
        peaks.warnings.append(Doubt(Code.LEFT_OUT_PEAKS, text))
    turned_off = last.get(NO_HISTORY.lower())
    period = last.get("histperiod")
    if not turned_off or (period and period.number > turned_off.number and period.numbers(1)[0]):
        return outside
    historic = peaks.forget([year for year, known in peaks.years.items() if known.historic])
    if historic:
        text = f"the historic period is turned off, so its peaks are left out: {spans(historic)}"
        peaks.warnings.append(Doubt(Code.LEFT_OUT_PEAKS, text))
    return outside | historic


def _doubt_belied(peaks: Ledger, dropped: dict[int, float]) -> None:
    belied = [
        (year, flood)
        for year, flood in sorted(dropped.items())
        if (known := peaks.years.get(year)) and known.lower == 0 and 0 < known.upper <= flood
    ]
    if belied:
        text = (
            f"as in PeakFQ, the years of the floods {listed_by_year(belied)} count as below their "
            "perception threshold, which those floods reached; this lowers the estimates"
        )
        peaks.warnings.append(Doubt(Code.UNLIKELY_THRESHOLD, text))


def _set_years(peaks: Ledger, lines: list[Line], last: dict[str, Line], regulated: bool) -> None:
    def each(keyword: str) -> Iterable[Line]:
        return (line for line in lines if line.keyword.lower() == keyword)

    dropped = _select_peaks(peaks, last)
    for line in each("peak"):
        year, flow = line.numbers(2)
        codes = "".join(line.values[2:3]).partition("'")[0]
        codes = codes.translate(_CODES) if set(codes) <= set("0123456789ABCDEFGHKLORZdm,") else ""
        # PeakFQ sets a peak aside by making it negative.
        peaks.set_peak(peaks.year(year), flow if flow >= 0 else math.nan, codes, regulated)
    for line in each("interval"):
        year, lower, upper = line.numbers(3)
        peaks.set_interval(year, lower, upper, line.reason(3))
    thresholds = list(each("pcpt_thresh"))
    peaks.set_thresholds(
        [(*line.numbers(4), line.reason(4)) for line in thresholds], literally=True
    )
    periods = [line.numbers(4) for line in thresholds]
    if any(low == 0 for _, _, low, _ in periods):
        first = min(first for first, *_ in periods)
        final = max(final for _, final, *_ in periods)
        if cut := peaks.keep(first, final):
            text = f"peaks outside the years of the thresholds left out: {spans(cut)}"
            peaks.warnings.append(Doubt(Code.LEFT_OUT_PEAKS, text))
    _doubt_belied(peaks, dropped)


def _name_ignored(peaks: Ledger, last: dict[str, Line], site: Site) -> None:
    idle = list[str]()
    serious = ["the peak file's I card"] if site.has_options else []
    for key, line in last.items():
        if key not in _HONOURED and not (key in _OPTIONAL and _UNSET.fullmatch(line.word)):
            (idle if key in _IDLE else serious).append(line.keyword)
    for key, known, instead in (
        ("analyze", ("ema", "b17c"), "Bulletin 17C"),
        ("lotype", ("mgbt", "fixed", "none"), "the multiple test"),
        ("weightopt", ("hwn", "inv"), "PeakFQ's default"),
    ):
        if key in last and last[key].word not in known:
            serious.append(f"{last[key].keyword} {last[key].word.upper()} ({instead} runs instead)")
    if idle:
        text = f"keywords not acted on, which change no number in PeakFQ: {listed(idle, 30)}"
        peaks.warnings.append(Doubt(Code.IDLE_KEYWORDS, text))
    if serious:
        peaks.warnings.append(unhonoured(serious))


def unhonoured(keywords: Iterable[str]) -> Doubt:
    text = f"keywords not acted on, so PeakFQ may differ: {listed(keywords, 30)}"
    return Doubt(Code.UNHONOURED_KEYWORDS, text)


def _low_outlier_threshold(peaks: Ledger, last: dict[str, Line]) -> float | None:
    """None leaves it to the test."""
    kind = last["lotype"].word if "lotype" in last else None
    low = last["lothresh"].numbers(1)[0] if "lothresh" in last else 0.0
    if kind == "fixed" and "lothresh" not in last:
        raise DataError("LOType FIXED needs LoThresh")
    if low > 0 and kind == "mgbt":
        text = "LoThresh replaces the test that LOType asks for"
        peaks.warnings.append(Doubt(Code.UNHONOURED_KEYWORDS, text))
    if kind == "none":
        return 0.0
    return low if low > 0 or kind == "fixed" else None


def _skews(peaks: Ledger, last: dict[str, Line], weighting: str | None) -> Skews:
    words = {key: line.word for key, line in last.items()}
    if "skewopt" in last and words["skewopt"] not in _SKEWS:
        raise last["skewopt"].fault("Station, Weighted or Regional")
    option = _SKEWS[words.get("skewopt", "weighted" if "genskew" in last else "station")]
    if "skewopt" not in last and option == "station":
        text = (
            "PeakFQ's default is the weighted skew, but there is no GenSkew and pyhydro has no map "
            "of skews, so the station skew stands in; give GenSkew and SkewSE, or SkewOpt Station"
        )
        peaks.warnings.append(Doubt(Code.STATION_SKEW, text))
    regional, error = (
        last[key].numbers(1)[0] if key in last else None for key in ("genskew", "skewse")
    )
    if option == "regional" and error is None:
        error = 0.0
    rule = weighting or ("bulletin" if words.get("weightopt") == "inv" else "peakfq")
    if regional is not None and error is not None and (option != "station" or abs(regional) < 3):
        return choose_skews(option, regional, error**2, rule)
    if option != "station":
        needed = "GenSkew" if option == "regional" else "GenSkew and SkewSE"
        raise DataError(f"a {option} skew needs {needed}; pyhydro has no map of skews")
    return choose_skews(option, None, None, rule)


def _particulars(last: dict[str, Line], site: Site) -> Particulars:
    source = last.get(SKEW_SOURCE.lower())
    position = [f"{key} {last[key].word}" for key in ("latitude", "longitude") if key in last]
    return Particulars(
        site.drainage_area, source and source.reason(0), ", ".join(position).capitalize()
    )


def study(record: Record, lines: list[Line], weighting: str | None) -> Bulletin17C:
    last = {line.keyword.lower(): line for line in lines}
    urban = last["urb/reg"].word if "urb/reg" in last else "no"
    if urban not in ("yes", "no", "y", "n"):
        raise last["urb/reg"].fault("Yes or No")
    regulated = urban[0] == "y"
    site = origin_of(record).site
    peaks = as_peaks(record, regulated)
    peaks.in_specification = True
    _set_years(peaks, lines, last, regulated)
    _name_ignored(peaks, last, site)
    skews = _skews(peaks, last, weighting)
    return Bulletin17C(peaks, skews, _low_outlier_threshold(peaks, last), _particulars(last, site))
