"""Finds a law by name. Each file of this package that defines LAWS adds them to the registry."""

import pkgutil
from functools import cache
from importlib import import_module

from pyhydro import laws
from pyhydro._errors import DataError
from pyhydro.laws.law import Law


def _key(name: str) -> str:
    return name.lower().replace("_", "").replace("-", "").replace(" ", "")


@cache
def all_laws() -> dict[str, Law]:
    names = sorted(module.name for module in pkgutil.iter_modules(laws.__path__))
    modules = (import_module(f"{laws.__name__}.{name}") for name in names)
    return {law.name: law for module in modules for law in getattr(module, "LAWS", ())}


@cache
def _by_key() -> dict[str, Law]:
    return {_key(name): law for law in all_laws().values() for name in (law.name, *law.aliases)}


def find_law(law: str | Law) -> Law:
    found = _by_key().get(_key(law)) if isinstance(law, str) else law
    if not isinstance(found, Law):
        raise DataError(f"unknown law {law!r:.60}; choose from {', '.join(sorted(all_laws()))}")
    return found
