"""The analyses that the faces offer. Being here gives one its command and its place on the page."""

from __future__ import annotations

import pkgutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING, Any

from pyhydro.framework.companions import Adviser, Alternative
from pyhydro.framework.intakes import Intake
from pyhydro.framework.options.option import Chosen
from pyhydro.framework.options.reading import ReadingOptions
from pyhydro.framework.options.shared import CoverOptions
from pyhydro.records.description import Kind
from pyhydro.records.provenance import EXACT, Provenance

if TYPE_CHECKING:
    from pyhydro.framework.result import Result

Arguments = dict[str, Any]


def _as_they_are(arguments: Arguments, sample: object, chosen: Chosen) -> Arguments:
    return arguments


@dataclass(frozen=True)
class Analysis:
    #: Of its command, and of its function in `pyhydro`.
    name: str
    #: On the page.
    title: str
    #: In the help.
    purpose: str
    #: What each of its records may be.
    kinds: tuple[Kind, ...]
    intake: Intake
    #: How its values may have come to be known. It refuses any others by name.
    accepts: frozenset[Provenance] = EXACT
    #: It also takes a table of annual maxima, with a column for each of these, such as "season".
    table_axis: str | None = None
    #: Its values are depths of rain, and no other quantity.
    takes_rain: bool = False
    #: Groups of options. Those that the function does not take go to its result's summary.
    options: tuple[type, ...] = ()
    #: A group of paths, each named for the attachment of the document that is written there.
    outputs: tuple[type, ...] = ()
    examples: tuple[str, ...] = ()
    #: Its place in the help and on the page.
    place: int = 100
    #: It gives return levels of its own, and does not only check those of others.
    estimates: bool = True
    #: The options of the intake that its function takes too.
    shared: tuple[str, ...] = ()
    #: Changes the arguments where the faces choose otherwise than Python, given the sample.
    adapt: Callable[[Arguments, Any, Chosen], Arguments] = _as_they_are
    #: How the page shows it beside other analyses, if it does.
    companion: Alternative | Adviser | None = None

    @property
    def function(self) -> Callable[..., Result]:
        found: Callable[..., Result] = getattr(import_module("pyhydro"), self.name)
        return found

    @property
    def groups(self) -> tuple[type, ...]:
        """Its own options, and those of the way to its sample and of its report."""
        return *self.options, *self.intake.groups, *self.outputs, CoverOptions, ReadingOptions


def _modules_in(package: str) -> Iterator[pkgutil.ModuleInfo]:
    return pkgutil.iter_modules(import_module(package).__path__, f"{package}.")


def _modules_of_options() -> Iterator[str]:
    """Yield the name of each `options.py` among the analyses.

    The folders are listed, since an editable install rebuilds after each import that fails.
    """
    for folder in _modules_in("pyhydro.analyses"):
        if folder.ispkg:
            names = (module.name for module in _modules_in(folder.name))
            yield from (name for name in names if name.endswith(".options"))


@cache
def _registered() -> dict[str, Analysis]:
    """Return, by name, each `ANALYSIS` that the `options.py` of a folder of analyses defines."""
    modules = (import_module(name) for name in _modules_of_options())
    declared = (module.ANALYSIS for module in modules if hasattr(module, "ANALYSIS"))
    return {analysis.name: analysis for analysis in declared}


def analyses() -> dict[str, Analysis]:
    return {each.name: each for each in sorted(_registered().values(), key=lambda a: a.place)}


@contextmanager
def registered(analysis: Analysis) -> Iterator[None]:
    """For an analysis that has no folder, such as one on trial in a test."""
    _registered()[analysis.name] = analysis
    try:
        yield
    finally:
        del _registered()[analysis.name]
