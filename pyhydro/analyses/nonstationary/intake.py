"""From a command's file of covariates to the argument of `nonstationary`."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from pyhydro.base.errors import DataError
from pyhydro.base.messages import listed
from pyhydro.base.wording import ambiguous, named
from pyhydro.framework.options.option import Chosen
from pyhydro.framework.registry import Arguments
from pyhydro.framework.second_files import clean_file_advice, read_second_file, without_advice

if TYPE_CHECKING:
    from pyhydro.reading.opened import Entry, Opened
    from pyhydro.reading.options import FileOptions
    from pyhydro.records.record import Record

#: The covariate that needs no file.
_YEAR = "year"


def _heading(entry: Entry) -> str:
    """Return the heading of an entry's column, whatever its sheet."""
    if "column" in entry.choices or isinstance(entry.outcome, DataError):
        return str(entry.choices.get("column", entry.name))
    return entry.name if "station" in entry.choices else str(entry.outcome.series.name)


def _entry_named(name: str, entries: Sequence[Entry]) -> Entry | None:
    """Return the entry of this name, or else the one with this heading, in any case or unit."""
    from pyhydro.reading.tables.headings import words_of

    exact = [entry for entry in entries if name in (entry.name, _heading(entry))]
    alike = exact or [entry for entry in entries if words_of(_heading(entry)) == words_of(name)]
    if len(alike) > 1:
        raise DataError(
            f"{name!r} may be {listed(repr(entry.name) for entry in alike)}; give one in full"
        )
    return next(iter(alike), None)


def _covariates(wanted: Iterable[str], file: Opened, options: FileOptions) -> dict[str, Record]:
    """Return the columns that the model names. One that cannot be read matters only if it is."""
    entries = file.each(options)
    errors = [entry.outcome for entry in entries if isinstance(entry.outcome, DataError)]
    if len(errors) == len(entries):
        raise errors[0]
    if not any(isinstance(each.outcome, DataError) or each.outcome.series.name for each in entries):
        raise ambiguous("the columns have no headings", "names")
    found = {}
    used = []
    for name in wanted:
        if name == _YEAR:
            continue
        if (entry := _entry_named(name, entries)) is None:
            there = listed(map(_heading, entries), 40)
            raise DataError(f"there is no covariate {name!r}; the file has: {there}")
        if isinstance(entry.outcome, DataError):
            raise entry.outcome
        found[name] = entry.outcome
        used.append(entry.name)
    if found and (unused := [_heading(entry) for entry in entries if entry.name not in used]):
        first = next(iter(found))
        note = f"Other columns of its file are not used: {listed(unused, 40)}."
        found[first] = replace(found[first], notes=[*found[first].notes, note])
    if not found:
        raise DataError(
            f"name the covariates to use with {named('location')} or {named('scale')}; the file "
            f"has: {listed(map(_heading, entries), 40)}"
        )
    return found


def with_covariates_read(arguments: Arguments, sample: object, chosen: Chosen) -> Arguments:
    """Return the arguments with the records of the covariates in place of their file."""
    if (path := arguments.get("covariates")) is None:
        return arguments
    wanted = [name for part in ("location", "scale", "rate") for name in arguments.get(part, ())]
    try:
        covariates = read_second_file(path, chosen, partial(_covariates, wanted))
    except DataError as error:
        if error.option is None:
            raise
        raise DataError(
            f"the covariates, {path}: {without_advice(error)}; {clean_file_advice(path, error)}"
        ) from None
    return arguments | {"covariates": covariates}
