"""Finds the format that recognises a file."""

import pkgutil
from collections.abc import Callable
from functools import cache
from importlib import import_module
from types import ModuleType

from pyhydro.reading import formats
from pyhydro.reading.options import Reading
from pyhydro.reading.source import Source
from pyhydro.records.record import Record


@cache
def all_formats() -> list[ModuleType]:
    names = sorted(module.name for module in pkgutil.iter_modules(formats.__path__))
    return [import_module(f"{formats.__name__}.{name}") for name in names if name[0] != "_"]


def reader_for(source: Source) -> Callable[[Source, Reading], Record] | None:
    return next((module.read for module in all_formats() if module.recognises(source)), None)
