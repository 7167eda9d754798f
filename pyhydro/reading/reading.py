"""One reading of one file: the user's options, and the log of what became of them."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

import numpy as np

from pyhydro.base.arguments import Array
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt, Note
from pyhydro.base.errors import DataError
from pyhydro.base.messages import counted, listed
from pyhydro.base.wording import ambiguous
from pyhydro.reading.log import OTHER_STATIONS, Fork, Log, SkippedRows, lines_in_words
from pyhydro.reading.options import FileOptions
from pyhydro.records import flags
from pyhydro.records.time.dates import plain_text

_Name = TypeVar("_Name", bound=str | int)


def matching_stations(asked: str | None, stations: Mapping[str, str]) -> list[str]:
    """Return those of the stations, given with their names, that were asked for.

    They match by number, in which leading zeros may be left out; by name, in any case; or else by
    a part of the name.
    """
    if asked is None or asked in stations:
        return list(stations) if asked is None else [asked]
    wanted = plain_text(asked).strip()
    forms = {
        key: [plain_text(t) for t in (key, name, f"{key} {name}")] for key, name in stations.items()
    }
    whole = [
        key
        for key, texts in forms.items()
        if wanted.lstrip("0") in (t.lstrip("0") for t in texts if t)
    ]
    partly = len(wanted) > 2 and not wanted.isdigit()
    return whole or [key for key, texts in forms.items() if partly and wanted in texts[2]]


@dataclass(frozen=True)
class Reading:
    """What a format is handed. Whoever acts on an option says so with `use`."""

    options: FileOptions = field(default_factory=FileOptions)
    log: Log = field(default_factory=Log)

    def with_options(self, **changes: Any) -> "Reading":
        """Return a reading with the same log, in which a format has settled some options."""
        return Reading(replace(self.options, **changes), self.log)

    def apart(self, **changes: Any) -> "Reading":
        """Return a reading with a log of its own, for cells that are not the series' values."""
        return Reading(replace(self.options, **changes))

    def use(self, *options: str) -> None:
        """Log that these options were acted on."""
        self.log.used_options.update(options)

    def _pending(self, option: str) -> Any:
        return None if option in self.log.used_options else getattr(self.options, option)

    @property
    def column(self) -> str | int | None:
        """The column that was asked for, until it has been found."""
        asked: str | int | None = self._pending("column")
        return asked

    @property
    def station(self) -> str | None:
        """The station that was asked for, until it has been found."""
        asked: str | None = self._pending("station")
        return asked

    @property
    def scale(self) -> float | None:
        """The stated scale, unless the format's own tenths have taken its place."""
        stated: float | None = self._pending("scale")
        return stated

    def lists(self, option: str) -> bool:
        """Return whether each of the file's stations, or columns, is being read in its turn."""
        forks = self.log.forks
        return option in self.options.listed or any(fork.option == option for fork in forks)

    def note(self, text: str) -> None:
        """Log something that was left out or assumed."""
        self.log.notes.append(text)

    def warn(self, doubt: Doubt) -> None:
        """Log a doubt."""
        self.log.notes.append(doubt)
        self.log.warnings.append(doubt)

    def tell(self, doubt: Doubt, serious: bool) -> None:
        """Log a doubt if it is serious, and otherwise only a note."""
        if serious:
            self.warn(doubt)
        else:
            self.note(str(doubt))

    def remark(self, notes: Iterable[str]) -> None:
        """Log each note, as a doubt where it is one."""
        for note in notes:
            if isinstance(note, Doubt):
                self.warn(note)
            else:
                self.note(note)

    def skipped(self, numbers: Any, reason: str) -> None:
        """Log lines that hold nothing of the series."""
        if not len(lines := np.asarray(numbers)):
            return
        # A table that was unrolled has a row for each cell of a line.
        lines = lines[np.append(True, lines[1:] != lines[:-1])]
        self.log.skipped.append(SkippedRows(lines, reason))
        text = f"{counted(len(lines), 'row')} skipped, {reason}: {lines_in_words(lines)}."
        self.note(Note("other_stations" if reason == OTHER_STATIONS else "skipped_rows", text))

    def left_out(self, numbers: Any, reason: str, first: str = "") -> None:
        """Log lines that hold numbers and were not read, which is a doubt, with the `first`."""
        if not len(lines := np.asarray(numbers)):
            return
        self.log.skipped.append(SkippedRows(lines, reason))
        text = f"{counted(len(lines), 'row')} skipped, {reason}: {lines_in_words(lines)}. "
        text += "They hold numbers" if len(lines) > 1 else "It holds numbers"
        text += f", as in {first[:50]!r}" if first else ""
        self.warn(Doubt(Code.UNREAD_ROWS, f"{text}; check that no value is lost."))

    def from_parts(self, values: Array, parts: int, unit: str | None) -> Array:
        """Return values that a format writes in tenths. A stated scale takes the place of its."""
        if parts > 1 and self.scale is not None and math.isclose(self.scale * parts, 1):
            self.use("scale")
        if parts == 1 or self.scale is not None:
            return values
        self.note(f"The file's tenths were converted to {unit}.")
        return values / parts

    def flagged(self, values: Any, marked: Any, meaning: str, serious: bool = False) -> None:
        """Log values that the agency doubts, and that are kept.

        It is serious if one of them is among the ten highest.
        """
        self.remark(flags.flagged(values, marked, meaning, serious))

    def rejected(self, values: Any, marked: Any, meaning: str) -> None:
        """Log values that the agency advises against, and make them missing."""
        self.remark(flags.reject(values, marked, meaning))

    def doubt_cut(self, count: int, limits: Iterable[object]) -> None:
        """Log a doubt if a download has just as many readings as its service gives at a time."""
        if count in limits:
            text = f"The download stopped at its limit of {count:,} readings, so more may exist."
            self.warn(Doubt(Code.CUT_DOWNLOAD, text))

    def choose(self, option: str, choices: Sequence[_Name], cause: str) -> _Name:
        """Return the only choice, or the first of several where every series is being read.

        Otherwise several are refused, for this `cause`.
        """
        if len(choices) > 1:
            if not self.options.every or option in self.log.used_options:
                raise ambiguous(cause, option, choices)
            self.log.forks.append(Fork(option, tuple(choices)))
        self.use(option)
        return choices[0]

    def choose_station(self, found: Iterable[str] | Mapping[str, str]) -> str:
        """Return the station asked for, or the only one."""
        if isinstance(found, Mapping) and (asked := self.station) is not None and asked in found:
            self.use("station")
            return asked
        stations = dict(found) if isinstance(found, Mapping) else dict.fromkeys(found, "")
        matches = matching_stations(self.station, stations)
        shown = listed(f"{key} {stations[key]}".strip() for key in matches or stations)
        if not matches:
            raise DataError(f"station {self.station!r} is not in the file, which has {shown}")
        if len(matches) == 1 and self.station is None:
            return matches[0]
        return self.choose("station", matches, f"the file has several stations ({shown})")

    def only_column(self, *names: str) -> None:
        """Check the column asked for, in a format whose one column has any of these names."""
        if self.column is not None:
            self.choose_column(names)

    def asks_for(self, *names: str) -> bool:
        """Return whether the column asked for is one of these, in which case that is settled."""
        if asked := str(self.column).lower() in (name.lower() for name in names):
            self.use("column")
        return asked

    def choose_column(self, names: Iterable[str], usual: Iterable[str] = ()) -> str:
        """Return the variable asked for, or the first usual one, of those that a format names."""
        names = list(names)
        if self.column is not None:
            found = [name for name in names if name.lower() == str(self.column).lower()]
            if not found:
                raise DataError(
                    f"there is no column {self.column!r}; the file has {listed(names, 40)}"
                )
            self.use("column")
            return found[0]
        if not names:
            raise DataError("the file has no column of values")
        if len(names) == 1:
            return names[0]
        if chosen := next((name for name in usual if name in names), None):
            others = listed(name for name in names if name != chosen)
            self.note(f"Read the variable {chosen!r}, not {others}.")
            return chosen
        cause = f"the file has several variables ({listed(names, 40)})"
        return self.choose("column", names, cause)
