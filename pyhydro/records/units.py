"""Units. A record's unit is a label, whose meaning pint works out when some work needs it.

pint takes half a second to start. So the few units that agencies use are known here without it,
under all the names that their headers give them; a test holds that table to pint's opinion.
"""

from __future__ import annotations

import re
import unicodedata
from enum import Enum, auto
from functools import cache, lru_cache
from typing import TYPE_CHECKING, Any, NamedTuple

from pyhydro.records.time.dates import plain_text

if TYPE_CHECKING:
    import pint


class Measure(Enum):
    FLOW = auto()
    #: A depth for each unit of time. A flux of mass counts as one of water.
    INTENSITY = auto()
    #: A length in millimetres or inches, as rain is.
    DEPTH = auto()
    #: A length in any larger unit, as a water level is.
    STAGE = auto()
    TEMPERATURE = auto()
    OTHER = auto()
    UNKNOWN = auto()


class Usual(NamedTuple):
    measure: Measure
    #: The ways in which headers write the unit, in lower case.
    written: str


USUAL = {
    "m3/s": Usual(
        Measure.FLOW,
        r"m(?:\^|\*\*)?[3\ufffd][ ./_]?(?:per[ _])?s(?:ec)?(?:\^?[-−]1)?|cms|cumecs?"
        r"|cubic met(?:er|re)s per second",
    ),
    "ft3/s": Usual(Measure.FLOW, r"ft\^?3[ ./_]?s(?:ec)?(?:\^?[-−]1)?|cfs|cubic feet per second"),
    "l/s": Usual(Measure.FLOW, r"l[/_]?s|l[ .]s[-−]1|lps"),
    "ML/day": Usual(Measure.FLOW, r"ml[/_ ](?:per )?d(?:ay)?|megalitres per day"),
    "mm/day": Usual(Measure.INTENSITY, r"mm[/_]d(?:ay)?|mm d(?:ay)?[-−]1"),
    "mm": Usual(Measure.DEPTH, r"mm|millimet(?:er|re)s?"),
    "cm": Usual(Measure.STAGE, r"cm"),
    "m": Usual(Measure.STAGE, r"m|met(?:er|re)s"),
    "ft": Usual(Measure.STAGE, r"ft|feet"),
}
#: The code of a reader's note that a title names a unit, which the values were not given.
UNIT_IN_TITLE = "unit_in_title"
#: The millimetres in each unit that rain is gauged in.
RAIN_UNITS = {"mm": 1.0, "in": 25.4}
_GAUGE_LENGTHS = {"micrometer", "millimeter", "centimeter", "decimeter", "meter", "inch", "foot"}
#: Names that pint lacks, or takes for something else.
_DEFINITIONS = (
    "cubic_foot_per_second = foot ** 3 / second = cfs = cusec",
    "cubic_meter_per_second = meter ** 3 / second = cms = cumec",
    "million_gallons_per_day = 1e6 * gallon / day = mgd",
    "@alias day = j = jour = tag = Tag = dia = día = giorno = dag",
    "@alias hour = heure = std = Std = hora = ora = uur",
)
#: Each group is named for its unit's place in the table.
_ANY_USUAL = re.compile("|".join(f"(?P<u{i}>{u.written})" for i, u in enumerate(USUAL.values())))
_DEGREES = re.compile(r"(?:°|º|deg(?:rees?)?[ _]?)?(?:([CF])|(celsius|fahrenheit))", re.IGNORECASE)
#: The names of datums, without their full stops.
_DATUM = (
    r"(?:am?sl|a?od|ahd|msl|n[ag]vd|cgvd|ngf|nap|nhn|nn|ü|s[nl]m|cd\b|m[lh]+w|pnp|rl\b|taw|ign|npm"
    r"|[oö]h\b)"
)
#: A height, as in "m AOD", "ft NAVD88" or "masl". Millimetres need a datum's name, since rain is
#: in "mm gauge" too.
_ABOVE_DATUM = re.compile(
    rf"(?:(?:c?m|ft|feet|met(?:er|re)s?)[ _(\[+,]*(?:{_DATUM}|above|gau?ge|local)"
    rf"|mm[ _(\[+,]*(?:{_DATUM}|above[\w ]*?[ _](?:{_DATUM}|sea|datum|zero)))[-\w ()\]]*",
    re.IGNORECASE,
)
#: A number, or a name with a small power. pint never sees an expression, which could run for ever.
_FACTOR = re.compile(
    r"(?:(?P<number>\d{1,9}(?:\.\d{1,9})?)|(?P<name>[^\W\d_]{1,30}))"
    r"(?:(?:\^|\*\*)?(?P<power>[-+]?\d))?(?![\d^]|\*\*)|[\s.*·×_()]|-(?=[a-z])"
)
#: A unit is sought in so many characters at the end of a name, which may be as long as a line.
_LONGEST_ENDING = 200
_PER_SOMETHING = re.compile(r"/|\bper\b|[^\W\d](?:\^|\*\*)?[-−⁻][1¹]")


@lru_cache(maxsize=256)
def spell_unit(text: str) -> str | None:
    """The usual spelling of a usual unit."""
    match = _ANY_USUAL.fullmatch(plain_text(text).strip())
    return list(USUAL)[int(str(match.lastgroup)[1:])] if match else None


