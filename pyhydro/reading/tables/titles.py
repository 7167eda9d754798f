"""Gives each titled block of a table's rows to its series, and tells titles from remarks."""

from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property
from itertools import islice, pairwise

from pyhydro.reading.tables.splitting import Row, is_comment
from pyhydro.reading.tables.stacked import Break, NumberedRow
from pyhydro.reading.tables.table import Blocks
from pyhydro.reading.tables.title_text import STATION_WORDS, Title, titles_among

#: A new line is likened to so many titles, and to the titles of so many series.
_MOST_LIKENED = 50
_FIRST_BLOCK = "the first block"


class _Likelihood(Enum):
    """How plainly a new line of text is the title of another series."""

    #: The rows are one record, unless their times clash with those above.
    SLIGHT = auto()
    #: The same, but with a doubt.
    DOUBTFUL = auto()
    PLAIN = auto()


def _foremost(titles: Sequence[Title]) -> Title:
    """Return the title that best names a series: a station's number, and else the first name."""

    def rank(title: Title) -> tuple[bool, ...]:
        is_numbered = title.station is not None and not title.station.isalpha()
        of_station = (title.station is not None or title.is_labelled) and "river" not in title.words
        is_name = title.is_name and not (title.is_footnote or title.names_variable)
        return is_numbered, of_station, is_name

    # Of several numbered stations in a row, only the last has rows.
    best = max(map(rank, titles))
    equals = [title for title in titles if rank(title) == best]
    return equals[-1] if best[0] else equals[0]


@dataclass(eq=False)
class _Series:
    """The blocks of one series, by the titles of the first."""

    titles: list[Title]
    name: str = _FIRST_BLOCK
    #: The title that tells it from other series.
    key: Title | None = None

    @cached_property
    def distinct(self) -> frozenset[Title]:
        """Each title once."""
        return frozenset(self.titles)

    @cached_property
    def stations(self) -> set[str]:
        """The stations that the titles give."""
        return {title.station for title in self.titles if title.station is not None}

    @cached_property
    def words(self) -> set[str]:
        """All that the titles say."""
        return {word for title in self.titles for word in title.words}

    def is_remark(self, title: Title) -> bool:
        """Return whether a line is a footnote, or adds a word such as "provisional" to these."""
        return title.is_remark(self.words)


def _is_reworded(title: Title, other: Title) -> bool:
    """Return whether two titles share some words, and each has some of its own."""
    ours = title.letters
    theirs = other.letters
    return bool(ours & theirs and ours - theirs and theirs - ours)


def _is_like(title: Title, other: Title) -> bool:
    """Return whether two titles are both names, share a word, or have as many words."""
    is_as_long = len(title.words) == len(other.words)
    return is_as_long or (title.is_name and other.is_name) or bool(title.letters & other.letters)


def _is_longer_or_shorter(title: Title, other: Title) -> bool:
    """Return whether one of two titles only adds words to the other."""
    return title.words <= other.words or other.words <= title.words


def _are_nested_names(title: Title, old: Title) -> bool:
    """Return whether two names are of two places, as Mill Creek and Little Mill Creek are.

    A later page may well leave out the place on the river, as "at Bath".
    """
    if {"at", "near"} & (old.words - title.words):
        return False
    differing = ((title.letters ^ old.letters) - STATION_WORDS) & (
        title.capitalised | old.capitalised
    )
    return title.is_name and old.is_name and bool(differing)


