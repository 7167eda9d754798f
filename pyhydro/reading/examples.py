"""The real records that come with the package."""

from dataclasses import replace
from importlib import resources
from importlib.resources.abc import Traversable
from typing import NamedTuple

from pyhydro.base.arguments import choice
from pyhydro.reading.reader import read
from pyhydro.records.record import Record


class Example(NamedTuple):
    file: str
    title: str
    unit: str
    credit: str


_EXAMPLES = {
    "portpirie": Example(
        "portpirie.csv",
        "Port Pirie, annual maximum sea level",
        "m",
        "Tawn (1993) and Coles (2001), by way of the R package evd",
    ),
    "nile": Example(
        "nile.csv",
        "Nile at Aswan, annual flow",
        "1e8 m3",
        "Durbin and Koopman (2001), by way of the R package datasets",
    ),
    "ocmulgee": Example(
        "ocmulgee.csv",
        "Ocmulgee River, annual flood",
        "1000 ft3/s",
        "Gumbel and Goldstein (1964), by way of the R package evd",
    ),
    "flatbrook": Example(
        "flatbrook.rdb.gz",
        "USGS 01440000 Flat Brook near Flatbrookville NJ",
        "ft3/s",
        "US Geological Survey, by way of the Python package SynHydro",
    ),
}


def example_file(name: str) -> Traversable:
    return resources.files("pyhydro.records") / "examples" / _EXAMPLES[name].file


def as_example(name: str, record: Record) -> Record:
    """With the title, unit and credit that its file lacks."""
    about = _EXAMPLES[name]
    gauge = f" at {str(record.series.name).capitalize()}" if name == "ocmulgee" else ""
    return replace(
        record, name=about.title + gauge, unit=about.unit, notes=[f"Source: {about.credit}."]
    )


def example(name: str, *, column: str | None = None) -> Record:
    """A real record, to try things on.

    Parameters
    ----------
    name : {"flatbrook", "ocmulgee", "portpirie", "nile"}
        78 years of daily flows from a USGS gauge in New Jersey; annual floods in Georgia; annual
        maximum sea levels in South Australia; or the Nile's annual flow.
    column : {"macon", "hawkinsville"}
        The gauge on the Ocmulgee, which is Macon by default.

    Examples
    --------
    >>> example("portpirie")
    <Record Port Pirie, annual maximum sea level, 65 values, 1923 to 1987, m>
    >>> len(example("flatbrook").annual_maxima(year_start=10))
    78
    """
    name = choice(name, "example", _EXAMPLES)
    if name == "ocmulgee":
        column = column or "macon"
    with resources.as_file(example_file(name)) as path:
        return as_example(name, read(path, column=column))
