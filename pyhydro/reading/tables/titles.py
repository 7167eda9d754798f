"""Tells the title of another series from a remark, among the rows of one table."""

import re
from collections.abc import Container, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import cached_property
from itertools import islice

from pyhydro.reading.tables.headings import is_flow, is_level, words_of
from pyhydro.reading.tables.splitting import YEAR_IN_TEXT, Row, is_comment
from pyhydro.reading.tables.stacked import LONGEST_TITLE, Break, NumberedRow
from pyhydro.reading.tables.table import Blocks
from pyhydro.records.time import dates
from pyhydro.records.units import find_unit

_OF_A_STATION = (
    r"(?:(?:hydrometric|gau?ging|stream|rain(?:fall)?) )?"
    r"(?:station|site|gauge|gage|river|riviere|pegel|poste|estacion|estacao|stazione|messstelle)\b"
    r"\W*(?:(?:no|nr|number|id|code|name)\b\W*)?"
)
#: A title with a station's number, or with one word for its name.
_STATION_TITLE = re.compile(rf"{_OF_A_STATION}(?:(\S*\d[^\s,;]*)|(\w+)$)")
#: A line such as "name: ouse at york".
_LABELLED_NAME = re.compile(rf"(?:{_OF_A_STATION}|(?:name|nom|location|id)\W*)(?<=[:=] )\w")
_COUNTED = "(?:rows|records|values|lines|count)"
_YEAR = YEAR_IN_TEXT.pattern
#: What changes from one page of a printout, or one download, to the next.
_RUNNING = re.compile(
    r"\b(?:page|sheet|part|seite)\W*\d+(?:\W+(?:of|sur|von)?\W*\d+)?|\b(?:continued|cont|suite)\b"
    r"|(?<![\d:])\d\d?:\d\d(?::\d\d)?(?: ?[ap]m\b)?"
    r"|\b(?:mon|tue|wed|thu|fri|sat|sun)\b(?=,? \w+ +\d)"
    rf"|\b{_COUNTED}\W*\d+|\b\d+ {_COUNTED}\b"
    rf"|(?<!station )(?<![-\w]){_YEAR}(?:/\d\d)?(?: ?[-–] ?| to ){_YEAR}(?:/\d\d)?(?![-\w])"
)
#: Words that tell of the values' standing, or of an event, and so name no series.
_OF_A_REMARK = re.compile(
    r"provisional|provisoires?|preliminary|vorlaufig\w*|(?:un)?(?:validated|approved|checked)"
    r"|revised|corrected|estimated|missing|historic(?:al)?|systematic|before|after|since|until"
    r"|moved|relocated|closed|(?:re)?opened|(?:re)?built|rating|datum"
)
#: The start of a footnote, or of a line that says when and by whom the file was made.
_OF_THE_FILE = re.compile(
    r"(?:(?:data|file|last) )?(?:notes?|remarks?|source|end of|copyright|retrieved|exported"
    r"|downloaded|printed|generated|created|updated|accessed)\b"
)
#: A statistic of the rows, such as "Annual total: 812.3".
_STATISTIC = re.compile(r"\b(?:total|sum|mean|average|m(?:ax|in)(?:imum)?|peak)\b\D*\d")
#: A title that only names a variable has at most so many words.
_SHORT_TITLE = 5
#: A name of several words has at least so many with capitals.
_CAPITALS = 2
#: A water year's label differs by so much from the year of its first day.
_YEARS_APART = 1
#: A new line is likened to so many of those that it may replace.
_MOST_LIKENED = 50
_FIRST_BLOCK = "the first block"


@dataclass(frozen=True)
class _Title:
    """A line over a block of rows, and what it says that may tell one block from another."""

    line: NumberedRow = field(compare=False)
    words: frozenset[str]
    #: The number of the station that it gives, if it gives one.
    station: str | None

    @cached_property
    def letters(self) -> frozenset[str]:
        """Its words that are no numbers and no months."""
        return frozenset(w for w in self.words if not (w.isdecimal() or dates.month_number(w)))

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
    def is_name(self) -> bool:
        """Whether it is labelled as a name, has two words with capitals, or is one such word."""
        every = re.findall(r"[^\W\d_]+", self.line.text)
        words = [word for word in every if dates.plain_text(word) in self.words]
        capitals = sum(word[0].isupper() for word in words)
        is_labelled = _LABELLED_NAME.match(dates.plain_text(self.line.text)) is not None
        return is_labelled or 0 < capitals >= min(_CAPITALS, len(words))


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


