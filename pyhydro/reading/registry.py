"""Finds the format that recognises a file."""

import pkgutil
from collections.abc import Callable
from functools import cache
from importlib import import_module
from types import ModuleType
from typing import NamedTuple

from pyhydro.reading import formats
from pyhydro.reading.reading import Reading
from pyhydro.reading.source import Source
from pyhydro.reading.tables.table import Table
from pyhydro.records.record import Record


@cache
def all_formats() -> list[ModuleType]:
    names = sorted(module.name for module in pkgutil.iter_modules(formats.__path__))
    return [import_module(f"{formats.__name__}.{name}") for name in names if name[0] != "_"]


class KnownFormat(NamedTuple):
    name: str
    read: Callable[[Source, Reading], Record]
    #: "text", in which the user may describe another table than the format's own; a "table", whose
    #: columns the user may describe; whole "series"; or "nothing" that can be read.
    holds: str
    #: For a format that holds a "table": how to get it, whatever it is a table of.
    stored_table: Callable[[Source, Reading], Table] | None


def _recognised(source: Source) -> KnownFormat | None:
    for module in all_formats():
        if module.recognises(source):
            holds = getattr(module, "HOLDS", "text")
            return KnownFormat(
                module.NAME, module.read, holds, getattr(module, "stored_table", None)
            )
    return None


def format_of(source: Source) -> KnownFormat | None:
    return source.once("format", Reading(), lambda _: _recognised(source))
