"""What the heading of a column says that it holds."""

import re
from collections.abc import Sequence
from enum import StrEnum, auto
from functools import lru_cache

from pyhydro.records.time import dates
from pyhydro.records.units import Measure, find_unit, usual_measure

#: The headings whose meanings are remembered: more than the columns that a table may have.
_REMEMBERED = 32_768


class Role(StrEnum):
    """What a column is for."""

    VALUE = auto()
    STATION = auto()
    #: One of several columns that together name a station.
    PART_OF_KEY = auto()
    DATE = auto()
    #: A number that stands for a time, such as a spreadsheet's serial or a decimal year.
    STAMP = auto()
    TIME = auto()
    YEAR = auto()
    MONTH = auto()
    DAY = auto()
    HOUR = auto()
    MINUTE = auto()
    #: It looks like time, and cannot be read as such.
    UNREAD = auto()
    COUNTER = auto()
    FLAG = auto()
    EMPTY = auto()
    TEXT = auto()


TIME_ROLES = frozenset(
    {Role.DATE, Role.STAMP, Role.TIME, Role.YEAR, Role.MONTH, Role.DAY, Role.HOUR, Role.MINUTE}
)
_BY_NAME = {
    Role.YEAR: r"(?:(?:water|hydro\w*|calendar|climat\w*|flood) ?)?(?:years?|yr)|wy|yyyy|yy|ans?"
    r"|annees?(?: hydro\w*)?|ann?o|jahr|jaar|rok",
    Role.MONTH: r"months?|mnth|mth|mon?|mm|mois|mes|mese|monat",
    Role.DAY: r"days?|dd|jours?|jj|dia|giorno|tag|doy|day of year|julian day",
    Role.HOUR: r"hours?|hr|hh|heures?|stunde",
    Role.MINUTE: r"minutes?",
    Role.STATION: r"(?:(?:code|no|n|num\w*|id|nom|name) (?:de (?:la )?|du )?)?"
    r"(?:station|site|stn|gauge|gage|poste|estacion|estacao|stazione|stacja|messstelle|grdc)"
    r"(?: ?(?:no|nr|num\w*|id|code|name|nom))?|id|identifier|staid|station(?:s| )?(?:id|name)"
    r"|.*station number|river|riviere|name|nom",
    Role.COUNTER: r"|index|row|no?|nr|obs|unnamed 0|x|y",
    Role.FLAG: r"(?:.* )?(?:quality|qualite|qualification|qualifiers?|qc|flags?|code|cd|status"
    r"|statut|methode?|continuite|sym|symbol\w*|remar\w+|comments?|notes?|grade|lat|latitud\w*|lon"
    r"|longitude|no days|full month|rank|rang)",
}
_NAMES = {role: re.compile(form) for role, form in _BY_NAME.items()}
_FLOW = re.compile(
    r"flow|discharge|debit|abfluss|durchfluss|caudal|portata|vazao|^q(max|min|j|mj)?\b"
)
_LEVEL = re.compile(
    r"level|stage|height|\bht\b|hauteur|niveau|\bcote\b|wasserstand|pegel|nivel|^h\b"
)
_SUMMARY = re.compile(
    r"(?:(?:grand|overall|sub) ?)?"
    r"(?:tota(?:l\w{0,2}|ux)|(?:eind)?totaal|sum(?:me)?|somme|gesamt(?:ergebnis|summe)?|means?"
    r"|moyennes?|averages?|avg|m(?:ax|in)(?:i|im\w{1,2})?|count|mediane?|std\w{0,3})"
    r"(?![^\W_])(?: g[eé]n[eé]rale?)?",
    re.IGNORECASE,
)
_SUMMED = re.compile(
    r"(?: (?:of|all|annual|daily|flows?|floods?|peaks?|stations|sites))*", re.IGNORECASE
)
_WATERCOURSE = re.compile(r"\w+ (?:Creek|River|Brook|Run|Branch|Fork|Beck|Burn|Lake|Bridge)\b.*")
_DATED = re.compile(
    r"(?<!vali)(?<!up)(?<!consoli)(?<!inun)date|time|datum|fecha|\bdata\b|yyyymm|aaaamm|\bzeit"
    r"|\bdato\b|epoch|since\b|dec\w* ?(?:year|yr)|^period$"
)