def _title(line: NumberedRow, first_row: Row) -> _Title:
    """Return a line's words, less its page, any date, and the year and month of its own rows."""
    text = dates.plain_text(line.text)
    station = _STATION_TITLE.match(text)
    said = text[station.end() :] if station else text
    said = " ".join(word for word in said.split() if not _is_full_date(word.strip("(),").upper()))
    words = _without_written_dates(re.findall(r"[^\W_]+", _RUNNING.sub(" ", said)))
    years = [int(year) for year in YEAR_IN_TEXT.findall(" ".join(first_row)[:LONGEST_TITLE])[:2]]
    own_years = [
        word
        for word in words
        if YEAR_IN_TEXT.fullmatch(word) and any(abs(int(word) - y) <= _YEARS_APART for y in years)
    ]
    if own_years:
        words = [word for word in words if word not in own_years and not dates.month_number(word)]
    if station is None:
        return _Title(line, frozenset(words), None)
    number = station[1] or station[2]
    return _Title(line, frozenset([*re.findall(r"[^\W_]+", station[0]), *words]), number)


class _Likelihood(Enum):
    """How plainly a new line of text is the title of another series."""

    PLAIN = auto()
    #: The rows are one record, with a doubt, unless their times clash with those above.
    DOUBTFUL = auto()
    #: The same, but with no doubt.
    SLIGHT = auto()


@dataclass(frozen=True)
class _FirstTitles:
    """The titles of a table's first block."""

    titles: list[_Title]

    @cached_property
    def distinct(self) -> frozenset[_Title]:
        """Each of them once."""
        return frozenset(self.titles)

    @cached_property
    def stations(self) -> set[str]:
        """The stations that they give."""
        return {title.station for title in self.titles if title.station is not None}

    @cached_property
    def words(self) -> set[str]:
        """All that they say."""
        return {word for title in self.titles for word in title.words}

    @cached_property
    def letters(self) -> set[frozenset[str]]:
        """What each says but for its numbers."""
        return {title.letters for title in self.titles}

    def is_remark(self, title: _Title) -> bool:
        """Return whether a line is a footnote, or adds a word such as "provisional" to these."""
        text = dates.plain_text(title.line.text)
        is_statistic = _STATISTIC.search(text) is not None and title.letters in self.letters
        is_footnote = is_statistic or _OF_THE_FILE.match(text) is not None
        return is_footnote or any(map(_OF_A_REMARK.fullmatch, title.words - self.words))


@dataclass(frozen=True)
class _Comparison:
    """The lines of a break, beside the titles of the table's first block."""

    pause: Break
    first: _FirstTitles
    said: list[_Title]

    @cached_property
    def new(self) -> list[_Title]:
        """The lines that are none of the first block's titles."""
        return [title for title in self.said if title not in self.first.distinct]

    @cached_property
    def replaced(self) -> list[_Title]:
        """The first block's titles that do not come again."""
        repeated = set(self.said)
        others = (title for title in self.first.titles if title not in repeated)
        return list(islice(others, _MOST_LIKENED))

    def _has_other_station(self, title: _Title) -> bool:
        """Return whether a title gives the number of another station, or its name in one word."""
        stations = self.first.stations
        if title.station is None or title.station in stations:
            return False
        if any(map(str.isdigit, title.station)):
            return bool(stations) or self.pause.may_start_a_table
        return bool(stations) and self.pause.heading is not None and not self.first.is_remark(title)

    def _takes_a_place(self, title: _Title) -> bool:
        """Return whether a title is laid out and written as one that it replaces."""
        is_all_new = len(self.new) == len(self.said)
        if title.letters in self.first.letters and not is_all_new:
            # Beside a title that is repeated, other numbers may only describe the rows.
            return False
        names = [each for each in self.replaced if each.is_name and title.is_name]
        if self.pause.heading is None:
            return self.pause.is_set_apart and any(each.words & title.words for each in names)
        if not self.first.titles:
            return title.is_name and len(title.words) > 1
        is_reworded = not is_comment(title.line.row[0]) and any(
            each.words & title.words and each.words - title.words for each in self.replaced
        )
        return bool(names) or is_reworded or is_all_new

    def likelihood(self, title: _Title, by_names: bool) -> _Likelihood:
        """Return how plainly a new line starts another series. Only `by_names` can a name do so."""
        is_laid_out = self.pause.may_start_a_table
        is_remark = self.first.is_remark(title)
        if self._has_other_station(title):
            return _Likelihood.PLAIN
        if any(title.words <= each.words for each in self.replaced):
            # Later pages often have a shorter title.
            is_doubtful = is_laid_out and title.station is None
            return _Likelihood.DOUBTFUL if is_doubtful else _Likelihood.SLIGHT
        is_title = (is_laid_out and title.names_variable) or self._takes_a_place(title)
        if by_names and is_title and not is_remark:
            return _Likelihood.PLAIN
        is_like_first = title.is_name and any(each.is_name for each in self.replaced)
        if is_laid_out or title.unit is not None or (is_like_first and not is_remark):
            return _Likelihood.DOUBTFUL
        return _Likelihood.SLIGHT


