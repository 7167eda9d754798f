"""The options that settle how a file is read."""

from dataclasses import dataclass
from typing import Annotated, Any, ClassVar

from pyhydro.base.wording import in_python
from pyhydro.framework.options.option import About, Control, Fold, Labels, among
from pyhydro.framework.options.sampling import MONTHS
from pyhydro.framework.options.shared import Repeated


def _control(
    label: str | None = None, choices: Labels | None = None, hint: str | None = None
) -> Control:
    return Control(label, Fold.READING, hint, choices=choices)


@dataclass
class ReadingOptions:
    TITLE: ClassVar = "Reading the file (where an error asks, or to describe its layout)"

    column: Annotated[
        str | None, About("The column of values: a name, or a position from 1.", page=_control())
    ] = None
    station: Annotated[
        str | None, About("One station of several, by name or number.", page=_control())
    ] = None
    sheet: Annotated[
        str | None, About("The worksheet: a name, or a position from 1.", page=_control())
    ] = None
    dayfirst: Annotated[
        bool | None,
        About(
            "The order in 01/02/2000.",
            flags="--dayfirst/--monthfirst",
            page=_control(
                "01/02/2000 is", {"": "As the file shows", "yes": "1 February", "no": "2 January"}
            ),
        ),
    ] = None
    decimal: Annotated[
        str | None,
        About(
            "The decimal mark: . or ,",
            page=_control("Decimal mark", {"": "As the file shows", ".": "Point", ",": "Comma"}),
        ),
    ] = None
    missing: Annotated[
        Repeated,
        About(
            "Another mark for a missing value; may be repeated.",
            page=_control("Marks for a missing value"),
        ),
    ] = None
    duplicates: Annotated[
        str | None,
        About(
            "For a repeated date: first, last, max, min or mean.",
            page=_control(
                "For a repeated date", among("Ask", "first", "last", "max", "min", "mean")
            ),
        ),
    ] = None
    wide: Annotated[
        bool,
        About(
            "The table has a column for each day or month.",
            page=_control("A column for each day or month"),
        ),
    ] = False
    encoding: Annotated[str | None, About("The text encoding.", page=_control("Text encoding"))] = (
        None
    )
    header: Annotated[
        int | None,
        About(
            "The line that has the names of the columns, from 1; 0 for none.",
            "LINE",
            page=_control("Line of the names"),
        ),
    ] = None
    names: Annotated[
        Repeated,
        About(
            "A heading for each column, in place of the file's or where it has none, as in "
            "station,year,flow or year,15min,1h. A column headed - is left out.",
            "NAME,NAME,...",
            page=_control("Headings of the columns", hint="such as station,year,flow"),
        ),
    ] = None
    station_column: Annotated[
        Repeated,
        About(
            "The column that tells the stations apart; or several, as in region,number.",
            "COLUMN,...",
            page=_control("Columns of the station"),
        ),
    ] = None
    time: Annotated[
        Repeated,
        About(
            "The column of dates or years; or several, as in year,month,day.",
            "COLUMN,...",
            page=_control("Columns of time"),
        ),
    ] = None
    time_format: Annotated[
        str | None,
        About(
            "How the time is written, as in %d/%m/%Y.",
            page=_control("Format of the time", hint="such as %d/%m/%Y"),
        ),
    ] = None
    start: Annotated[
        str | None,
        About(
            "The time of the first row, where the rows have none.",
            "TIME",
            page=Control(
                "Time of the first row", Fold.READING, "such as 1995-01-01 00:00", key="row_start"
            ),
        ),
    ] = None
    step: Annotated[
        str | None,
        About(
            "With --start, the step from row to row, such as 5min, 1h, 1d or 1year.",
            "DURATION",
            page=Control("Step of the rows", Fold.READING, "such as 1h", key="row_step"),
            gives_way=True,
        ),
    ] = None
    year: Annotated[
        int | None,
        About(
            "The year of a table that has only months and days.",
            "YEAR",
            page=_control("The table's year"),
        ),
    ] = None
    file_year_start: Annotated[
        int | None,
        About(
            "The first month of the years that the table labels. --year-start serves too, if the "
            "table's months start there.",
            "MONTH",
            page=_control("The table's years start in", {"": "As the file shows", **MONTHS}),
        ),
    ] = None
    year_label: Annotated[
        str | None,
        About(
            "Whether those years are named by their end, as by default, or by their start.",
            "end|start",
            page=_control(
                "They are named by",
                {"": "As the file shows, or their end", "end": "Their end", "start": "Their start"},
            ),
        ),
    ] = None
    unit: Annotated[
        str | None, About("The unit of the values, after any scale.", page=_control())
    ] = None
    value_scale: Annotated[
        float | None,
        About(
            "A factor on the numbers as they are written, such as 0.1 for tenths.",
            "FACTOR",
            also="--scale",
            page=_control("Factor on the values", hint="such as 0.1"),
        ),
    ] = None
    zero: Annotated[
        Repeated,
        About(
            "A mark that means zero, such as T for a trace; may be repeated.",
            "MARK",
            page=_control("Marks that mean zero"),
        ),
    ] = None

    def arguments(self) -> dict[str, Any]:
        """Those that were given, as `read` takes them."""
        return {in_python(name): value for name, value in vars(self).items() if value is not None}
