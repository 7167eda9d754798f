"""The floods of a history, each known exactly or between two bounds, and perhaps by its year."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

import numpy as np

from pyhydro.base.arguments import Numbers, floats, vector
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt
from pyhydro.base.errors import DataError
from pyhydro.base.messages import figure, listed
from pyhydro.base.wording import either
from pyhydro.records.time import years_in

if TYPE_CHECKING:
    import pandas as pd

#: A flow, or the lower and upper bounds of one.
FloodLike: TypeAlias = float | tuple[float, float]
FloodsLike: TypeAlias = Numbers | Sequence[FloodLike] | Mapping[int, FloodLike]
_NAME = "the historical floods"
#: A flood that was typed again may have been rounded by this share of itself.
_ROUNDING = 0.01
#: A flow that could be a year is doubted if it is so many times every other flood.
_FAR_ABOVE = 2


class Flood(NamedTuple):
    """One flood. Its two bounds are equal if it is exact, and NaN if it has no discharge."""

    year: int | None
    lower: float
    upper: float

    @property
    def is_exact(self) -> bool:
        """Whether its discharge is known."""
        return self.lower == self.upper

    def may_be(self, flow: float) -> bool:
        """Return whether this could be a flood of that flow, allowing for rounding."""
        margin = _ROUNDING * abs(flow)
        return self.lower - margin <= flow <= self.upper + margin

    def in_words(self) -> str:
        """Return its year and its flow, as in "1918 (70000 to 90000)"."""
        flow = figure(self.lower, 6)
        if np.isnan(self.lower):
            flow = "no discharge"
        elif self.upper == np.inf:
            flow = f"at least {flow}"
        elif self.lower == -np.inf:
            flow = f"at most {figure(self.upper, 6)}"
        elif not self.is_exact:
            flow += f" to {figure(self.upper, 6)}"
        return flow if self.year is None else f"{self.year} ({flow})"


def floods_in_words(floods: Iterable[Flood]) -> str:
    """Return a list of floods for a message."""
    return listed(flood.in_words() for flood in floods)


def dated_floods(series: pd.Series | None) -> list[Flood]:
    """Return the floods of a series in the order of their years, or none if it has no years."""
    if series is None or (years := years_in(series.index, any_era=True)) is None:
        return []
    flows = series.tolist()
    return sorted(map(Flood, years.tolist(), flows, flows), key=lambda flood: flood.year or 0)


def _checked_flood(year: int | None, given: Any) -> Flood:
    """Return the flood of a flow, or of a pair of bounds of which one may be infinite."""
    which = "a historical flood" if year is None else f"the historical flood of {year}"
    bounds = floats(given, _NAME)
    if bounds.shape not in ((), (2,)):
        raise DataError(f"{which} is a flow, or a lower and an upper bound; not {given!r:.40}")
    lower, upper = np.broadcast_to(bounds, 2).tolist()
    if np.isnan(bounds).any() or (np.isinf(lower) and np.isinf(upper)):
        example = either("(threshold, inf)", "THRESHOLD-inf")
        raise DataError(
            f"{which} has no value; if it is known only to have reached the threshold, give it as "
            f"{example}"
        )
    if lower > upper:
        raise DataError(f"{which} has its lower bound, {lower:g}, above its upper one, {upper:g}")
    return Flood(year, lower, upper)


def checked_floods(given: Any) -> tuple[Flood, ...]:
    """Return the floods of a list, a mapping from year to flood, or a Series."""
    import pandas as pd

    years = None
    if isinstance(given, Mapping):
        given = pd.Series(list(given.values()), list(given), dtype=object)
        if len(given) and years_in(given.index, any_era=True) is None:
            raise DataError(f"the keys of {_NAME} must be years, unlike {listed(given.index)}")
    if isinstance(given, pd.Series):
        years = years_in(given.index, any_era=True)
    elif not isinstance(given, list | tuple):
        given = given if np.ndim(given) == 2 else vector(given, _NAME)
    every_year = [None] * len(given) if years is None else years.tolist()
    return tuple(map(_checked_flood, every_year, given))


def lacking(candidates: Iterable[Flood], known: Sequence[Flood]) -> list[Flood]:
    """Return those of some exact, dated floods that are not among the known ones.

    A known flood without a year stands for one candidate of its size.
    """
    known_years = {flood.year for flood in known}
    undated = [flood for flood in known if flood.year is None]
    absent = []
    for candidate in candidates:
        if candidate.year in known_years:
            continue
        alike = next((flood for flood in undated if flood.may_be(candidate.lower)), None)
        if alike is None:
            absent.append(candidate)
        else:
            undated.remove(alike)
    return absent


def years_as_flows(
    undated: Sequence[Flood], years: range, threshold: float, largest_other: float
) -> Iterator[Doubt]:
    """Yield a doubt if floods without a year seem to have one in place of a flow or a bound.

    A pair whose first number is one of these `years`, and far under the threshold, is refused.
    """
    suspects = [each for each in undated if each.lower.is_integer() and int(each.lower) in years]
    if not suspects:
        return
    example = f"{suspects[0].lower:.0f}"
    advice = "write " + either(f"{{{example}: flow}}", f"{example}=FLOW")
    pairs = [flood for flood in suspects if np.isfinite(flood.upper) and not flood.is_exact]
    if misread := [flood for flood in pairs if _FAR_ABOVE * flood.lower < threshold]:
        raise DataError(
            f"the historical floods {floods_in_words(misread)} have a year where a lower bound "
            f"should be; to give a flood its year, {advice}"
        )
    others = (flood.lower for flood in undated if flood not in suspects)
    largest = max(largest_other, threshold, *others)
    doubted = [flood for flood in suspects if flood.lower > _FAR_ABOVE * largest or flood in pairs]
    if doubted:
        text = (
            f"the historical floods {floods_in_words(doubted)} are taken as flows, but look like "
            f"years of the period; if so, {advice}"
        )
        yield Doubt(Code.DOUBTFUL_HISTORY, text)


def repeated_floods(undated: Iterable[Flood], dated: Sequence[Flood]) -> Iterator[Doubt]:
    """Yield a doubt if a flood without a year has the very size of one that has its year."""
    sizes = {(flood.lower, flood.upper) for flood in undated}
    if repeated := [flood for flood in dated if (flood.lower, flood.upper) in sizes]:
        text = (
            f"a historical flood without a year has the size of that of {floods_in_words(repeated)}"
            ", and counts as another; if they are one flood, give it once"
        )
        yield Doubt(Code.DOUBTFUL_HISTORY, text)
