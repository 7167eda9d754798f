"""From one station's block of a PeakFQ specification to its study."""

import math
from collections.abc import Iterable

from pyhydro.analyses.bulletin17c import Bulletin17C, choose_skews
from pyhydro.base.doubt import Doubt
from pyhydro.base.errors import DataError
from pyhydro.base.messages import listed
from pyhydro.reading.peakfq import Line
from pyhydro.records.bulletin17c.annual_peaks import as_peaks
from pyhydro.records.bulletin17c.perception import Ledger, spans
from pyhydro.records.record import Record

_HONOURED = {"pcpt_thresh", "interval", "peak", "begyear", "endyear", "skewopt", "genskew"}
_HONOURED |= {"skewse", "lotype", "lothresh", "urb/reg", "analyze", "weightopt"}
#: These describe the station or serve Bulletin 17B, and change no number here.
_IDLE = {"latitude", "longitude", "plotname", "hisys", "lohist", "histperiod", "verbose", "update"}
_SKEWS = {
    "station": "station",
    "weighted": "weighted",
    "regional": "regional",
    "generalized": "regional",
}
#: PeakFQ's own letters for the USGS's codes.
_CODES = str.maketrans("HKLGD", "76483")


def _set_years(peaks: Ledger, lines: list[Line], last: dict[str, Line], regulated: bool) -> None:
    def each(keyword: str) -> Iterable[Line]:
        return (line for line in lines if line.keyword.lower() == keyword)

    for line in each("peak"):
        year, flow = line.numbers(2)
        codes = "".join(line.values[2:3]).partition("'")[0]
        codes = codes.translate(_CODES) if set(codes) <= set("0123456789ABCDEFGHKLORZdm,") else ""
        # PeakFQ sets a peak aside by making it negative.
        peaks.set_peak(peaks.year(year), flow if flow >= 0 else math.nan, codes, regulated)
    for line in each("interval"):
        peaks.set_interval(*line.numbers(3))
    periods = [line.numbers(4) for line in each("pcpt_thresh")]
    peaks.set_thresholds(periods, literally=True)
    first = -math.inf
    final = math.inf
    if any(period[2] == 0 for period in periods):
        first = min(period[0] for period in periods)
        final = max(period[1] for period in periods)
    if "begyear" in last:
        first = max(first, last["begyear"].numbers(1)[0] or first)
    if "endyear" in last:
        final = min(final, last["endyear"].numbers(1)[0] or final)
    if cut := peaks.keep(first, final):
        text = f"peaks outside the specification's years left out: {spans(cut)}"
        peaks.warnings.append(Doubt("left_out_peaks", text))


def _name_ignored(peaks: Ledger, last: dict[str, Line]) -> None:
    idle = list[str]()
    serious = list[str]()
    for key, line in last.items():
        unset = line.word in ("no", "0", "0.0") and key in ("gagebase", "hithresh", "useskewmap")
        if key not in _HONOURED:
            (idle if key in _IDLE or unset else serious).append(line.keyword)
    for key, known, instead in (
        ("analyze", ("ema", "b17c"), "Bulletin 17C"),
        ("lotype", ("mgbt", "fixed", "none"), "the multiple test"),
        ("weightopt", ("hwn", "inv"), "PeakFQ's default"),
    ):
        if key in last and last[key].word not in known:
            serious.append(f"{last[key].keyword} {last[key].word.upper()} ({instead} runs instead)")
    if idle:
        peaks.notes.append(f"Keywords not honoured, which change no number: {listed(idle, 30)}.")
    if serious:
        text = f"keywords not honoured, so PeakFQ may differ: {listed(serious, 30)}"
        peaks.warnings.append(Doubt("unhonoured_keywords", text))


def _low_outlier_threshold(peaks: Ledger, last: dict[str, Line]) -> float | None:
    """None leaves it to the test."""
    kind = last["lotype"].word if "lotype" in last else None
    low = last["lothresh"].numbers(1)[0] if "lothresh" in last else 0.0
    if kind == "fixed" and "lothresh" not in last:
        raise DataError("LOType FIXED needs LoThresh")
    if low > 0 and kind == "mgbt":
        text = "LoThresh replaces the test that LOType asks for"
        peaks.warnings.append(Doubt("unhonoured_keywords", text))
    if kind == "none":
        return 0.0
    return low if low > 0 or kind == "fixed" else None


def study(record: Record, lines: list[Line], weighting: str | None) -> Bulletin17C:
    last = {line.keyword.lower(): line for line in lines}
    words = {key: line.word for key, line in last.items()}
    if words.get("urb/reg", "no") not in ("yes", "no", "y", "n"):
        raise last["urb/reg"].fault("Yes or No")
    regulated = words.get("urb/reg", "no")[0] == "y"
    peaks = as_peaks(record, regulated)
    peaks.in_specification = True
    _set_years(peaks, lines, last, regulated)
    _name_ignored(peaks, last)
    if "skewopt" in last and words["skewopt"] not in _SKEWS:
        raise last["skewopt"].fault("Station, Weighted or Regional")
    option = _SKEWS[words.get("skewopt", "weighted" if "genskew" in last else "station")]
    regional = mse = None
    if (
        "genskew" in last
        and "skewse" in last
        and (option != "station" or abs(last["genskew"].numbers(1)[0]) < 3)
    ):
        regional = last["genskew"].numbers(1)[0]
        mse = last["skewse"].numbers(1)[0] ** 2
    elif option != "station":
        raise DataError(f"a {option} skew needs GenSkew and SkewSE; pyhydro has no map of skews")
    if "skewopt" not in last:
        peaks.notes.append(f"There is no SkewOpt, so the {option} skew is used.")
    low_outlier_threshold = _low_outlier_threshold(peaks, last)
    rule = weighting or ("bulletin" if words.get("weightopt") == "inv" else "peakfq")
    return Bulletin17C(peaks, choose_skews(option, regional, mse, rule), low_outlier_threshold)
