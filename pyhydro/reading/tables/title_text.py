"""What a line of text over a block of rows says: a station, a name, a variable or a remark."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise

from pyhydro.reading.tables.headings import is_flow, is_level, words_of
from pyhydro.reading.tables.splitting import YEAR_IN_TEXT, Row
from pyhydro.reading.tables.stacked import LONGEST_TITLE, STATION_NUMBER, NumberedRow
from pyhydro.records.time import dates
from pyhydro.records.units import find_unit

_STATION = "station|site|gauge|gage|river|riviere|pegel|poste|estacion|estacao|stazione|messstelle"
#: The words that stand before a station's number.
STATION_WORDS = frozenset({*_STATION.split("|"), "no", "nr", "number", "id", "code"})
_OF_A_STATION = (
    r"(?:(?:hydrometric|gau?ging|stream|rain(?:fall)?) )?"
    rf"(?:{_STATION})\b"
    r"\W*(?:(?:no|nr|number|id|code|name)\b\W*)?"
)
_COUNTED = "(?:rows|records|values|lines|count)"
_MONTH_IN_FIGURES = r"(?:19|20)\d\d[01]\d"
#: A title with a station's number, or with one word for its name.
_STATION_TITLE = re.compile(
    rf"(?:{_OF_A_STATION}|(?:no|nr|id)\b\W*(?=\d)"
    rf"|(?!{_MONTH_IN_FIGURES})(?={STATION_NUMBER}(?![.,]\d| {_COUNTED})))"
    r"(?:(?!\d+ ?k?m\b)(?P<number>\S*\d[^\s,;]*)|(?P<name>\w+)(?= ?\(|$))"
)
#: A line such as "name: ouse at york".
_LABELLED_NAME = re.compile(rf"(?:{_OF_A_STATION}|(?:name|nom|location|id)\W*)(?<=[:=] )\w")
_YEAR = YEAR_IN_TEXT.pattern
#: What changes from one page of a printout, or one download, to the next.
_RUNNING = re.compile(
    r"\b(?:page|sheet|part|seite|blatt|pagina|feuille)\W*\d+(?:\W+(?:of|sur|von|de|di)?\W*\d+)?"
    r"|^table \d+[a-z]\b|\bvol(?:ume)?\W+[ivx]+\b"
    r"|\b(?:continued|cont(?:\W?d)?|suite|fortsetzung|continuacion|segue)\b"
    r"|(?<![\d:])\d\d?:\d\d(?::\d\d)?(?: ?[ap]m\b)?"
    r"|\b(?:mon|tue|wed|thu|fri|sat|sun)\b(?=,? \w+ +\d)"
    r"|\b(?:mon|tues|wednes|thurs|fri|satur|sun)day\b(?=,? (?:\w+ +)?\d)"
    rf"|\b{_COUNTED}\W*\d+|\b\d+ {_COUNTED}\b"
    rf"|(?<![-\w]){_YEAR}(?:/\d\d)?(?: ?[-–] ?| to ){_YEAR}(?:/\d\d)?(?![-\w])"
    r"|(?<=\b\d{4})/\d\d\b(?!/)"
)
#: Words that may stand in a place's name, or in a remark.
_IN_NAMES_TOO = ("pre", "post", "before", "after", "closed")
#: Words that tell of the values' standing, or of an event, and so name no series.
_OF_A_REMARK = re.compile(
    r"\b(?:provisional|provisoires?|preliminary|vorlaufig\w*|(?:un)?(?:validated|approved|checked)"
    r"|revised|corrected|estimated|missing|historic(?:al)?|systematic|since|until|manual|automatic"
    r"|moved|relocated|replaced|installed|(?:re)?opened|(?:re)?built|rating|datum|revision"
    rf"|{'|'.join(_IN_NAMES_TOO)})\b"
)
_IN_BRACKETS = re.compile(r"\([^()]*\)")
#: The start of a footnote, or of a line that says when and by whom the file was made.
_OF_THE_FILE = re.compile(
    r"(?:(?:data|file|last) )?(?:notes?|remarks?|source(?= ?:)|end of|copyright|observer|operator"
    r"|no (?:data|records?|flows?|values|readings)|retrieved|exported|downloaded|printed|generated"
    r"|created|updated|accessed)\b"
)
_WORD = re.compile(r"\d+(?:[.,]\d+)*|[^\W\d_]+")
#: A number that is too long for a year or a day, or has too many points for a measurement.
_IDENTIFIER = re.compile(rf"(?!{_MONTH_IN_FIGURES})\d{{5,}}|\d+\.\d+\.\d+")
#: A title that only names a variable has at most so many words.
_SHORT_TITLE = 5
#: A name of several words has at least so many with capitals.
_CAPITALS = 2
#: A water year's label differs by so much from the year of its first day.
_YEARS_APART = 1


@dataclass(frozen=True)
class Title:
    """A line over a block of rows, and what it says that may tell one block from another."""

    line: NumberedRow = field(compare=False)
    words: frozenset[str]
    #: The number of the station that it gives, if it gives one.
    station: str | None

    @property
    def is_numbered(self) -> bool:
        """Whether it gives a station by its number, and not by a name."""
        return self.station is not None and not self.station.isalpha()

    @cached_property
    def bare_words(self) -> frozenset[str]:
        """Its words that are no numbers and no months."""
        return frozenset(w for w in self.words if w.isalpha() and not dates.month_number(w))

    @cached_property
    def identifiers(self) -> set[str]:
        """Its numbers that may be a station's."""
        return set(filter(_IDENTIFIER.fullmatch, self.words))

    @cached_property
    def is_footnote(self) -> bool:
        """Whether it starts with a word such as "Source" or "Printed"."""
        return _OF_THE_FILE.match(dates.plain_text(self.line.text)) is not None

    @cached_property
    def opens_as_remark(self) -> bool:
        """Whether it is a footnote, or starts with a word such as "Provisional"."""
        return self.is_footnote or _OF_A_REMARK.match(dates.plain_text(self.line.text)) is not None

    def is_remark(self, known: set[str]) -> bool:
        """Return whether it is a footnote, or adds a word such as "moved" to the `known` words.

        A new name, such as Spokane River near Post Falls, may well have such a word.
        """
        added = {word for word in self.words - known if _OF_A_REMARK.fullmatch(word)}
        if self.is_footnote or not added or added.difference(_IN_NAMES_TOO):
            return self.is_footnote or bool(added)
        new_names = self.capitalised - known - added
        written = _WORD.findall(dates.plain_text(self.line.text))
        leads_a_name = any(
            word in added and after in new_names for word, after in pairwise(written)
        )
        return self.opens_as_remark or not (leads_a_name or len(new_names) >= _CAPITALS)

    @cached_property
    def unit(self) -> str | None:
        """The unit in which it ends, unless that follows a number."""
        if re.search(r"\b\d[\d.,]* ?\S+$", self.line.text):
            return None
        return find_unit(self.line.text, known=True)

    @cached_property
    def names_variable(self) -> bool:
        """Whether it is short, and ends in a flow, a level or a unit in brackets."""
        words = re.findall(r"[^\W\d_]+", words_of(self.line.text))
        if not 0 < len(words) <= _SHORT_TITLE:
            return False
        has_unit = self.unit is not None and "(" in self.line.text
        return is_flow(words[-1]) or is_level(words[-1]) or has_unit

    @cached_property
    def is_labelled(self) -> bool:
        """Whether it starts with a label such as "Station:" or "Name:"."""
        return _LABELLED_NAME.match(dates.plain_text(self.line.text)) is not None

    @cached_property
    def has_other_label(self) -> bool:
        """Whether it starts with a label such as "Status:", which is not that of a name."""
        return not self.is_labelled and re.match(r"[^:\d]{1,20}: ", self.line.text) is not None

    @cached_property
    def place(self) -> str | None:
        """The word after "at" or "near", if it has one."""
        found = re.search(r"\b(?:at|near) (\w+)", dates.plain_text(self.line.text))
        return found and found[1]

    @cached_property
    def capitalised(self) -> set[str]:
        """Its words that start with a capital, outside any brackets."""
        written = re.findall(r"[^\W\d_]+", _IN_BRACKETS.sub("", self.line.text))
        return {dates.plain_text(word) for word in written if word[0].isupper()} & self.words

    @cached_property
    def is_name(self) -> bool:
        """Whether it is labelled as a name, has two words with capitals, or is one such word."""
        every = re.findall(r"[^\W\d_]+", self.line.text)
        words = [word for word in every if dates.plain_text(word) in self.words]
        capitals = sum(word[0].isupper() for word in words)
        return self.is_labelled or 0 < capitals >= min(_CAPITALS, len(words))


