"""Where sites are: the columns that say so, and whether they hold degrees, metres or km."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from pyhydro.base.arguments import Array
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt, Remedy
from pyhydro.base.errors import DataError
from pyhydro.base.messages import figure
from pyhydro.base.wording import ambiguous, option
from pyhydro.records.time.dates import plain_text

KINDS = ("degrees", "m", "km")
#: Feet are known only from a heading.
_IN_A_KM = {"km": 1, "m": 1000, "ft": 1000 / 0.3048}
#: No river is gauged further south, and no map in km is wider.
_SOUTHMOST = -60
_WIDEST = 20_000
#: A corner is at the origin if it lies within this share of the network's extent.
_NEAR_ORIGIN = 0.15
#: The words for east and for north: those of degrees, and those of a map.
_GEOGRAPHIC = (
    r"lon|long|lng|longitud[eo]?|longitudine|laenge|lange",
    r"lat|latitud[eo]?|latitudine|breite",
)
_PROJECTED = r"x|east|easting|este|rechtswert", r"y|north|northing|norte|hochwert"
_ANGLE = re.compile(
    r"(?P<before>[NSEWO+-])? ?(?P<degrees>\d{1,3}(?:[.,]\d+)?) ?[°º:d ]? ?"
    r"(?:(?<!\d)(?P<minutes>[0-5]?\d(?:[.,]\d+)?) ?['′’: ]? ?"
    r"(?:(?<!\d)(?P<seconds>[0-5]?\d(?:[.,]\d+)?) ?(?:\"|″|''|”)?)?)? ?(?P<after>[NSEWO])?",
    re.IGNORECASE,
)


class CoordinateColumns(NamedTuple):
    """The headings of the two columns that place the sites."""

    east: Any
    north: Any


def _words(heading: Any) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", str(heading))
    return re.findall(r"[^\W_]+", plain_text(re.sub(r"[(\[].*", "", spaced)))


def _by_other_words(headings: Sequence[Any], form: str) -> dict[tuple[str, ...], Any]:
    """Return each heading that has such a word, by the words that go with it."""
    found: dict[tuple[str, ...], Any] = {}
    for heading in headings:
        words = _words(heading)
        others = tuple(word for word in words if not re.fullmatch(form, word))
        if len(others) == len(words) - 1:
            found.setdefault(others, heading)
    return found


def coordinate_pairs(headings: Sequence[Any]) -> list[CoordinateColumns]:
    """Return the pairs of headings that differ only as east and north do, the plainest first."""
    ranked = []
    for is_projected, (of_east, of_north) in enumerate((_GEOGRAPHIC, _PROJECTED)):
        norths = _by_other_words(headings, of_north)
        for others, east in _by_other_words(headings, of_east).items():
            if others in norths:
                # The USGS's decimal degrees stand beside its packed degrees, minutes and seconds.
                is_qualified = bool(others) and "dec" not in others
                ranked.append(((is_qualified, is_projected), east, norths[others]))
    ranked.sort(key=lambda each: each[0])
    return [CoordinateColumns(east, north) for _, east, north in ranked]


def coordinates_among(headings: Sequence[Any]) -> CoordinateColumns | None:
    """Return the headings of the longitude and latitude, or else of x and y, if there are any."""
    return next(iter(coordinate_pairs(headings)), None)


def is_geographic(columns: CoordinateColumns) -> bool:
    """Return whether the headings say longitude and latitude."""
    return any(re.fullmatch(_GEOGRAPHIC[1], word) for word in _words(columns.north))


def degrees_in(text: str) -> float | None:
    """Return the decimal degrees in a text such as 46.5N or 87°10'30"W, or else None."""
    if not (angle := _ANGLE.fullmatch(text.strip())) or (angle["before"] and angle["after"]):
        return None
    side = (angle["before"] or angle["after"] or "N").upper()
    # O is east in German, and west in French and Spanish.
    if side == "O":
        return None
    parts = (angle[part] or "0" for part in ("degrees", "minutes", "seconds"))
    size = sum(float(part.replace(",", ".")) / 60**place for place, part in enumerate(parts))
    return -size if side in "SW-" else size


def _kind_in_heading(heading: Any) -> str | None:
    words = re.findall(r"[^\W_]+|°", str(heading).lower())
    forms = {
        "degrees": r"deg|degrees?|°",
        "m": r"m|met(?:er|re)s",
        "km": r"km",
        "ft": r"ft|feet|ftus",
    }
    return next((kind for kind in forms if any(re.fullmatch(forms[kind], w) for w in words)), None)


def _refuse_impossible_degrees(names: Sequence[Any], positions: Array) -> None:
    east, north = positions.T
    wrong = (north > 90) | (north < _SOUTHMOST) | (np.abs(east) > 360)
    if wrong.all() and np.abs(positions).max() > 360:
        kind = "m" if np.abs(positions).max() > _WIDEST else "km"
        cause = (
            f"site {names[0]} is at latitude {figure(north[0], 7)} and longitude "
            f"{figure(east[0], 7)}, which are no decimal degrees, and may be those of a map"
        )
        raise ambiguous(cause, "coordinates", [kind])
    if wrong.any():
        at = int(wrong.argmax())
        raise DataError(
            f"site {names[at]} is at latitude {figure(north[at])} and longitude "
            f"{figure(east[at])}, where no river is; they are in decimal degrees, and may have "
            "been swapped"
        )


def unstated_kind(columns: CoordinateColumns, positions: Array) -> tuple[str, list[Doubt]]:
    """Return the kind of coordinates that the headings show, or else km, with any doubt."""
    if kind := _kind_in_heading(columns.north):
        return kind, []
    if is_geographic(columns):
        return "degrees", []
    if np.abs(positions).max(initial=0) > _WIDEST:
        raise ambiguous(
            "x and y are in km, and these look like metres (for feet, head them x (ft), y (ft))",
            "coordinates",
            ["m"],
        )
    east, north = positions.T
    if not len(east) or (np.abs(east) > 360).any() or (np.abs(north) > 90).any():
        return "km", []
    extent = float(np.ptp(positions, axis=0).max())
    corner = positions.min(axis=0)
    # A local grid in km has its corner at its origin, which in degrees lies at sea.
    if ((corner >= 0) & (corner <= _NEAR_ORIGIN * extent)).all():
        return "km", []
    cause = f"x and y could be a longitude and a latitude; as km they span only {figure(extent, 2)}"
    if np.abs(positions).min(axis=0).max() > extent:
        raise ambiguous(cause, "coordinates", ["degrees", "km"])
    remedy = Remedy("coordinates", "degrees")
    text = f"{cause}. If they are degrees give {remedy}, and if not {option('coordinates', 'km')}"
    return "km", [Doubt(Code.GUESSED_COORDINATES, text, remedy)]


def in_degrees_or_km(names: Sequence[Any], positions: Array, kind: str) -> Array:
    """Return positions of this kind, once checked, with metres converted to km."""
    if kind == "degrees":
        _refuse_impossible_degrees(names, positions)
        return positions
    kilometres = positions / _IN_A_KM[kind]
    # A map in metres may put the number of its zone before its eastings.
    if np.abs(kilometres).max(initial=0) > _WIDEST * (1 if kind == "km" else 5):
        raise DataError(
            f"a coordinate of {figure(np.abs(positions).max())} {kind} lies on no map; if they are "
            f"metres, give {option('coordinates', 'm')}"
        )
    return kilometres
