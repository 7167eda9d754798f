"""The form in which a release's answers are stored, and their comparison with today's.

An answer is stored as JSON. A value that depends on random draws is stored as its mean and its
sampling error over many streams of random numbers, so a change in NumPy's streams seldom breaks a
pin. The standard deviation says too little of a value with heavy tails, so its largest deviation
from the mean is stored too.
"""

import inspect
import statistics

import pytest

#: Sentences may be reworded, so only their keys are pinned.
WORDS = {
    "answer",
    "approximation",
    "design_prior",
    "design_remark",
    "explanation",
    "failure",
    "meaning",
    "notation",
    "notes",
    "notice",
    "tail",
    "text",
    "version",
    "warnings",
}
#: The cross-validated loss of so small a network spans five powers of ten from one stream to
#: another. No margin could hold it, so only its key is pinned.
UNSTEADY = {"loss"}
#: These may grow at their end.
GROWING = {"columns", "positional"}
#: These defaults are written otherwise, and stand for the same value.
RESTATED = {
    ".Record.peaks_over_threshold.defaults.separation": "None",
    ".thresholds.defaults.separation": "None",
    ".thresholds.defaults.return_period": "None",
    ".Network.cross_validate.defaults.return_period": "None",
    ".compare.defaults.return_periods": "None",
    ".fit_many.defaults.return_periods": "None",
    ".fit.defaults.n_sim": "None",
    ".seasonal.defaults.n_sim": "None",
    ".Region.to_frame.defaults.return_periods": "(100,)",
}
#: PeakFQ needs these lines for a "less than" peak, and the first releases did not write them.
ADDED_LINES = ([399000600, 2001, 9004], ["Interval", 2001, 0, 900])
#: An argument that was required may gain a default.
REQUIRED = repr(inspect.Parameter.empty)
#: It stands for a sentence, or for a value that is no number and changes with the draws.
ANY_VALUE = "<any value>"
#: How far a random value may lie from its mean. There are thousands, and many are skewed.
SAMPLING_ERRORS = 6
#: Or it may lie this many times as far as it did on any stream, if that is further.
_LARGEST_DEVIATIONS = 2
_RELATIVE = 1e-5
_ABSOLUTE = 1e-8


def _is_number(value):
    return isinstance(value, int | float) and not isinstance(value, bool)


def _pin_doubts(runs):
    """Return the doubts that every run raises."""
    by_code = [{doubt["code"]: doubt for doubt in doubts} for doubts in runs]
    always = [code for code in by_code[0] if all(code in raised for raised in by_code)]
    return [pin([raised[code] for raised in by_code]) for code in always]


def _pin_member(key, runs):
    if key in WORDS | UNSTEADY:
        return ANY_VALUE
    return _pin_doubts(runs) if key == "doubts" else pin(runs)


def _pin_random(values):
    mean = statistics.fmean(values)
    sampling_error = statistics.stdev(values)
    largest_deviation = max(abs(value - mean) for value in values)
    pinned = {"mean": mean, "sampling_error": sampling_error}
    if _LARGEST_DEVIATIONS * largest_deviation > SAMPLING_ERRORS * sampling_error:
        pinned["largest_deviation"] = largest_deviation
    return pinned


def pin(runs):
    """Return what is stored of one program's answers on several streams of random numbers."""
    first = runs[0]
    if all(isinstance(run, dict) for run in runs):
        keys = [key for key in first if all(key in run for run in runs)]
        return {key: _pin_member(key, [run[key] for run in runs]) for key in keys}
    if all(isinstance(run, list) and len(run) == len(first) for run in runs):
        return [pin(items) for items in zip(*runs, strict=True)]
    if all(run == first for run in runs):
        return first
    if not all(map(_is_number, runs)):
        return ANY_VALUE
    return _pin_random(runs)


def _is_random(pinned):
    return isinstance(pinned, dict) and pinned.keys() >= {"mean", "sampling_error"}


def _accepted(pinned):
    if _is_random(pinned):
        for_heavy_tails = _LARGEST_DEVIATIONS * pinned.get("largest_deviation", 0)
        margin = max(SAMPLING_ERRORS * pinned["sampling_error"], for_heavy_tails, _ABSOLUTE)
        return pytest.approx(pinned["mean"], rel=_RELATIVE, abs=margin)
    if isinstance(pinned, float):
        return pytest.approx(pinned, rel=_RELATIVE, abs=_ABSOLUTE)
    return pinned


def _member_differences(key, pinned, answer, where):
    if key in GROWING:
        answer = answer[: len(pinned)]
    elif key == "doubts":
        # Doubts may be added, and come in any order.
        pinned = {doubt["code"]: doubt for doubt in pinned}
        answer = {doubt["code"]: doubt for doubt in answer}
    return differences(pinned, answer, where)


def differences(pinned, answer, where=""):
    """Yield a sentence for each place in which an answer breaks its pin."""
    if pinned in (REQUIRED, ANY_VALUE) or (where, answer) in RESTATED.items():
        return
    if where.startswith(".files.") and isinstance(pinned, list) and isinstance(answer, list):
        answer = [line for line in answer if line not in ADDED_LINES or line in pinned]
    if isinstance(pinned, dict) and isinstance(answer, dict) and not _is_random(pinned):
        for key, value in pinned.items():
            if key in answer:
                yield from _member_differences(key, value, answer[key], f"{where}.{key}")
            else:
                yield f"{where}.{key} is gone"
    elif isinstance(pinned, list) and isinstance(answer, list) and len(pinned) == len(answer):
        for place, pair in enumerate(zip(pinned, answer, strict=True)):
            yield from differences(*pair, f"{where}[{place}]")
    elif answer != _accepted(pinned):
        yield f"{where} was {_accepted(pinned)!r}, and is {answer!r}"
