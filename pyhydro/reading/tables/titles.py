"""Gives each titled block of a table's rows to its series."""

from collections.abc import Container, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from pyhydro.reading.tables.splitting import Row
from pyhydro.reading.tables.stacked import Break, NumberedRow
from pyhydro.reading.tables.table import Blocks
from pyhydro.reading.tables.title_comparison import (
    MOST_LIKENED,
    BreakComparison,
    Certainty,
    TitledSeries,
    is_longer_or_shorter,
)
from pyhydro.reading.tables.title_text import Title, titles_among


class _Rank(NamedTuple):
    """How well a title names a series, in the order of weight."""

    is_numbered: bool
    is_of_a_station: bool
    is_name: bool


def _rank(title: Title) -> _Rank:
    is_labelled = title.station is not None or title.is_labelled
    return _Rank(
        is_numbered=title.is_numbered,
        is_of_a_station=is_labelled and "river" not in title.words,
        is_name=title.is_name and not (title.is_footnote or title.names_variable),
    )


def foremost(titles: Sequence[Title]) -> Title:
    """Return the title that best names a series: a station's number, and else the first name."""
    best = max(map(_rank, titles))
    equals = [title for title in titles if _rank(title) == best]
    # Of several numbered stations in a row, only the last has rows.
    return equals[-1] if best.is_numbered else equals[0]


class _Sorting:
    """The series of a table so far, as its breaks are taken in turn."""

    def __init__(self, first_titles: list[Title]) -> None:
        self._first = TitledSeries(first_titles)
        self._current = self._first
        self._by_name: dict[str, TitledSeries] = {}
        #: By a station's number, or else by a whole title.
        self._by_key: dict[str | Title, list[TitledSeries]] = {}
        self._by_line = {0: self._first}

    def _add(self, series: TitledSeries, candidates: Sequence[Title]) -> None:
        """Name a series by the foremost of these titles, and let later breaks find it."""
        if candidates:
            series.key = foremost(candidates)
            series.name = _free_name(series.key, series.titles, self._by_name)
        self._by_name[series.name] = series
        for key in series.stations or ([series.key] if series.key else []):
            self._by_key.setdefault(key, []).append(series)

    def _named_in_part(self, said: Sequence[Title]) -> Iterator[TitledSeries]:
        """Yield the latest series whose key is a longer or a shorter form of one of these lines."""
        for series in islice(reversed(self._by_name.values()), MOST_LIKENED):
            key = series.key
            lines = (line for line in said[:MOST_LIKENED] if line.bare_words)
            if key is not None and any(is_longer_or_shorter(line, key) for line in lines):
                yield series

    def compared(self, pause: Break, said: list[Title]) -> BreakComparison:
        """Return a break beside the series that it names, and else beside the current one."""
        named = [each for title in said for each in self._by_key.get(title.station or title, [])]
        is_numbered = any(title.is_numbered for title in said)
        if not (named or is_numbered) and pause.may_start_a_table:
            named = list(self._named_in_part(said))
        series = max(
            named or [self._current],
            key=lambda each: (len(each.distinct.intersection(said)), each is self._current),
        )
        return BreakComparison(pause, series, said)

    def is_of_the_file(self, title: Title) -> bool:
        """Return whether a line stood over the first block, and did not name its series."""
        return title in self._first.distinct and title != self._first.key

    def certainty(self, title: Title, compared: BreakComparison, by_names: bool) -> Certainty:
        """Return how plainly a line starts a series, which the title of every page does not."""
        variables = (each.names_variable for each in compared.series.titles)
        if not self.is_of_the_file(title) or (title.names_variable and any(variables)):
            return compared.certainty(title, by_names)
        # Without a station's number, it may name the first series after all.
        return Certainty.SLIGHT if self._first.stations else Certainty.DOUBTFUL

    def go_on(self, compared: BreakComparison, starts: list[Title]) -> None:
        """Give the rows under a break to its series, which is a new one if some lines start one."""
        series = compared.series
        if starts:
            # Any earlier line is a footnote of the block above.
            aligned = compared.said[-len(series.titles) :]
            numbered = [title for title in starts if title.station]
            own = numbered or [title for title in starts if title in aligned] or starts
            if not self._by_name:
                self._add(series, compared.counterparts(own))
            series = TitledSeries(compared.said)
            self._add(series, own)
        if series is not self._current:
            self._by_line[compared.pause.lines[0].number] = series
        self._current = series

    def names(self) -> dict[int, str]:
        """Return the name of the series that goes on from each line, if there are several."""
        return {line: each.name for line, each in self._by_line.items()} if self._by_name else {}


def _free_name(key: Title, said: Sequence[Title], taken: Container[str]) -> str:
    """Return a new series' key as its name, with its other titles or its line if that is taken."""
    whole = ", ".join(title.line.text for title in said[:MOST_LIKENED])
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
        new = {title: sorting.certainty(title, compared, by_names) for title in compared.new}
        starts = [title for title in new if new[title] is Certainty.CERTAIN]
        if not starts and takes_any_title:
            starts = [each for each in new if compared.may_be_title(each)]
            starts = [each for each in starts if not sorting.is_of_the_file(each)]
        sorting.go_on(compared, starts)
        doubted = [title for title in new if new[title] is Certainty.DOUBTFUL]
        if doubted and not starts:
            doubtful[pause.lines[0].number] = foremost(doubted).line.text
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
