"""Checks a finished reading's log, so that no row and no option vanishes without a word."""

from collections.abc import Container

from pyhydro.base.errors import DataError
from pyhydro.base.messages import listed
from pyhydro.base.wording import named, option
from pyhydro.reading.options import FileOptions
from pyhydro.reading.reading import Reading

#: The options of `read` that a face knows by another name.
_IN_A_FACE = {"year_start": "file_year_start", "scale": "value_scale"}
_NO_OWN_YEARS = "its own dates leave nothing for it to change"
_WHY_UNUSED = {
    "missing": "no value is marked so",
    "zero": "no value is marked so",
    "duplicates": "no time has conflicting values",
    "dayfirst": "the order of the dates is not in question",
    "year_start": _NO_OWN_YEARS,
    "year_label": _NO_OWN_YEARS,
}


class NoValues(DataError):
    """A series is in the file, and is empty."""

    def __init__(
        self, message: str = "there is no usable value: every one is missing or left out"
    ) -> None:
        super().__init__(message)


def close_account_of_table(reading: Reading) -> None:
    """Doubt any row that was lost from a table that is no series, and note each unused option."""
    _doubt_lost_rows(reading)
    reading.log.notes += unused_option_notes(reading.options, reading.log.used_options)


def _doubt_lost_rows(reading: Reading) -> None:
    reading.left_out(reading.log.lost_rows(), "as no part of the series")


def check_rows_and_choices(reading: Reading) -> None:
    """Refuse a choice of series that was not followed, and doubt any row that was lost."""
    if reading.station is not None:
        raise DataError(
            "a station was asked for, but the file has no column of stations; if it has, name it "
            f"with {option('station_column')}"
        )
    if reading.column is not None:
        raise DataError(
            f"the file has no column {reading.column!r} to choose; leave out {named('column')}"
        )
    _doubt_lost_rows(reading)


def unused_option_notes(options: FileOptions, used: Container[str]) -> list[str]:
    """Return a note for the options that were stated and changed nothing, with the reasons."""
    unused: dict[str, list[str]] = {}
    for name in options.stated():
        if name not in used and name not in options.shared:
            reason = _WHY_UNUSED.get(name, "its layout has no use for it")
            unused.setdefault(reason, []).append(named(_IN_A_FACE.get(name, name)))
    return [
        f"{listed(names)} changed nothing in this file: {reason}."
        for reason, names in unused.items()
    ]
