"""The units of rain other than mm, where a title or a row of units gives one."""

import re
from collections.abc import Iterable

from pyhydro.base.doubt import Note
from pyhydro.records.units import UNIT_IN_TITLE

_RATE = r"(?:mm|cm|in|inch(?:es)?)(?: ?/ ?| per )h(?:r|our)?|l/s/ha"
RAIN_UNIT = re.compile(rf"{_RATE}|inch(?:es)?|in", re.IGNORECASE)
#: One that follows a number other than a year is that number's. A bare "in" is mostly a word.
_IN_A_TITLE = re.compile(
    rf"(?:(?<!\d[- ])|(?<=\d{{4}} ))\b(?:{_RATE}|inch(?:es)?|cm|centimet(?:re|er)s)\b"
    r"|[(\[](?-i:in)\.?[)\]]|\bunits?\W+in\.?$",
    re.IGNORECASE,
)


def note_on_titles(titles: Iterable[str]) -> Note | None:
    """Return a note if a title names a unit of rain. That may not be the values' unit."""
    title = next(filter(_IN_A_TITLE.search, titles), None)
    if title is None:
        return None
    return Note(
        UNIT_IN_TITLE, f"The values have no unit of their own; a title says {title[:80]!r}."
    )