@dataclass(frozen=True)
class _Comparison:
    """The lines of a break, beside the titles of the series that its rows would carry on."""

    pause: Break
    series: _Series
    said: list[Title]

    @cached_property
    def new(self) -> list[Title]:
        """The lines that are none of the series' titles."""
        return [title for title in self.said if title not in self.series.distinct]

    @cached_property
    def _replaced(self) -> list[Title]:
        """The series' titles that do not come again."""
        repeated = set(self.said)
        others = (title for title in self.series.titles if title not in repeated)
        return list(islice(others, _MOST_LIKENED))

    @cached_property
    def _repeats_station(self) -> bool:
        return any(title.station in self.series.stations for title in self.said)

    def counterparts(self, titles: Sequence[Title]) -> list[Title]:
        """Return the series' titles that these replace: any station's, or else those in line."""
        old = self.series.titles
        pairs = zip(reversed(old), reversed(self.said), strict=False)
        in_line = [each for each, new in pairs if new in titles][::-1]
        stations = [each for each in self._replaced if each.station]
        if not stations and any(each.station and not each.station.isalpha() for each in old):
            return old
        return stations + in_line or self._replaced or old

    def _has_other_station(self, title: Title) -> bool:
        """Return whether a title gives the number of another station, or its name in one word."""
        stations = self.series.stations
        if title.station is None or title.station in stations:
            return False
        if any(map(str.isdigit, title.station)):
            added = title.letters - self.series.words - STATION_WORDS
            # Such is "Gauge 2 out of service".
            is_sentence = bool(added - title.capitalised) and not added & title.capitalised
            if is_sentence and self.pause.heading is None:
                return False
            return bool(stations) or self.pause.may_start_a_table
        is_name = self.pause.heading is not None and not self.series.is_remark(title)
        return bool(stations) and is_name

    def _takes_the_place_of(self, title: Title, old: Title) -> bool:
        """Return whether a title is laid out and written as an `old` one, and says otherwise."""
        is_all_new = len(self.new) == len(self.said)
        are_names = title.is_name and old.is_name
        if self.pause.heading is None:
            return self.pause.is_set_apart and are_names and _is_reworded(title, old)
        if self._repeats_station and not title.is_labelled:
            return (
                title.station is not None and old.station is not None and _is_reworded(title, old)
            )
        if title.has_other_label and not is_all_new:
            return False
        if title.letters == old.letters:
            return is_all_new and bool(title.identifiers - old.identifiers)
        is_parallel = is_all_new and not old.is_name and len(title.letters) == len(old.letters)
        is_in_view = is_all_new or not is_comment(title.line.row[0])
        return are_names or is_parallel or (is_in_view and _is_reworded(title, old))

    def _is_title(self, title: Title) -> bool:
        """Return whether a line that is no remark plainly names another variable or place."""
        if any(title.letters == old.letters for old in self._replaced) and not title.identifiers:
            return False
        if self.pause.may_start_a_table and title.names_variable:
            return not any(title.words <= old.words for old in self._replaced)
        if not self.series.titles:
            return self.pause.heading is not None and title.is_name and len(title.letters) > 1
        if nested := [old for old in self._replaced if _is_longer_or_shorter(title, old)]:
            is_another = all(_are_nested_names(title, old) for old in nested)
            return is_another and self.pause.heading is not None and not self._repeats_station
        return any(self._takes_the_place_of(title, old) for old in self._replaced)

    def may_be_title(self, title: Title) -> bool:
        """Return whether a line is no remark, or stands over a heading and does not open as one."""
        is_laid_out = self.pause.heading is not None and not title.opens_as_remark
        return is_laid_out or not self.series.is_remark(title)

    def likelihood(self, title: Title, by_names: bool) -> _Likelihood:
        """Return how plainly a new line starts another series. Only `by_names` can a name do so."""
        is_remark = self.series.is_remark(title)
        if self._has_other_station(title) or (by_names and not is_remark and self._is_title(title)):
            return _Likelihood.PLAIN
        is_same_station = title.station in self.series.stations
        if is_same_station and any(title.words <= old.words for old in self._replaced):
            # Later pages often have a shorter title.
            return _Likelihood.SLIGHT
        is_like_a_title = title.station or any(_is_like(title, old) for old in self._replaced)
        if self.pause.may_start_a_table or title.unit or (is_like_a_title and not is_remark):
            return _Likelihood.DOUBTFUL
        return _Likelihood.SLIGHT


class _Sorting:
    """The series of a table so far, as its breaks are taken in turn."""

    def __init__(self, first_titles: list[Title]) -> None:
        self._first = _Series(first_titles)
        self._current = self._first
        self._by_name: dict[str, _Series] = {}
        #: By a station's number, or else by a whole title.
        self._by_key: dict[str | Title, list[_Series]] = {}
        self._by_line = {0: self._first}

    def _add(self, series: _Series, candidates: Sequence[Title]) -> None:
        """Name a series by the foremost of these titles, and let later breaks find it."""
        if candidates:
            series.key = _foremost(candidates)
            series.name = _free_name(series.key, series.titles, self._by_name)
        self._by_name[series.name] = series
        for key in series.stations or ([series.key] if series.key else []):
            self._by_key.setdefault(key, []).append(series)

    def _named_in_part(self, said: Sequence[Title]) -> Iterator[_Series]:
        """Yield the latest series whose key is a longer or a shorter form of one of these lines."""
        for series in islice(reversed(self._by_name.values()), _MOST_LIKENED):
            key = series.key
            lines = (line for line in said[:_MOST_LIKENED] if line.letters)
            if key is not None and any(_is_longer_or_shorter(line, key) for line in lines):
                yield series

    def compared(self, pause: Break, said: list[Title]) -> _Comparison:
        """Return a break beside the series that it names, and else beside the current one."""
        named = [each for title in said for each in self._by_key.get(title.station or title, [])]
        is_numbered = any(title.station and not title.station.isalpha() for title in said)
        if not (named or is_numbered) and pause.may_start_a_table:
            named = list(self._named_in_part(said))
        series = max(
            named or [self._current],
            key=lambda each: (len(each.distinct.intersection(said)), each is self._current),
        )
        return _Comparison(pause, series, said)

    def is_of_the_file(self, title: Title) -> bool:
        """Return whether a line stood over the first block, and did not name its series."""
        return title in self._first.distinct and title != self._first.key

    def likelihood(self, title: Title, compared: _Comparison, by_names: bool) -> _Likelihood:
        """Return how plainly a line starts a series, which the title of every page does not."""
        variables = (each.names_variable for each in compared.series.titles)
        if not self.is_of_the_file(title) or (title.names_variable and any(variables)):
            return compared.likelihood(title, by_names)
        # Without a station's number, it may name the first series after all.
        return _Likelihood.SLIGHT if self._first.stations else _Likelihood.DOUBTFUL

    def go_on(self, compared: _Comparison, starts: list[Title]) -> None:
        """Give the rows under a break to its series, which is a new one if some lines start one."""
        series = compared.series
        if starts:
            # Any earlier line is a footnote of the block above.
            aligned = compared.said[-len(series.titles) :]
            numbered = [title for title in starts if title.station]
            own = numbered or [title for title in starts if title in aligned] or starts
            if not self._by_name:
                self._add(series, compared.counterparts(own))
            series = _Series(compared.said)
            self._add(series, own)
        if series is not self._current:
            self._by_line[compared.pause.lines[0].number] = series
        self._current = series

    def names(self) -> dict[int, str]:
        """Return the name of the series that goes on from each line, if there are several."""
        return {line: each.name for line, each in self._by_line.items()} if self._by_name else {}


