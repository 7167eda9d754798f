"""The qualifiers of daily and continuous values, in the words of the USGS and of WaterML."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from pyhydro.base.arguments import Array, Integers, Mask, Times
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt
from pyhydro.base.messages import counted, listed
from pyhydro.records.flags import flagged, reject
from pyhydro.records.time import year_of

_WORD = re.compile(r"[<>]|\w+")
_ZERO_FLOW = "ZEROFLOW", "ZFL"
_TEST = "TEST", "TST"
_BOUNDS = "<", ">", "LESSTHAN", "GREATERTHAN", "BLWMIN", "CENSORED"
#: The words for values that the agency doubts, by their meaning.
_DOUBTED = {
    "marked provisional": ("P", "PROVISIONAL"),
    "not yet checked": ("UNCHECKED",),
    "estimated": ("E", "ESTIMATE", "ESTIMATED"),
    "marked suspect or poor": ("SUSPECT", "POOR"),
    "affected by a dam failure": ("DAMFAILURE",),
}
#: The words for gaps that hide an extreme, by what they hide.
_TELLING_GAPS = {
    "damaged by a flood, and gives no value, which hides a flood": ("FLOOD", "FLD"),
    "dry, and gives no value, which hides a low flow": ("DRY",),
}


class Qualifiers:
    """The words that qualify each value of a series.

    Parameters
    ----------
    texts : sequence of str
        The distinct texts, such as "A:e" or "ESTIMATED,Provisional".
    places : array of int
        The place of each value's text among them.
    """

    def __init__(self, texts: Sequence[str], places: Integers) -> None:
        self._words = [set(_WORD.findall(text.upper())) for text in texts]
        self._places = places

    def among(self, words: Sequence[str]) -> Mask:
        """Return which values have any of these words."""
        has_word = np.array([not own.isdisjoint(words) for own in self._words], dtype=bool)
        if not has_word.any():
            return np.zeros(len(self._places), dtype=bool)
        marked: Mask = has_word[self._places]
        return marked


def _hidden_extremes(times: Times, gaps: Mask, qualifiers: Qualifiers) -> Iterator[Doubt]:
    """Yield a doubt for each kind of gap whose cause is a flood or a drought."""
    for state, words in _TELLING_GAPS.items():
        days = np.unique(times[gaps & qualifiers.among(words)].astype("M8[D]"))
        if len(days):
            years = listed(np.unique(year_of(days)))
            text = (
                f"On {counted(len(days), 'day')}, in {years}, the agency marks the gauge as "
                f"{state}."
            )
            yield Doubt(Code.HIDDEN_EXTREME, text)


def apply_qualifiers(
    times: Times, values: Array, qualifiers: Qualifiers, are_flows: bool
) -> list[str]:
    """Change the values in place as their qualifiers ask, and return the notes and doubts."""
    notes: list[str] = []
    without_flow = np.isnan(values) & qualifiers.among(_ZERO_FLOW)
    if are_flows and without_flow.any():
        values[without_flow] = 0.0
        count = counted(int(without_flow.sum()), "empty value")
        notes.append(f"{count} marked as zero flow, and read as 0.")
    notes += _hidden_extremes(times, np.isnan(values), qualifiers)
    notes += reject(values, qualifiers.among(_TEST), "marked as a test of the gauge")
    notes += flagged(values, qualifiers.among(_BOUNDS), "censored (code < or >)", serious=True)
    for meaning, words in _DOUBTED.items():
        notes += flagged(values, qualifiers.among(words), meaning)
    return notes
