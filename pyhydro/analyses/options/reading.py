"""The options that settle how a file is read."""

from dataclasses import dataclass
from typing import Annotated, ClassVar

from pyhydro.analyses.options.option import About, Control, Fold, Labels, among
from pyhydro.analyses.options.shared import Repeated


def _control(label: str | None = None, choices: Labels | None = None) -> Control:
    return Control(label, Fold.READING, choices=choices)


@dataclass
class ReadingOptions:
    TITLE: ClassVar = "Reading the file (needed only where an error asks)"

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
