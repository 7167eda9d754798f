"""`read` and `read_many`."""

import datetime
from collections.abc import Iterable, Sequence

from pyhydro.base.doubt import about
from pyhydro.base.messages import listed, warn, warn_of
from pyhydro.reading.containers import FileLike
from pyhydro.reading.opened import Opened
from pyhydro.reading.options import FileOptions
from pyhydro.reading.whole import read_whole
from pyhydro.records.record import Record


def _options_of(arguments: dict[str, object]) -> FileOptions:
    return FileOptions.of(**{name: value for name, value in arguments.items() if name != "path"})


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
    time: str | int | Sequence[str | int] | None = None,
    time_format: str | None = None,
    header: int | None = None,
    year_start: int | None = None,
    year_label: str | None = None,
    year: int | None = None,
    unit: str | None = None,
    scale: float | None = None,
    zero: str | float | Iterable[str | float] = (),
    names: str | Sequence[str] | None = None,
    station_column: str | int | Sequence[str | int] | None = None,
    start: str | int | datetime.date | None = None,
    step: str | float | datetime.timedelta | None = None,
) -> Record:
    """Reads an agency's file or an ordinary table, of up to 1,000 MB, compressed or not.

    `path` may also be an open file, or "-" for standard input. The options are needed only where a
    file is ambiguous, and the error then names the one to give; or to describe its layout. What
    they state is never overruled by a guess.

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
    time : str, int, or several
        The column of dates or years; or those of the year, month, day, hour and minute. No other
        column is then used for time.
    time_format : str
        How the time is written, in the codes of strftime. Several columns are joined by a blank.
    header : int
        The line that has the names of the columns, counted from 1 as an editor does; 0 for none.
    year_start : int
        The first month of the years that the table labels, such as 10 for water years.
    year_label : {"end", "start"}
        Which calendar year names such a year. By default it is the one in which it ends.
    year : int
        The year of a table that has only months and days.
    unit : str
        That of the values, after any `scale`.
    scale : float
        A factor on the numbers as they are written, such as 0.1 for tenths.
    zero : str, number, or several
        Marks that mean zero, such as "T" for a trace of rain.
    names : list of str
        A heading for each column, in place of the file's or where it has none, such as "station",
        "year", "flow", "5min" or "latitude". A column headed "-" is left out.
    station_column : str, int, or several
        The column that tells the stations apart. The cells of several are joined by hyphens.
    start, step : str
        For rows without times: that of the first, as in "1995-01-01 00:00"; and the step from one
        to the next, as in "5min", "1h", "1d", "1 month" or "1 year".
    """
    options = _options_of(locals())
    record = Opened.of(path, encoding).one(options)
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
    time: str | int | Sequence[str | int] | None = None,
    time_format: str | None = None,
    header: int | None = None,
    year_start: int | None = None,
    year_label: str | None = None,
    year: int | None = None,
    unit: str | None = None,
    scale: float | None = None,
    zero: str | float | Iterable[str | float] = (),
    names: str | Sequence[str] | None = None,
    station_column: str | int | Sequence[str | int] | None = None,
    start: str | int | datetime.date | None = None,
    step: str | float | datetime.timedelta | None = None,
) -> dict[str, Record]:
    """Reads every station, column, sheet or member of a file, by name. The options are `read`'s.

    One that cannot be read is left out, with a warning that gives the reason. What is read from a
    table of sites can be given to `network` as its `sites`.
    """
    options = _options_of(locals())
    records = read_whole(Opened.of(path, encoding), options).records
    if records.site_table is not None:
        warn_of(records.site_table.doubts)
        return records
    warn_of(records.left_out)
    if doubted := [name for name, record in records.items() if record.warnings]:
        first = records[doubted[0]].warnings[0]
        subject = f"reading raised doubts about {listed(doubted)}; see each record's warnings"
        warn(about(f"{subject}. The first", first))
    return records
