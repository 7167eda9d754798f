"""An option is declared once, as a field of a dataclass. Its flag, its help, its control on the
page and its argument in Python all come from that field."""

from __future__ import annotations

import dataclasses
import inspect
from collections.abc import Callable, Container, Iterable, Iterator, Mapping
from enum import StrEnum
from pathlib import Path
from typing import Any, NamedTuple, TypeVar, get_args, get_origin

from pyhydro.base.file_kinds import FileKind

_Group = TypeVar("_Group")
#: By value, the label of each choice. The empty value is the default.
Labels = Mapping[str, str]


class Fold(StrEnum):
    """The folds of the page's form, in their order. The first is always open."""

    OPEN = ""
    SAMPLE = "Span and season"
    METHOD = "Distribution and method"
    HISTORY = "History and rating"
    SITE = "A regression, and another site"
    STORMS = "Storms"
    LEVELS = "Return periods and confidence"
    REPORT = "Heading of the report"
    READING = "Reading the file"


#: What the page can take from a record.
SAMPLES = {"floods": "Floods", "low": "Low flows", "peaks": "Peaks over a threshold (POT)"}


class Control(NamedTuple):
    """How the page offers an option. Whatever is left out follows from the option."""

    label: str | None = None
    fold: Fold = Fold.OPEN
    hint: str | None = None
    samples: tuple[str, ...] = tuple(SAMPLES)
    #: A function, where listing the choices needs a heavy import.
    choices: Labels | Callable[[], Labels] | None = None
    #: Its name in the page's address, which bookmarks keep for ever. It is the option's own name,
    #: unless another analysis has an unlike control under that name.
    key: str | None = None
    #: Where the box takes less than the flag does: its type, and the flag's text around it.
    kind: type | None = None
    template: str | None = None
    #: It is a choice of method, and so stays when another file comes. Any other is of one river.
    lasting: bool = False


class About(NamedTuple):
    """What a field says of itself, beside its name, type and default."""

    help: str
    metavar: str | None = None
    flags: str | None = None
    #: A second flag, for the commands in which no other option has it.
    also: str | None = None
    #: Its name in Python.
    argument: str | None = None
    #: From what was typed, and the option's name, to the argument in Python.
    parse: Callable[[Any, str], object] | None = None
    #: None keeps the option off the page.
    page: Control | tuple[Control, ...] | None = Control()
    #: For the path of an output, what is written there.
    writes: FileKind | None = None
    #: An analysis may declare a wider option of this name, which then serves for both.
    gives_way: bool = False


class Option(NamedTuple):
    name: str
    annotation: Any
    default: object
    about: About
    #: The heading that it stands under in the help.
    panel: str

    @property
    def kind(self) -> type:
        """Its type, where it is given."""
        given = self.annotation
        if type(None) in get_args(given):
            given = get_args(given)[0]
        found: type = get_origin(given) or given
        return found

    @property
    def controls(self) -> tuple[Control, ...]:
        page = self.about.page
        return (page,) if isinstance(page, Control) else page or ()


def among(default: str, *values: str) -> Labels:
    """Choices that are their own labels."""
    return {"": default} | {value: value for value in values}


def titled(default: str, titles: Mapping[str, str]) -> Labels:
    """Choices whose labels are the names that they have in a sentence."""
    return {"": default} | {value: title[0].upper() + title[1:] for value, title in titles.items()}


def options_of(*groups: type) -> Iterator[Option]:
    earlier: set[str] = set()
    for group in groups:
        for field in dataclasses.fields(group):
            owner = next(c for c in group.__mro__ if field.name in inspect.get_annotations(c))
            annotation, about = get_args(field.type)
            if about.gives_way and field.name in earlier:
                continue
            earlier.add(field.name)
            yield Option(field.name, annotation, field.default, about, getattr(owner, "TITLE", ""))


class Chosen:
    """The values that a user gave, by option. Any other option has its default."""

    def __init__(self, values: Mapping[str, object]) -> None:
        self.values = dict(values)

    def of(self, group: type[_Group]) -> _Group:
        names = (option.name for option in options_of(group))
        return group(**{name: self.values[name] for name in names if name in self.values})

    def arguments(self, groups: Iterable[type]) -> dict[str, Any]:
        """As Python takes them. An option without a value is left to the function's default."""
        found = {}
        for option in options_of(*groups):
            about = option.about
            value = self.values.get(option.name, option.default)
            if value is not None and value != []:
                parsed = about.parse(value, option.name) if about.parse else value
                found[about.argument or option.name] = parsed
        return found

    def stated(self, groups: Iterable[type], names: Container[str]) -> dict[str, object]:
        """Those of these options that were given another value than their default."""
        return {
            option.name: self.values[option.name]
            for option in options_of(*groups)
            if option.name in names
            and self.values.get(option.name, option.default) != option.default
        }

    def paths(self) -> dict[str, Path]:
        """Return the files that options name, by option."""
        return {name: value for name, value in self.values.items() if isinstance(value, Path)}
