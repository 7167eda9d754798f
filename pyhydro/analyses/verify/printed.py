"""Numbers as someone printed them, each with the precision of its digits."""

import math
import numbers
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np

from pyhydro.base.arguments import Array, floats
from pyhydro.base.errors import DataError
from pyhydro.base.wording import either, named
from pyhydro.reading.tables.numbers import readings_of
from pyhydro.records.description import Description
from pyhydro.records.periods import periods_needed, tail_probability

_MOST_NUMBERS = 100


class Printed(NamedTuple):
    text: str
    value: float
    #: The value of a 1 in its last significant place.
    unit: float


def _digits_of(given: object, what: str, usual_size: float | None) -> Decimal:
    """A comma before three digits may be either mark: the size of the record's values decides."""
    text = given.strip() if isinstance(given, str) else ""
    if isinstance(given, numbers.Real | Decimal) and not isinstance(given, bool):
        text = str(given) if isinstance(given, Decimal) else str(given).removesuffix(".0")
    readings = readings_of(re.sub(r"(?<=[\d.])[dD](?=[+-]?\d)", "e", text))
    found = [Decimal(reading) for reading in readings.values()]
    if not found or not math.isfinite(float(found[0])):
        raise DataError(f"{what} must be a number, as it was printed, and not {given!r:.60}")
    if "," not in text or len(found) == 1:
        return found[0]
    if not usual_size:
        raise DataError(
            f"in {what}, {text!r} may have a decimal mark or a thousands mark; use a point"
        )
    return min(found, key=lambda reading: abs(math.log(abs(float(reading)) / usual_size)))


def _place(digits: Decimal) -> int:
    return int(digits.as_tuple().exponent)


def _rounded_alike(given: list[Decimal]) -> list[int]:
    """The last significant place of each. The zeros that end a whole number may only be padding:
    they count if the other numbers have as many digits, or reach the same place."""
    bare = [digits.normalize() if _place(digits) == 0 else digits for digits in given]
    filled = [digits for digits in bare if digits]
    most = max((len(digits.as_tuple().digits) for digits in filled), default=1)
    finest = min((_place(digits) for digits in filled), default=0)
    places = []
    for printed, digits in zip(given, bare, strict=True):
        alike = max(finest, digits.adjusted() + 1 - most)
        places.append(max(_place(printed), min(_place(digits), alike)))
    return places


def _printed(given: Mapping[str, object], usual_size: float | None) -> list[Printed]:
    digits = [_digits_of(value, what, usual_size) for what, value in given.items()]
    return [
        Printed(f"{each:f}" if abs(each.adjusted()) < 12 else str(each), float(each), 10.0**place)
        for each, place in zip(digits, _rounded_alike(digits), strict=True)
    ]


def _period(key: object, description: Description) -> float:
    """A return period, or an AEP such as "1%"."""
    text = str(key).strip()
    try:
        number = float(text.removesuffix("%"))
    except ValueError:
        raise DataError(
            f"{named('levels')} are by return period, or by AEP as in 1%; not {key!r:.60}"
        ) from None
    if text.endswith("%"):
        return float(floats(periods_needed(None, number / 100, description)))
    if 0 < number < 1 and not description.counts_events:
        raise DataError(
            f"{number:g} is no return period; if it is an AEP, write {100 * number:g}%, and if it "
            f"is a probability of non-exceedance, {100 * (1 - number):g}%"
        )
    tail_probability(number, description.events_per_year)
    return number


def _pairs(given: Any, name: str) -> list[tuple[Any, Any]]:
    if not hasattr(given, "items"):
        raise DataError(f"{name} must be a dict, such as {{100: '655'}}, not {given!r:.60}")
    return list(given.items())


@dataclass(frozen=True)
class Claims:
    """The levels and parameters that are to be reproduced."""

    periods: Array
    levels: list[Printed]
    #: None, where the parameters came in order and without names.
    names: tuple[str, ...] | None
    params: list[Printed]

    @classmethod
    def of(cls, levels: Any, params: Any, description: Description, usual_size: float) -> "Claims":
        by_key = [] if levels is None else _pairs(levels, "levels")
        by_period = {_period(key, description): value for key, value in by_key}
        if len(by_period) < len(by_key):
            raise DataError(f"{named('levels')} gives one return period twice")
        periods = sorted(by_period)
        of_levels = {f"the level for {period!r} years": by_period[period] for period in periods}
        names = None
        if (
            isinstance(params, Iterable)
            and not hasattr(params, "items")
            and not isinstance(params, str)
        ):
            by_name = list(enumerate(params, 1))
        else:
            by_name = [] if params is None else _pairs(params, "params")
            names = tuple(str(name) for name, _ in by_name)
        if not 0 < len(periods) + len(by_name) <= _MOST_NUMBERS:
            example = either("{10: '412', 100: '655'}", "10=412,100=655")
            raise DataError(
                f"give 1 to {_MOST_NUMBERS} numbers to check: {named('levels')}, such as "
                f"{example}, or {named('params')}"
            )
        # Parameters differ in size and in kind, so none says how another was rounded.
        printed = [_printed({f"the parameter {name}": value}, None)[0] for name, value in by_name]
        return cls(np.array(periods), _printed(of_levels, usual_size), names, printed)

    @property
    def printed(self) -> list[Printed]:
        return [*self.levels, *self.params]

    @property
    def values(self) -> Array:
        return np.array([number.value for number in self.printed])

    @property
    def rounding(self) -> Array:
        """How far a value may lie and still print so. Digits past the sixth are not compared."""
        half_units = np.array([number.unit / 2 for number in self.printed])
        return np.asarray(np.maximum(half_units * (1 + 1e-9), 1e-6 * np.abs(self.values)))
