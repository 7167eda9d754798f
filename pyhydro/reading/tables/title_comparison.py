"""Judges whether a line among a table's rows is the title of another series, or a remark."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property
from itertools import islice

from pyhydro.reading.tables.splitting import is_comment
from pyhydro.reading.tables.stacked import Break
from pyhydro.reading.tables.title_text import STATION_WORDS, Title

#: A new line is likened to so many titles, and to the titles of so many series.
MOST_LIKENED = 50
_FIRST_BLOCK = "the first block"
#: Words that make one river's name into that of another, or of a place on it.
_OF_A_PLACE = frozenset(
    [
        "fork",
        "branch",
        "tributary",
        "trib",
        "little",
        "big",
        "great",
        "north",
        "south",
        "east",
        "west",
        "middle",
        "upper",
        "lower",
        "at",
        "near",
        "above",
        "below",
    ]
)


class Certainty(Enum):
    """How certain it is that a new line of text is the title of another series."""

    #: The rows are one record, unless their times clash with those above.
    SLIGHT = auto()
    #: The same, but with a doubt.
    DOUBTFUL = auto()
    CERTAIN = auto()


@dataclass(eq=False)
class TitledSeries:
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
    ours = title.bare_words
    theirs = other.bare_words
    return bool(ours & theirs and ours - theirs and theirs - ours)


def _is_like(title: Title, other: Title) -> bool:
    """Return whether two titles are both names, share a word, or have as many words."""
    is_as_long = len(title.words) == len(other.words)
    return (
        is_as_long or (title.is_name and other.is_name) or bool(title.bare_words & other.bare_words)
    )


def is_longer_or_shorter(title: Title, other: Title) -> bool:
    """Return whether one of two titles only adds words to the other."""
    return title.words <= other.words or other.words <= title.words


def _are_nested_names(title: Title, old: Title) -> bool:
    """Return whether two names are of two places, as Mill Creek and Little Mill Creek are.

    A later page may well leave out the place on the river, as "at Bath".
    """
    if old.place is not None and title.place != old.place:
        return title.place is not None
    differing = title.bare_words ^ old.bare_words
    return title.is_name and old.is_name and not differing.isdisjoint(_OF_A_PLACE)


@dataclass(frozen=True)
class BreakComparison:
    """The lines of a break, beside the titles of the series that its rows would carry on."""

    pause: Break
    series: TitledSeries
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
        return list(islice(others, MOST_LIKENED))

    @cached_property
    def _repeats_station(self) -> bool:
        return any(title.station in self.series.stations for title in self.said)

    def counterparts(self, titles: Sequence[Title]) -> list[Title]:
        """Return the series' titles that these replace: any station's, or else those in line."""
        old = self.series.titles
        pairs = zip(reversed(old), reversed(self.said), strict=False)
        in_line = [each for each, new in pairs if new in titles][::-1]
        stations = [each for each in self._replaced if each.station]
        if not stations and any(each.is_numbered for each in old):
            return old
        return stations + in_line or self._replaced or old

    def _has_other_station(self, title: Title) -> bool:
        """Return whether a title gives the number of another station, or its name in one word."""
        stations = self.series.stations
        if title.station is None or title.station in stations:
            return False
        if any(map(str.isdigit, title.station)):
            added = title.bare_words - self.series.words - STATION_WORDS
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
        if title.bare_words == old.bare_words:
            return is_all_new and bool(title.identifiers - old.identifiers)
        is_parallel = (
            is_all_new and not old.is_name and len(title.bare_words) == len(old.bare_words)
        )
        is_in_view = is_all_new or not is_comment(title.line.row[0])
        return are_names or is_parallel or (is_in_view and _is_reworded(title, old))

    def _is_title(self, title: Title) -> bool:
        """Return whether a line that is no remark plainly names another variable or place."""
        if (
            any(title.bare_words == old.bare_words for old in self._replaced)
            and not title.identifiers
        ):
            return False
        if self.pause.may_start_a_table and title.names_variable:
            return not any(title.words <= old.words for old in self._replaced)
        if not self.series.titles:
            return self.pause.heading is not None and title.is_name and len(title.bare_words) > 1
        if nested := [old for old in self._replaced if is_longer_or_shorter(title, old)]:
            is_another = all(_are_nested_names(title, old) for old in nested)
            return is_another and self.pause.heading is not None and not self._repeats_station
        return any(self._takes_the_place_of(title, old) for old in self._replaced)

    def may_be_title(self, title: Title) -> bool:
        """Return whether a line is no remark, or stands over a heading and does not open as one."""
        is_laid_out = self.pause.heading is not None and not title.opens_as_remark
        return is_laid_out or not self.series.is_remark(title)

    def certainty(self, title: Title, by_names: bool) -> Certainty:
        """Return how plainly a new line starts another series. Only `by_names` can a name do so."""
        is_remark = self.series.is_remark(title)
        if self._has_other_station(title) or (by_names and not is_remark and self._is_title(title)):
            return Certainty.CERTAIN
        is_same_station = title.station in self.series.stations
        if is_same_station and any(title.words <= old.words for old in self._replaced):
            # Later pages often have a shorter title.
            return Certainty.SLIGHT
        is_long_name = title.is_name and len(title.bare_words) > 1
        is_like_an_old = any(_is_like(title, old) for old in self._replaced)
        is_like_a_title = title.station or is_long_name or is_like_an_old
        if self.pause.may_start_a_table or title.unit or (is_like_a_title and not is_remark):
            return Certainty.DOUBTFUL
        return Certainty.SLIGHT