@lru_cache(maxsize=256)
def find_unit(name: str, known: bool = False) -> str | None:
    """The unit in a column's name. Unless `known`, any text in brackets is taken as one."""
    name = name[-_LONGEST_ENDING:]
    name = name.replace("（", "(").replace("）", ")").replace("［", "[").replace("］", "]")
    if bracketed := re.search(r"[(\[]\s*(?:(?:en|in) )?([^()\[\]]+)[)\]]\s*$", name):
        return spell_unit(bracketed[1]) or (None if known else bracketed[1].strip())
    endings = (name[match.end() :] for match in re.finditer(r"[ _,]", name))
    return next(filter(None, map(spell_unit, endings)), None if len(name) < 3 else spell_unit(name))


def usual_measure(unit: str | None) -> Measure:
    """For the readers, which ask this of every heading and must not wait for pint."""
    return USUAL[unit].measure if unit in USUAL else Measure.UNKNOWN


@cache
def _registry() -> pint.UnitRegistry[Any]:
    import pint

    registry: pint.UnitRegistry[Any] = pint.UnitRegistry()
    for definition in _DEFINITIONS:
        registry.define(definition)
    return registry


def _product(text: str) -> pint.Quantity[Any] | None:
    import pint

    registry = _registry()
    product = registry.Quantity(1.0)
    at = 0
    while at < len(text):
        if not (factor := _FACTOR.match(text, at)):
            return None
        power = int(factor["power"] or 1)
        try:
            if factor["name"]:
                product = product * registry.Quantity(1.0, factor["name"]) ** power
            elif factor["number"]:
                product = product * float(factor["number"]) ** power
        except (pint.PintError, ValueError, ZeroDivisionError):
            return None
        at = factor.end()
    return product if product.magnitude else None


@lru_cache(maxsize=256)
def parsed(unit: str) -> pint.Quantity[Any] | None:
    """One of the unit, as CF, UDUNITS or a person writes it; None if it cannot be parsed."""
    text = unicodedata.normalize("NFKC", spell_unit(unit) or unit).replace("−", "-").strip()
    if degrees := _DEGREES.fullmatch(text):
        return _registry().Quantity(1.0, "deg" + (degrees[1] or degrees[2])[0].upper())
    if text.isupper() and len(text) > 1:
        text = text.lower()
    above, *below = map(_product, re.split(r"/|\bper\b", text[:80]))
    for divisor in below:
        above = None if above is None or divisor is None else above / divisor
    if above is not None and above.check("[mass] / [length] ** 2 / [time]"):
        # A kilogram of water on a square metre is a millimetre deep.
        above = (above * _registry().Quantity(1.0, "mm * m ** 2 / kg")).to("mm / s")
    return above


def parsed_measure(unit: str) -> Measure:
    if _ABOVE_DATUM.fullmatch(unit.strip().replace(".", "")):
        return Measure.STAGE
    one = parsed(unit)
    if one is None:
        return Measure.UNKNOWN
    if one.check("[length]"):
        small = one.m_as("mm") < 9 or one.units == _registry().inch
        return Measure.DEPTH if small else Measure.STAGE
    for dimensions, measure in (
        ("[length] ** 3 / [time]", Measure.FLOW),
        ("[length] / [time]", Measure.INTENSITY),
        ("[temperature]", Measure.TEMPERATURE),
    ):
        if one.check(dimensions):
            return measure
    return Measure.OTHER


def measure_of(unit: str | None) -> Measure:
    if not unit:
        return Measure.UNKNOWN
    return USUAL[unit].measure if unit in USUAL else parsed_measure(unit)


def is_rain(unit: str | None) -> bool:
    return measure_of(unit) in (Measure.DEPTH, Measure.INTENSITY)


def millimetres_in(length: str) -> float:
    """Return how many millimetres a unit of length holds."""
    if length in RAIN_UNITS:
        return RAIN_UNITS[length]
    one = parsed(length)
    assert one is not None
    return float(one.m_as("mm"))


def has_gauge_lengths(unit: str) -> bool:
    """Return whether every length in a unit, areas and volumes aside, is one that gauges use.

    pint takes many words for lengths, such as "AM" for attometres and "points" for a printer's.
    """
    if unit in USUAL:
        return True
    one = parsed(unit)
    names = [] if one is None else [name for name, power in one.unit_items() if power == 1]
    lengths = {name for name in names if _registry().Quantity(1, name).check("[length]")}
    return lengths <= _GAUGE_LENGTHS


def is_unknown_rate(unit: str | None) -> bool:
    """Whether the unit is per something, perhaps time, and cannot be parsed."""
    return bool(unit and _PER_SOMETHING.search(unit) and measure_of(unit) is Measure.UNKNOWN)


class Total(NamedTuple):
    """How to add up values in some unit."""

    unit: str | None
    #: For a rate, a day's total over its mean. None for amounts, which are simply added.
    per_day: float | None = None


def _usual_name(unit: str, one: pint.Quantity[Any]) -> str:
    for name in USUAL:
        other = parsed(name)
        assert other is not None
        if one.is_compatible_with(other) and abs((one / other).m_as("") - 1) < 1e-12:
            return name
    return unit


def total_of(unit: str | None) -> Total:
    if not unit or usual_measure(unit) in (Measure.DEPTH, Measure.STAGE):
        return Total(unit)
    one = parsed(unit)
    if one is None or one.dimensionality.get("[time]") != -1:
        return Total(unit)
    registry = _registry()
    if one.check("[length] / [time]"):
        plain = (name for name, power in one.unit_items() if power == 1)
        lengths = (name for name in plain if registry.Quantity(1, name).check("[length]"))
        length = registry.Unit(next(lengths, "mm"))
        return Total(f"{length:~}", float(f"{(one * registry.day).m_as(length):.15g}"))
    name = _usual_name(unit, one)
    return Total("ML" if name == "ML/day" else f"{name} × day", 1.0)
