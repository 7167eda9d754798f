"""Observations known only to lie between bounds (Brunet-Moret, 2.7)."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pyhydro.base.arguments import Array, Integers, Numbers, floats, real, vector, whole
from pyhydro.base.doubt import Doubt
from pyhydro.base.errors import DataError
from pyhydro.records.known_floods import FloodsLike


class PerceptionThreshold(NamedTuple):
    """In these years every flood that reached the threshold is known."""

    since: int
    #: It is None for a period that lasts to the record's end.
    until: int | None
    threshold: float


@dataclass(frozen=True)
class Past:
    """What a sample that was joined to its history remembers."""

    #: Each observation's year, or NaN; and the years among which those without one are shared.
    years: Array
    spare_years: Integers
    doubts: tuple[Doubt, ...]
    #: The Record of the gauged years.
    source: object
    thresholds: list[PerceptionThreshold]
    #: Returns the same history with one more period.
    with_period: Callable[[int, float, FloodsLike | None], "Censored"]


class Censored:
    """A lower and an upper bound for each observation.

    Equal bounds are an exact value. Use -inf or inf for an open side. An observation whose two
    bounds are NaN is missing.

    Examples
    --------
    >>> Censored([310, 400, -np.inf], [310, np.inf, 250])
    <Censored: 1 exact, 2 between bounds>
    """

    def __init__(self, lower: Numbers, upper: Numbers) -> None:
        low = floats(lower, "lower")
        high = floats(upper, "upper")
        if low.ndim != 1 or low.shape != high.shape:
            raise DataError(
                f"lower and upper must be two series of one length, not of shapes {low.shape} "
                f"and {high.shape}"
            )
        for wrong, cause in (
            (np.isnan(low) != np.isnan(high), "one bound is NaN; use -inf or inf for an open side"),
            (low > high, "the lower bound is above the upper one"),
            (np.isinf(low) & np.isinf(high), "neither bound is finite"),
        ):
            if wrong.any():
                raise DataError(f"at position {int(np.argmax(wrong))}, {cause}")
        self.lower: Array = low.copy()
        self.upper: Array = high.copy()
        self.notes: tuple[str, ...] = ()
        self._past: Past | None = None

    def __len__(self) -> int:
        return len(self.lower)

    def __repr__(self) -> str:
        exact = (self.lower == self.upper).sum()
        between = (self.lower < self.upper).sum()
        return f"<Censored: {exact} exact, {between} between bounds>"

    def with_history(
        self, since: int, threshold: float, floods: FloodsLike | None = None
    ) -> "Censored":
        """Return the sample of `Record.with_history` with one more historical period.

        Each period lasts until the next one starts, in whichever order they are given.

        Parameters
        ----------
        since, threshold, floods
            As in `Record.with_history`.

        Examples
        --------
        >>> import pyhydro as ph
        >>> gauged = ph.example("ocmulgee")
        >>> gauged.with_history(1800, 150).with_history(1880, 90, {1887: (90, 110)})
        <Censored: 40 exact, 110 between bounds>
        """
        if self._past is None:
            raise DataError(
                "a history needs annual maxima with their years; start from Record.with_history"
            )
        return self._past.with_period(since, threshold, floods)

    @classmethod
    def from_history(
        cls, systematic: Numbers, years: int, threshold: float, floods: Numbers = ()
    ) -> "Censored":
        """The `systematic` values, and `years` more in which only `floods` reached `threshold`."""
        gauged = vector(systematic)
        known = vector(floods, "the historical floods")
        threshold = real(threshold, "threshold")
        if not (known >= threshold).all():
            raise DataError(f"every historical flood must reach the threshold {threshold:g}")
        quiet = whole(years, "years", len(known), 10**6) - len(known)
        return cls(
            np.concatenate([gauged, known, np.full(quiet, -np.inf)]),
            np.concatenate([gauged, known, np.full(quiet, threshold)]),
        )


def with_past(sample: Censored, past: Past) -> Censored:
    sample._past = past
    return sample


def past_of(sample: Censored) -> Past | None:
    return sample._past
