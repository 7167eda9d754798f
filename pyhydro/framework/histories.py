"""From a face's options about historical floods to the calls of `with_history`."""

import math
import re
from typing import NamedTuple

from pyhydro.base.errors import DataError
from pyhydro.base.messages import counted
from pyhydro.base.wording import named
from pyhydro.framework.calls import Call
from pyhydro.framework.options import typed
from pyhydro.framework.options.sampling import HistoryOptions

_NUMBER = r"[-+]?(?:inf|(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)"
_YEAR = r"(?:(?P<year>-?\d+)\s*[=:]\s*)?"
_BOUNDS = re.compile(
    rf"{_YEAR}(?P<lower>{_NUMBER})(?:\s*(?:-|–|to)\s*(?P<upper>{_NUMBER}))?", re.IGNORECASE
)
_AT_LEAST = re.compile(rf"{_YEAR}(?:>=?|≥)\s*(?P<lower>{_NUMBER})", re.IGNORECASE)
#: A comma that a zero follows, as in 130,000, parts no two numbers.
_THOUSANDS = re.compile(r"\d,0\d\d(?!\d)")
_FORM = "950,1887=1100-1300,1902=900-inf"


class _TypedFlood(NamedTuple):
    year: int | None
    #: A flow, or its two bounds.
    flow: float | tuple[float, float]


def _parts(text: str, name: str) -> list[str]:
    """Return what stands between the commas, and refuse a comma that marks thousands."""
    if _THOUSANDS.search(text):
        raise DataError(
            f"{named(name)} parts its numbers with commas, so write {text!r} without those that "
            "mark thousands"
        )
    return text.split(",")


def _numbers(texts: list[str] | None, name: str) -> list[float]:
    parts = [part for text in texts or () for part in _parts(text, name)]
    return typed.each(parts, name, float, "1850" if name == "historical_since" else "950")


def _flood(text: str) -> _TypedFlood:
    """Return the flood that is typed as "950", "1887=1100-1300" or "1902=>900"."""
    at_least = _AT_LEAST.fullmatch(text)
    match = at_least or _BOUNDS.fullmatch(text.replace("..", " to "))
    if not match:
        raise ValueError(text)
    year = None if match["year"] is None else int(match["year"])
    lower = float(match["lower"])
    if at_least:
        return _TypedFlood(year, (lower, math.inf))
    return _TypedFlood(year, lower if match["upper"] is None else (lower, float(match["upper"])))


def _floods(text: str) -> list[_TypedFlood]:
    name = "historical_floods"
    parts = [part for part in _parts(text, name) if part.strip().lower() != "none"]
    return typed.each(parts, name, _flood, _FORM)


def _undated_floods(lists: list[list[_TypedFlood]], periods: int) -> list[list[object]]:
    """Return, for each period in the order given, the floods that came without their years."""
    undated: list[list[object]] = [
        [flood.flow for flood in floods if flood.year is None] for floods in lists
    ]
    if not any(undated):
        return [[] for _ in range(periods)]
    if periods == 1:
        return [[flow for flows in undated for flow in flows]]
    if len(undated) != periods:
        raise DataError(
            f"with {periods} historical periods, {named('historical_floods')} must say which one "
            "each flood is in; give each flood its year, as in 1887=1100"
        )
    return undated


def history_calls(history: HistoryOptions) -> list[Call]:
    """Return a call of `with_history` for each period, from the latest."""
    starts = _numbers(history.historical_since, "historical_since")
    thresholds = _numbers(history.historical_threshold, "historical_threshold")
    texts = history.historical_floods or []
    # A flag that is repeated word for word counts once, unless each is of its own period.
    texts = texts if len(starts) > 1 else list(dict.fromkeys(texts))
    lists = [_floods(text) for text in texts]
    if not (starts or thresholds or lists):
        return []
    both = f"{named('historical_since')} and {named('historical_threshold')}"
    if not (starts and thresholds):
        raise DataError(f"a history needs both {both}")
    if len(starts) != len(thresholds):
        raise DataError(
            f"{both} go in pairs, one for each period; here are {counted(len(starts), 'year')} "
            f"and {counted(len(thresholds), 'threshold')}"
        )
    pairs = ((each.year, each.flow) for floods in lists for each in floods if each.year is not None)
    dated = typed.by_key(pairs, "historical_floods", "give each year one flood")
    periods = zip(starts, thresholds, _undated_floods(lists, len(starts)), strict=True)
    calls = []
    for since, threshold, undated in sorted(periods, key=lambda period: -period[0]):
        period = {"since": int(since) if since.is_integer() else since, "threshold": threshold}
        # The earliest period takes the dated floods that are left, and says which lie before it.
        years = [year for year in dated if year >= since or since == min(starts)]
        floods: list[object] = [{year: dated.pop(year) for year in years}] if years else []
        if undated or not floods:
            floods.append(undated if lists else None)
        calls += [Call("with_history", period | {"floods": each}) for each in floods]
    return calls
