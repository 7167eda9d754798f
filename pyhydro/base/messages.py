"""The wording of messages, and the raising and collecting of warnings."""

import os
import re
import sys
import traceback
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

import numpy as np

from pyhydro.base.doubt import Doubt
from pyhydro.base.errors import FitWarning

_Label = TypeVar("_Label")
_PACKAGE = os.path.dirname(os.path.dirname(__file__)) + os.sep
_CONTROLS = re.compile(
    r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)
#: The doubts of the innermost `collected` block of this thread, as keys; or None outside any.
_COLLECTING: ContextVar[dict[Doubt, None] | None] = ContextVar("collecting", default=None)


def printable(text: str) -> str:
    """Without the characters that a terminal obeys, or that XML forbids."""
    return _CONTROLS.sub("\ufffd", text)


def figure(value: float, digits: int = 5) -> str:
    """Significant digits for a sentence, without an exponent at the sizes that flows have."""
    text = f"{value:.{digits}g}"
    return f"{float(text):.0f}" if 1 <= abs(value) < 1e12 and "e" in text else text


def in_unit(amount: str, unit: str | None) -> str:
    """A unit that starts with a number, such as 1000 ft3/s, must not run into the amount."""
    if not unit:
        return amount
    return f"{amount} × {unit}" if unit[0].isdigit() else f"{amount} {unit}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def with_article(phrase: str) -> str:
    """Return a phrase that starts with a number under 1,000 after "a" or "an", as it is spoken."""
    return f"{'an' if re.match(r'8|1[18](?![0-9])', phrase) else 'a'} {phrase}"


def listed(items: Iterable[object], most: int = 8) -> str:
    texts = [str(item) for item in items]
    return ", ".join(texts[:most]) + (f" and {len(texts) - most} more" if len(texts) > most else "")


def if_shared(labels: Iterable[_Label]) -> _Label | None:
    """Return the label that they all have, or None if any differs or lacks one."""
    distinct = set(labels)
    return distinct.pop() if len(distinct) == 1 else None


def listed_by_year(values: Iterable[tuple[object, float]]) -> str:
    """From pairs of a year and its value, as in "1962 (420), 1966 (380)"."""
    return listed(f"{year} ({figure(value)})" for year, value in values)


def spans(years: Iterable[int]) -> str:
    """Return the years as runs, such as "1950 to 1953, 1960"."""
    ordered = np.array(sorted(years))
    runs = np.split(ordered, np.flatnonzero(np.diff(ordered) > 1) + 1)
    return listed((f"{r[0]} to {r[-1]}" if len(r) > 1 else r[0] for r in runs), 12)


def warn(doubt: Doubt) -> None:
    """Raise a FitWarning that points at the caller's own line, unless doubts are `collected`."""
    if (collecting := _COLLECTING.get()) is not None:
        collecting[doubt] = None
        return
    frames = enumerate(traceback.walk_stack(sys._getframe()), 1)
    outermost = max(n for n, (frame, _) in frames if frame.f_code.co_filename.startswith(_PACKAGE))
    # numpy's errstate wraps many of the public functions.
    caller = sys._getframe(outermost - 1).f_back
    wrapped = caller is not None and caller.f_globals.get("__name__", "").startswith("numpy.")
    warnings.warn(FitWarning(doubt), stacklevel=outermost + 1 + wrapped)


def warn_of(doubts: Iterable[Doubt]) -> None:
    for doubt in doubts:
        warn(doubt)


@contextmanager
def collected() -> Iterator[list[Doubt]]:
    """Yield a list that has each doubt raised inside, once the block has ended.

    They are raised as no warning. Other threads are not affected, but for the workers of
    `run_blocks`, whose doubts are those of the thread that started them.
    """
    doubts: list[Doubt] = []
    raised: dict[Doubt, None] = {}
    token = _COLLECTING.set(raised)
    try:
        yield doubts
    finally:
        _COLLECTING.reset(token)
        doubts += raised
