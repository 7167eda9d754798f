"""The units of rain other than mm, where a title or a row of units gives one."""

import re
from collections.abc import Iterable

from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt, Remedy
from pyhydro.base.wording import option
from pyhydro.reading.reading import Reading
from pyhydro.records.time.dates import plain_text

_RATE = r"(?:mm|in|inch(?:es)?)(?: ?/ ?| per )h(?:r|our)?|l/s/ha"
RAIN_UNIT = re.compile(rf"{_RATE}|inch(?:es)?|in", re.IGNORECASE)
#: One that follows a number is that number's, and a bare "in" is a unit only in brackets.
_IN_A_TITLE = re.compile(rf"(?<!\d )\b(?:{_RATE}|inch(?:es)?|(?<=[(\[])in(?=\.?[)\]]))\b")
_OF_RAIN = re.compile(r"rain|precip|depth|intensi|pluie|niederschlag|\bunits?\b")
_FRACTION = re.compile(r"tenths|hundredths|thousandths")


def _spelt(unit: str) -> str:
    """Return an inch, or a rate for each hour, in its usual spelling."""
    if unit.startswith("l"):
        return unit
    length = "mm" if unit.startswith("mm") else "in"
    return f"{length}/h" if re.search("/| per ", unit) else length


def unit_in_titles(titles: Iterable[str], reading: Reading) -> str | None:
    """Return the unit of rain that the titles give, and doubt any that is not plainly the one."""
    of_rain = [text for title in titles if _OF_RAIN.search(text := plain_text(title))]
    giving = [text for text in of_rain if _IN_A_TITLE.search(text)]
    units = {_spelt(unit) for text in giving for unit in _IN_A_TITLE.findall(text)}
    if not units:
        return None
    has_other = any(re.search(r"(?<!\d )\bmm\b(?! ?/| per)", text) for text in of_rain)
    if len(units) > 1 or has_other or any(map(_FRACTION.search, giving)):
        text = (
            f"The values have no unit of their own, and a title says {giving[0][:60]!r}; give "
            f"their unit with {option('unit')}, and any factor with {option('value_scale')}."
        )
        reading.warn(Doubt(Code.UNKNOWN_UNIT, text, Remedy("unit")))
        return None
    (unit,) = units
    reading.note(f"The unit, {unit}, was taken from a title.")
    return unit
