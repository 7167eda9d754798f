"""What the user states of a file. Reading never changes it."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, fields
from typing import Any, NamedTuple

from pyhydro.base.arguments import choice, real, whole
from pyhydro.base.errors import DataError
from pyhydro.base.wording import named
from pyhydro.records.units import spell_unit

_PLAIN_NUMBER = re.compile(r"[-+]?[\d.,]+")
_CODE = re.compile(r"(?:-9|[89]{2})[89]+(?:[.,][89]*0*)?")
DUPLICATES = ("first", "last", "max", "min", "mean")


def _as_it_is(value: Any) -> Any:
    return value


def _is_empty(value: Any) -> bool:
    return value is None or (isinstance(value, tuple | str) and not value)


def _items(given: Any) -> list[Any]:
    return list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]


def _marks(given: Any) -> tuple[str, ...]:
    return tuple(str(mark).strip() for mark in _items(given) if mark is not None)


def _scale(given: Any) -> float:
    if not (factor := real(given, "value_scale")):
        raise DataError(f"{named('value_scale')} must not be zero")
    return factor


def _headings(given: Any) -> tuple[str, ...]:
    """Return the stated headings, which one text may hold between commas."""
    if isinstance(given, Mapping):
        raise DataError(f"{named('names')} takes a list, with a heading for each column in order")
    items = ["" if item is None else str(item) for item in _items(given)]
    headings = items[0].split(",") if len(items) == 1 else items
    return tuple("" if heading.strip() == "-" else heading.strip() for heading in headings)


def _time_format(given: Any) -> str:
    if "%" not in str(given):
        raise DataError(
            f"{named('time_format')} takes the codes of strftime, as in %d/%m/%Y %H:%M; not "
            f"{given!r:.60}"
        )
    return str(given)


_CHECKS: dict[str, Callable[[Any], Any]] = {
    "decimal": lambda mark: mark and choice(mark, "decimal mark", (".", ",")),
    "missing": _marks,
    "zero": _marks,
    "station": lambda name: " ".join(str(name).split()),
    "duplicates": lambda rule: rule and choice(rule, "rule for duplicates", DUPLICATES),
    "year_start": lambda month: whole(month, "file_year_start", 1, 12),
    "year_label": lambda end: choice(end, "label of a year", ("start", "end")),
    "unit": lambda unit: spell_unit(str(unit)) or str(unit).strip() or None,
    "scale": _scale,
    "time": _marks,
    "time_format": _time_format,
    "header": lambda line: whole(0 if line is False else line, "header", 0),
    "year": lambda year: whole(year, "year", 1, 9999),
    "names": _headings,
    "station_column": _marks,
    "start": lambda moment: str(moment).strip(),
}


class Layout(NamedTuple):
    """What the user says of a table's headings, its stations and its time."""

    time: tuple[str, ...] = ()
    time_format: str | None = None
    header: int | None = None
    year: int | None = None
    names: tuple[str, ...] = ()
    station_column: tuple[str, ...] = ()
    #: The time of the first row, and that from one row to the next, where the rows have none.
    start: str | None = None
    step: Any = None

    @property
    def is_stated(self) -> bool:
        """Whether the user has stated any part of it."""
        return self != Layout()


@dataclass(frozen=True)
class FileOptions:
    """The arguments of `read`, checked."""

    column: str | int | None = None
    sheet: str | int | None = None
    dayfirst: bool | None = None
    decimal: str | None = None
    missing: tuple[str, ...] = ()
    station: str | None = None
    duplicates: str | None = None
    wide: bool = False
    encoding: str | None = None
    layout: Layout = field(default_factory=Layout)
    #: The first month of the years that the table labels, and which calendar year names each.
    year_start: int | None = None
    year_label: str | None = None
    unit: str | None = None
    scale: float | None = None
    zero: tuple[str, ...] = ()
    #: The start of the sample's year. It is the table's too, if the table shows as much.
    likely_year_start: int | None = None
    #: Every series of the file is being read, so none is left out.
    every: bool = False
    #: The options that were set to reach one of those series, and not by the user.
    listed: tuple[str, ...] = ()
    #: The options that were given for another file, and need not suit this one.
    shared: tuple[str, ...] = ()

    @classmethod
    def of(cls, **given: Any) -> "FileOptions":
        """Return the options that these arguments of `read` state."""
        stated = {
            name: _CHECKS.get(name, _as_it_is)(value)
            for name, value in given.items()
            if value is not None
        }
        layout = Layout(**{name: stated.pop(name) for name in Layout._fields if name in stated})
        if (layout.start is None) != (layout.step is None):
            raise DataError(
                f"{named('start')} and {named('step')} date the rows together, so give both"
            )
        if layout.start is not None and (layout.time or layout.time_format or layout.year):
            raise DataError(
                f"{named('start')} is for rows without times, so it takes no {named('time')}, "
                f"{named('time_format')} or {named('year')}"
            )
        return cls(layout=layout, **stated)

    def narrowed(self, choices: Mapping[str, Any]) -> "FileOptions":
        """Return the options that lead to one of a file's series."""
        changes: dict[str, Any] = {**choices, "listed": (*self.listed, *choices)}
        return FileOptions(**vars(self) | changes)

    def for_second_file(self) -> "FileOptions":
        """Return those that say how cells are written, which may hold for a command's other file.

        A mark such as 0 or -1 could be a value there, so only words and codes of nines go.
        """
        marks = tuple(
            mark
            for mark in self.missing
            if not _PLAIN_NUMBER.fullmatch(mark) or _CODE.fullmatch(mark)
        )
        return FileOptions(decimal=self.decimal, missing=marks, shared=("decimal", "missing"))

    def stated(self) -> dict[str, Any]:
        """Return, by its name in `read`, each option that the user gave."""
        values = {each.name: getattr(self, each.name) for each in fields(self)}
        values |= values.pop("layout")._asdict()
        del values["likely_year_start"], values["every"], values["listed"], values["shared"]
        values["wide"] = self.wide or None
        return {name: value for name, value in values.items() if not _is_empty(value)}
