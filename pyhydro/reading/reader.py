"""`read` and `read_many`."""

from collections.abc import Iterable

from pyhydro.base.doubt import Doubt, about
from pyhydro.base.errors import DataError
from pyhydro.base.messages import listed, warn, warn_of
from pyhydro.reading.containers import FileLike
from pyhydro.reading.opened import Opened
from pyhydro.reading.options import Reading
from pyhydro.records.record import Record


def read(
    path: FileLike,
    *,
    column: str | int | None = None,
    sheet: str | int | None = None,
    dayfirst: bool | None = None,
    decimal: str | None = None,
    missing: str | float | Iterable[str | float] = (),
    station: str | int | None = None,
    duplicates: str | None = None,
    wide: bool = False,
    encoding: str | None = None,
) -> Record:
    """Reads an agency's file or an ordinary table, of up to 1,000 MB, compressed or not.

    `path` may also be an open file, or "-" for standard input. The options are needed only where a
    file is ambiguous; the error then names the one to give.

    Parameters
    ----------
    column, sheet : str or int
        A name, or a position from 1.
    dayfirst : bool
        Whether 01/02/2000 is in February.
    decimal : {".", ","}
    missing : str, number, or several
        Marks for a missing value, besides the usual ones.
    station : str
        One station of a file, or member of an archive, that has several: by number or by name.
    duplicates : {"first", "last", "max", "min", "mean"}
        What to keep of different values for one date.
    wide : bool
        The table has a column for each day of the month, or for each month.
    encoding : str
    """
    reading = Reading.of(
        column, sheet, dayfirst, decimal, missing, station, duplicates, wide, encoding
    )
    record = Opened.of(path, encoding).one(reading)
    warn_of(record.warnings)
    return record


def read_many(
    path: FileLike,
    *,
    column: str | int | None = None,
    sheet: str | int | None = None,
    dayfirst: bool | None = None,
    decimal: str | None = None,
    missing: str | float | Iterable[str | float] = (),
    station: str | int | None = None,
    duplicates: str | None = None,
    wide: bool = False,
    encoding: str | None = None,
) -> dict[str, Record]:
    """Reads every station, column, sheet or member of a file, by name. The options are `read`'s.

    One that cannot be read is left out, with a warning that gives the reason.
    """
    reading = Reading.of(
        column, sheet, dayfirst, decimal, missing, station, duplicates, wide, encoding
    )
    found = dict(Opened.of(path, encoding).each(reading))
    failed = {name: error for name, error in found.items() if isinstance(error, DataError)}
    if len(failed) == len(found):
        raise next(iter(failed.values()))
    for name, error in failed.items():
        warn(Doubt("unread_station", f"{name} is left out: {error}"))
    records = {name or str(r.name): r for name, r in found.items() if isinstance(r, Record)}
    if doubted := [name for name, record in records.items() if record.warnings]:
        first = records[doubted[0]].warnings[0]
        subject = f"reading raised doubts about {listed(doubted)}; see each record's warnings"
        warn(about(f"{subject}. The first", first))
    return records
