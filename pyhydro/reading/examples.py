"""The classic records that come with the package."""

from dataclasses import replace
from importlib import resources

from pyhydro.base.arguments import choice
from pyhydro.reading.reader import read
from pyhydro.records.record import Record

# Each example's name, unit and source.
_EXAMPLES = {
    "portpirie": (
        "Port Pirie, annual maximum sea level",
        "m",
        "Tawn (1993) and Coles (2001), by way of the R package evd",
    ),
    "nile": (
        "Nile at Aswan, annual flow",
        "1e8 m3",
        "Durbin and Koopman (2001), by way of the R package datasets",
    ),
    "ocmulgee": (
        "Ocmulgee River, annual flood",
        "1000 ft3/s",
        "Gumbel and Goldstein (1964), by way of the R package evd",
    ),
}


def example(name: str, *, column: str | None = None) -> Record:
    """A classic record: "portpirie", "nile", or "ocmulgee" (column "macon" or "hawkinsville").

    Examples
    --------
    >>> example("portpirie")
    <Record Port Pirie, annual maximum sea level, 65 values, 1923 to 1987, m>
    """
    name = choice(name, "example", _EXAMPLES)
    title, unit, credit = _EXAMPLES[name]
    if name == "ocmulgee":
        column = column or "macon"
        title += f" at {column.capitalize()}"
    with resources.as_file(resources.files("pyhydro.records") / "examples" / f"{name}.csv") as path:
        record = read(path, column=column)
    return replace(record, name=title, unit=unit, notes=[f"Source: {credit}."])