def _titles(lines: Sequence[NumberedRow], first_row: Row) -> list[_Title]:
    """Return those of the lines over a row that say anything."""
    return [title for line in lines if (title := _title(line, first_row)).words]


def _compared(
    above: Sequence[NumberedRow], first_row: Row, inside: Sequence[Break]
) -> list[_Comparison]:
    """Return each break beside the first block's titles, which are the lines `above`."""
    first = _FirstTitles(_titles(above, first_row) if inside else [])
    return [_Comparison(pause, first, _titles(pause.titles, pause.next_row)) for pause in inside]


def _foremost(titles: Sequence[_Title]) -> _Title:
    """Return the title that best names a block: a station's number, and else a name."""
    return min(titles, key=lambda title: (title.station is None, not title.is_name))


def _name_of_block(titles: Sequence[_Title], taken: Container[str]) -> str:
    """Return the foremost of a block's titles, or all of them if another block has that one."""
    foremost = _foremost(titles).line.text
    return ", ".join(title.line.text for title in titles) if foremost in taken else foremost


def _by_first_line(starts: Sequence[tuple[_Comparison, list[_Title]]]) -> dict[int, str]:
    """Return the title of each block, given each break with those of its lines that start one."""
    names: dict[frozenset[_Title], str] = {}
    taken: set[str] = set()
    blocks = {}
    repeated: set[_Title] = set()
    for compared, titles in starts:
        line = compared.pause.lines[0].number
        if titles:
            blocks[line] = names.setdefault(frozenset(titles), _name_of_block(titles, taken))
            taken.add(blocks[line])
            repeated.update(compared.said)
        elif blocks and compared.first.distinct.intersection(compared.said) - repeated:
            # The first block's own title comes again.
            blocks[line] = ""
    if not blocks:
        return {}
    own = [title for title in starts[0][0].first.titles if title not in repeated]
    name = _foremost(own).line.text if own else _FIRST_BLOCK
    return {line: text or name for line, text in ({0: name} | blocks).items()}


def titled_blocks(
    above: Sequence[NumberedRow], first_row: Row, inside: Sequence[Break], by_names: bool
) -> Blocks:
    """Return the blocks of a table, whose first has the lines `above` for its titles.

    A block starts at a title with another station's number; or, `by_names`, at one that names a
    variable, or takes the place of a title of the first block.
    """
    plain = []
    possible = []
    doubtful = {}
    for compared in _compared(above, first_row, inside):
        new = {title: compared.likelihood(title, by_names) for title in compared.new}
        starts = [title for title in new if new[title] is _Likelihood.PLAIN]
        plain.append((compared, starts))
        names = [title for title in new if by_names and not compared.first.is_remark(title)]
        possible.append((compared, starts or names))
        doubted = [title for title in new if new[title] is _Likelihood.DOUBTFUL]
        if doubted and not starts:
            line = _foremost([title for title in doubted if title in names] or doubted).line
            doubtful[line.number] = line.text
    return Blocks(_by_first_line(plain), _by_first_line(possible), doubtful)


def titles_of_other_units(
    above: Sequence[NumberedRow], first_row: Row, inside: Sequence[Break]
) -> Blocks:
    """Return the doubtful titles of a table with a column of stations: those of units."""
    doubtful = {
        title.line.number: title.line.text
        for compared in _compared(above, first_row, inside)
        for title in compared.new
        if title.unit is not None or (title.names_variable and compared.pause.may_start_a_table)
    }
    return Blocks({}, {}, doubtful)