def _is_full_date(word: str) -> bool:
    return dates.is_date(word) and YEAR_IN_TEXT.search(word) is not None


def _without_written_dates(words: list[str]) -> list[str]:
    """Return the words, less each three that are a date such as 5 Jan 2020."""
    dated = set()
    for i in range(len(words) - 2):
        three = words[i : i + 3]
        if any(map(dates.month_number, three)) and _is_full_date(" ".join(three)):
            dated |= {i, i + 1, i + 2}
    return [word for i, word in enumerate(words) if i not in dated]


def _without_own_years(words: list[str], first_row: Row) -> list[str]:
    """Return the words, less any year of the rows under them, and any month beside that."""
    years = [int(year) for year in YEAR_IN_TEXT.findall(" ".join(first_row)[:LONGEST_TITLE])[:2]]
    own = {str(year + step) for year in years for step in range(-_YEARS_APART, _YEARS_APART + 1)}
    return [
        word
        for i, word in enumerate(words)
        if word not in own
        if not (dates.month_number(word) and own.intersection(words[max(i - 1, 0) : i + 2]))
    ]


def _title(line: NumberedRow, first_row: Row) -> Title:
    """Return a line's words, less its page, any date, and any remark in brackets."""
    text = dates.plain_text(line.text)
    station = _STATION_TITLE.match(text)
    said = text[station.end() :] if station else text
    said = _IN_BRACKETS.sub(lambda aside: "" if _OF_A_REMARK.search(aside[0]) else aside[0], said)
    said = " ".join(word for word in said.split() if not _is_full_date(word.strip("(),").upper()))
    words = _without_written_dates(_WORD.findall(_RUNNING.sub(" ", said)))
    words = _without_own_years(words, first_row)
    if station is None:
        is_month = all(map(dates.month_number, words))
        return Title(line, frozenset(() if is_month else words), None)
    number = (station["number"] or station["name"]).lstrip("0") or "0"
    return Title(line, frozenset([*_WORD.findall(station[0]), *words]), number)


def titles_among(lines: Sequence[NumberedRow], first_row: Row) -> list[Title]:
    """Return those of the lines over a row that say anything but a page or a date."""
    return [title for line in lines if (title := _title(line, first_row)).words]