def _free_name(key: Title, said: Sequence[Title], taken: Container[str]) -> str:
    """Return a new series' key as its name, with its other titles or its line if that is taken."""
    whole = ", ".join(title.line.text for title in said[:_MOST_LIKENED])
    names = key.line.text, whole, f"{whole} (line {key.line.number})"
    return next(name for name in names if name not in taken)


def _sorted_blocks(
    first: list[Title],
    breaks: Sequence[tuple[Break, list[Title]]],
    takes_any_title: bool,
    by_names: bool,
) -> tuple[dict[int, str], dict[int, str]]:
    """Return the series of each block and the doubtful titles, each by its line.

    A series starts at a line that is plainly a title, or, if it `takes_any_title`, may be one.
    """
    sorting = _Sorting(first)
    doubtful = {}
    for pause, said in breaks:
        compared = sorting.compared(pause, said)
        new = {title: sorting.likelihood(title, compared, by_names) for title in compared.new}
        starts = [title for title in new if new[title] is _Likelihood.PLAIN]
        if not starts and takes_any_title:
            starts = [each for each in new if compared.may_be_title(each)]
            starts = [each for each in starts if not sorting.is_of_the_file(each)]
        sorting.go_on(compared, starts)
        doubted = [title for title in new if new[title] is _Likelihood.DOUBTFUL]
        if doubted and not starts:
            doubtful[pause.lines[0].number] = _foremost(doubted).line.text
    return sorting.names(), doubtful


def titled_blocks(
    above: Sequence[NumberedRow], first_row: Row, inside: Sequence[Break], by_names: bool
) -> Blocks:
    """Return the blocks of a table, whose first has the lines `above` for its titles.

    A series starts at a title with another station's number; or, `by_names`, at one that names a
    variable, or takes the place of the title before.
    """
    if not inside:
        return Blocks()
    first = titles_among(above, first_row)
    breaks = [(pause, titles_among(pause.titles, pause.next_row)) for pause in inside]
    plain, doubtful = _sorted_blocks(first, breaks, takes_any_title=False, by_names=by_names)
    if not by_names:
        return Blocks(plain, plain, doubtful)
    possible, _ = _sorted_blocks(first, breaks, takes_any_title=True, by_names=True)
    return Blocks(plain, possible, doubtful)


def titles_of_other_units(
    above: Sequence[NumberedRow], first_row: Row, inside: Sequence[Break]
) -> Blocks:
    """Return the doubtful titles of a table with a column of stations: those of units."""
    first = set(titles_among(above, first_row) if inside else [])
    doubtful = {
        pause.lines[0].number: title.line.text
        for pause in inside
        for title in titles_among(pause.titles, pause.next_row)
        if title not in first
        if title.unit is not None or (title.names_variable and pause.may_start_a_table)
    }
    return Blocks(doubtful=doubtful)


def titles_without_rows(
    runs: Sequence[Sequence[NumberedRow]], below: Sequence[NumberedRow], heading: Row
) -> list[str]:
    """Return the titles of the blocks that have a heading and no rows.

    Rows follow each of the `runs` of text, and none the lines `below` the table.
    """
    empty = []
    over_rows: list[NumberedRow] = []
    for run in (*runs, below):
        ends = [i for i, line in enumerate(run) if line.row == heading]
        ends = [-1, *(ends if run is below else ends[:-1])]
        empty += [run[start + 1 : end] for start, end in pairwise(ends)]
        over_rows += [] if run is below else run[ends[-1] + 1 :]
    filled = {title.station or title for title in titles_among(over_rows if empty else [], ())}
    names = []
    for lines in empty:
        titles = titles_among(lines, ())
        named = [each for each in titles if each.station or (each.is_name and not each.is_footnote)]
        if named and ((key := _foremost(named)).station or key) not in filled:
            names.append(key.line.text)
    return names
