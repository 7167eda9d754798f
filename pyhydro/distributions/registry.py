"""Finds a distribution by name, among those of every file of this package that defines LAWS.

A file's MISTAKEN has advice for the names that other tools use with other parameters.
"""

import pkgutil
from functools import cache
from importlib import import_module
from types import ModuleType
from typing import TypeVar

from pyhydro import distributions
from pyhydro.base.arguments import either_name
from pyhydro.base.errors import DataError
from pyhydro.distributions.law import Law

_Asked = TypeVar("_Asked")


def _key(name: str) -> str:
    return name.lower().replace("_", "").replace("-", "").replace(" ", "")


@cache
def _modules() -> list[ModuleType]:
    names = sorted(module.name for module in pkgutil.iter_modules(distributions.__path__))
    return [import_module(f"{distributions.__name__}.{name}") for name in names]


@cache
def all_laws() -> dict[str, Law]:
    found = {law.name: law for module in _modules() for law in getattr(module, "LAWS", ())}
    for law in found.values():
        object.__setattr__(law, "finder", find_law)
    return found


@cache
def _by_key() -> dict[str, Law]:
    laws = all_laws().values()
    return {_key(name): law for law in laws for name in (law.name, law.title, *law.aliases)}


def find_law(law: str | Law) -> Law:
    found = _by_key().get(_key(law)) if isinstance(law, str) else law
    if not isinstance(found, Law):
        hints = (getattr(module, "MISTAKEN", {}).get(_key(str(law))) for module in _modules())
        advice = next(filter(None, hints), f"choose from {', '.join(sorted(all_laws()))}")
        raise DataError(f"unknown distribution {law!r:.60}; {advice}")
    return found


def title_of(name: str) -> str:
    """For a sentence or a table. A composite distribution is not registered, and keeps its name."""
    return all_laws()[name].title if name in all_laws() else name


def law_asked(law: _Asked | None, distribution: _Asked | None, name: str = "law") -> _Asked | None:
    """Return the distribution that was asked for, under either of its argument's names."""
    return either_name(law, name, distribution, name.replace("law", "distribution"))
