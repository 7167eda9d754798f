"""The choices that settle an ambiguous file, and the log of what reading it left out."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from pyhydro.base.errors import DataError
from pyhydro.base.messages import counted, listed
from pyhydro.base.wording import ambiguous
from pyhydro.records.dates import parse_dates

DUPLICATES = ("first", "last", "max", "min", "mean")


@dataclass
class Reading:
    column: str | int | None = None
    sheet: str | int | None = None
    dayfirst: bool | None = None
    decimal: str | None = None
    missing: tuple[str, ...] = ()
    station: str | None = None
    duplicates: str | None = None
    wide: bool = False
    encoding: str | None = None
    notes: list[str] = field(default_factory=list)
    #: Notes that also raise a FitWarning.
    warnings: list[str] = field(default_factory=list)

    def warn(self, message: str) -> None:
        self.notes.append(message)
        self.warnings.append(message)

    def dates(self, cells: Sequence[str], lines: Sequence[int]) -> Any:
        return parse_dates(cells, self.dayfirst, lambda i: f"line {lines[i]}", self.warn)

    def skipped(self, lines: list[int], what: str) -> None:
        if lines:
            starts = [n for i, n in enumerate(lines) if not i or lines[i - 1] != n - 1]
            ends = [n for i, n in enumerate(lines, 1) if i == len(lines) or lines[i] != n + 1]
            runs = listed(a if a == b else f"{a}-{b}" for a, b in zip(starts, ends, strict=True))
            where = f"line{'s' * (len(lines) > 1)} {runs}"
            self.notes.append(f"{counted(len(lines), 'row')} skipped, {what}: {where}.")

    def matching(self, names: Iterable[str]) -> list[str]:
        """Those that name the station asked for, if one was. Leading zeros may be left out."""
        wanted = None if self.station is None else self.station.lstrip("0").lower()
        return [name for name in names if wanted in (None, name.lstrip("0").lower())]

    def choose_station(self, found: Iterable[str]) -> str:
        """The station asked for, or the only one."""
        names = list(dict.fromkeys(found))
        if self.station is None and len(names) > 1:
            raise ambiguous(f"the file has several stations ({listed(names)})", "station", names)
        if not (matches := self.matching(names)):
            raise DataError(
                f"station {self.station!r} is not in the file, which has {listed(names)}"
            )
        self.station = None
        return matches[0]
