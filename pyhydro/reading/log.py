"""The account of one reading: the options and rows that it used, and what it left out."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from pyhydro.base.doubt import Doubt
from pyhydro.base.errors import Choice
from pyhydro.base.messages import listed

if TYPE_CHECKING:
    import pandas as pd

    from pyhydro.records.time import Clock

#: Why rows are skipped in a file of several stations. Where all are read, none is lost.
OTHER_STATIONS = "of other stations"
EMPTY_LINES = "as empty"
#: A message lists so many runs of lines, and counts the rest.
_MOST_RUNS = 8


class Fork(NamedTuple):
    """A choice that a file offers among its stations, columns or sheets."""

    option: str
    choices: tuple[Choice, ...]


class Sibling(NamedTuple):
    """One of the series that a choice offers, which is known to be plain."""

    series: "pd.Series"
    #: Series of one kind have the same notes, doubts and unit.
    kind: Hashable
    #: The title of its station, or the place of its column in words.
    station: str | None
    column: str | None


class SkippedRows(NamedTuple):
    """Some lines of a file, and why they were left out."""

    lines: np.ndarray
    reason: str


@dataclass
class Log:
    """What has been used, left out and assumed so far."""

    notes: list[str] = field(default_factory=list)
    #: The notes that also raise a FitWarning.
    warnings: list[Doubt] = field(default_factory=list)
    #: The layout that was found, as labels and words.
    found: dict[str, str] = field(default_factory=dict)
    used_options: set[str] = field(default_factory=set)
    #: Where every series is read: the choices that were met, of which each first was taken.
    forks: list[Fork] = field(default_factory=list)
    #: Gives the plain series among those of a fork, for a table that can check them all at once.
    siblings: Callable[[Fork], Mapping[Choice, Sibling]] | None = None
    #: The lines of the table's rows, or of its one station's. A format without lines has none.
    rows: np.ndarray | None = None
    used_rows: list[Any] = field(default_factory=list)
    skipped: list[SkippedRows] = field(default_factory=list)
    #: The clock of the rows, where its offset from UTC changes.
    clock: "Clock | None" = None

    def copy(self) -> "Log":
        """Return a log that goes on apart from this one."""
        parts = vars(self).items()
        own: dict[str, Any] = {k: v.copy() for k, v in parts if isinstance(v, list | dict | set)}
        return replace(self, **own)

    def add(self, shared: "Log") -> None:
        """Take in the log of work that several series share."""
        self.notes += [note for note in shared.notes if note not in self.notes]
        self.warnings += [doubt for doubt in shared.warnings if doubt not in self.warnings]
        self.used_options |= shared.used_options
        self.skipped += shared.skipped

    def lost_rows(self) -> np.ndarray:
        """Return the lines of the rows that were neither used nor skipped for a reason."""
        rows = self.rows
        if rows is None or not len(rows) or any(used is rows for used in self.used_rows):
            return np.empty(0, int)
        counted = [*map(np.asarray, self.used_rows), *(each.lines for each in self.skipped)]
        for lines in counted:
            rows = rows[~np.isin(rows, lines)]
        return np.unique(rows)


def lines_in_words(lines: np.ndarray) -> str:
    """Return the numbers of some lines as text, such as "lines 3, 7-9"."""
    breaks = np.flatnonzero(np.diff(lines) != 1)
    starts = lines[np.r_[0, breaks[: _MOST_RUNS - 1] + 1]]
    ends = lines[np.r_[breaks, -1][:_MOST_RUNS]]
    runs = listed(a if a == b else f"{a}-{b}" for a, b in zip(starts, ends, strict=True))
    hidden = len(breaks) + 1 - _MOST_RUNS
    more = f" and {hidden:,} more" if hidden > 0 else ""
    return f"{'lines' if len(lines) > 1 else 'line'} {runs}{more}"