@lru_cache(maxsize=_REMEMBERED)
def words_of(name: str) -> str:
    """Return the words of a heading in lower case, without accents or anything in brackets."""
    bare = re.sub(r"[(\[].*", "", dates.plain_text(name))
    return " ".join(re.findall(r"[^\W_]+", bare))


@lru_cache(maxsize=_REMEMBERED)
def role_by_name(name: str) -> Role | None:
    """Return the role that a heading names, if it names one."""
    words = words_of(name)
    return next((role for role, form in _NAMES.items() if form.fullmatch(words)), None)


def hints_at_time(name: str) -> bool:
    """Return whether a heading has a word such as date or time."""
    return _DATED.search(words_of(name)) is not None


@lru_cache(maxsize=_REMEMBERED)
def is_flow(name: str) -> bool:
    """Return whether a heading names a flow, or has the unit of one."""
    return bool(_FLOW.search(words_of(name))) or usual_measure(find_unit(name)) is Measure.FLOW


def is_level(name: str) -> bool:
    """Return whether a heading names a water level."""
    return bool(_LEVEL.search(words_of(name))) and not is_flow(name)


def is_summary(cell: str) -> bool:
    """Return whether a cell labels a total or a mean, and is no name such as Max Creek."""
    return _SUMMARY.match(cell) is not None and not _WATERCOURSE.fullmatch(cell)


def is_only_summary(cell: str) -> bool:
    """Return whether a cell is "Total", "Mean annual flood" or the like, and no place's name."""
    summary = _SUMMARY.match(cell)
    return cell == "All" or bool(summary and _SUMMED.fullmatch(cell[summary.end() :]))


@lru_cache(maxsize=_REMEMBERED)
def _stem(name: str) -> list[str]:
    """Return the words of a heading, but for a number or a letter that tells it from others."""
    return re.sub(r" ?\d{1,3}$| \w$", "", words_of(name)).split()


def _names_its_neighbour(headings: Sequence[str], j: int, side: int) -> bool:
    """Return whether a heading such as Date_Avon has a word of that on one `side`, as Q_Avon."""
    words = words_of(headings[j]).split()
    if len(words) < 2 or not 0 <= j + side < len(headings) or hints_at_time(headings[j + side]):
        return False
    is_time = [role_by_name(word) is Role.YEAR or hints_at_time(word) for word in words]
    own = {word for word, timed in zip(words, is_time, strict=True) if not timed}
    return any(is_time) and bool(own) and own <= set(words_of(headings[j + side]).split())


def _lead_like_columns(headings: Sequence[str], i: int, j: int) -> bool:
    """Return whether two times each have a column of one heading after them, such as Flow."""
    if max(i, j) + 1 == len(headings) or not all(hints_at_time(headings[k]) for k in (i, j)):
        return False
    following = headings[i + 1]
    return not hints_at_time(following) and [] != _stem(following) == _stem(headings[j + 1])


def are_twins(headings: Sequence[str], i: int, j: int) -> bool:
    """Return whether two columns name the same time, as those of tables side by side do."""
    if max(i, j) >= len(headings):
        return False
    if _lead_like_columns(headings, i, j):
        return True
    if any(all(_names_its_neighbour(headings, k, side) for k in (i, j)) for side in (1, -1)):
        return True
    first = headings[i]
    ours = _stem(first)
    theirs = _stem(headings[j])
    if not (ours and theirs):
        return False
    if ours == theirs:
        return role_by_name(" ".join(ours)) in TIME_ROLES or hints_at_time(first)
    # Each table may put its station's name before the word, as in "Avon year".
    is_kind_of_year = Role.YEAR in (role_by_name(headings[i]), role_by_name(headings[j]))
    return not is_kind_of_year and ours[-1] == theirs[-1] == "year"
