"""Units, as headers spell them. Values are never converted."""

import re

from pyhydro.records.time.dates import plain_text

_SPELLINGS = {
    "m3/s": r"m(?:\^|\*\*)?[3\ufffd][ ./_]?(?:per[ _])?s(?:ec)?(?:\^?[-−]1)?|cms|cumecs?"
    r"|cubic met(?:er|re)s per second",
    "ft3/s": r"ft\^?3[ ./_]?s(?:ec)?(?:\^?[-−]1)?|cfs|cubic feet per second",
    "l/s": r"l[/_]?s|l[ .]s[-−]1|lps",
    "ML/day": r"ml[/_ ](?:per )?d(?:ay)?|megalitres per day",
    "mm/day": r"mm[/_]d(?:ay)?|mm d(?:ay)?[-−]1",
    "mm": r"mm|millimet(?:er|re)s?",
    "cm": r"cm",
    "m": r"m|met(?:er|re)s",
    "ft": r"ft|feet",
}
FLOW_UNITS = ("m3/s", "ft3/s", "l/s", "ML/day")
LEVEL_UNITS = ("m", "cm", "ft")


def spell_unit(text: str) -> str | None:
    """The usual spelling of a known unit."""
    tidy = plain_text(text).strip()
    return next((unit for unit, form in _SPELLINGS.items() if re.fullmatch(form, tidy)), None)


def find_unit(name: str, known: bool = False) -> str | None:
    """The unit in a column's name. Unless `known`, any text in brackets is taken as one."""
    if bracketed := re.search(r"[(\[]\s*(?:(?:en|in) )?([^()\[\]]+)[)\]]\s*$", name):
        return spell_unit(bracketed[1]) or (None if known else bracketed[1].strip())
    endings = (name[match.end() :] for match in re.finditer(r"[ _,]", name))
    return next(filter(None, map(spell_unit, endings)), None if len(name) < 3 else spell_unit(name))
