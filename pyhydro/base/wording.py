"""Names an option as its user knows it: an argument in Python, a flag, or a control on the page."""

import re
import shlex
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from pyhydro.base.errors import Choice, DataError

#: The arguments whose flags have another name.
_RENAMED = {
    "rng": "seed",
    "priors": "prior",
    "seasons": "season",
    "rating_errors": "rating_error",
    "thresholds": "threshold",
    "intervals": "interval",
}
_ORDERS = {True: "--dayfirst", False: "--monthfirst"}
#: The arguments that have a second name, which is the one that messages and recipes use.
_IN_THE_TRADE = {"law": "distribution", "laws": "distributions"}
#: The options of reading whose names in Python are taken, in a face, by options of an analysis.
_IN_PYTHON = {"file_year_start": "year_start", "value_scale": "scale"}


def argument(name: str) -> str:
    return _IN_THE_TRADE.get(name, name)


def in_python(name: str) -> str:
    return _IN_PYTHON.get(name, argument(name))


def as_option(name: str) -> str:
    """The name that an argument has among a face's options."""
    return _RENAMED.get(name, name)


def flag(name: str) -> str:
    return "--" + as_option(argument(name)).replace("_", "-")


def every_flag(name: str) -> list[str]:
    return [flag(name), f"--{name}"] if name in _IN_THE_TRADE else [flag(name)]


def typed(value: object) -> str:
    return ",".join(map(str, value)) if isinstance(value, tuple | list) else str(value)


class Wording:
    """The words of a command that has these options, spelt as in Python. The page has its own."""

    def __init__(self, options: Iterable[str]) -> None:
        self.options = frozenset(options)

    def control(self, name: str) -> str:
        return flag(name)

    def value(self, name: str, value: object) -> str:
        return typed(value)

    def setting(self, name: str, value: object) -> str:
        if value is None or value is True:
            return self.control(name)
        if isinstance(value, dict):
            return " ".join(f"{self.control(name)} {k}={typed(item)}" for k, item in value.items())
        return f"{self.control(name)} {self.value(name, value)}"

    def analysis(self, name: str) -> str:
        return f"pyhydro {name}"

    def asks(self, name: str, choices: tuple[Choice, ...]) -> bool:
        """Whether the face puts this choice as a question, so that an error need not advise."""
        return False


#: None in Python.
_WORDING: ContextVar[Wording | None] = ContextVar("wording", default=None)


@contextmanager
def worded(wording: Wording) -> Iterator[None]:
    """Inside, messages are worded for this face."""
    token = _WORDING.set(wording)
    try:
        yield
    finally:
        _WORDING.reset(token)


def running_wording() -> Wording | None:
    return _WORDING.get()


def either(python: str, face: str) -> str:
    return python if _WORDING.get() is None else face


def named(name: str) -> str:
    """An argument's name, or its flag or control if the running face has one."""
    wording = _WORDING.get()
    if wording is None or as_option(name) not in wording.options:
        return in_python(name)
    return wording.control(name)


def option(name: str, value: object = None) -> str:
    """As in ``split_zeros=True`` and ``--split-zeros``. Without a value, the bare option."""
    if wording := _WORDING.get():
        return wording.setting(name, value)
    return f"{in_python(name)}=" if value is None else f"{in_python(name)}={value!r}"


def one_of(name: str, values: Iterable[str]) -> str:
    """Values of an option, as in "ml or bayes"; on the page, the labels of its choices."""
    wording = _WORDING.get()
    *earlier, last = (wording.value(name, value) if wording else value for value in values)
    return f"{', '.join(earlier)} or {last}" if earlier else last


def analysis_named(name: str) -> str:
    wording = _WORDING.get()
    return f"pyhydro.{name}" if wording is None else wording.analysis(name)


def _settling(name: str, choices: tuple[Choice, ...]) -> str:
    """How to choose. Names from the file, and long lists, are already in the cause."""
    listable = len(choices) < 6 and name not in ("column", "station", "sheet")
    shown = choices if listable or len(choices) == 1 else ()
    orders = " or ".join(_ORDERS[bool(first)] for first in choices) if name == "dayfirst" else ""
    if _WORDING.get() is None:
        values = " or ".join(map(repr, shown))
        return f"{in_python(name)}={values} ({orders or flag(name)} on the command line)"
    flags = orders or option(name)
    if shown and isinstance(shown[0], tuple):
        return " ".join(f"{flags} {mark!r}" for mark in shown[0])
    values = " or ".join(repr(choice) for choice in shown if not isinstance(choice, bool))
    return f"{flags} {values}".strip()


def ambiguous(cause: str, name: str, choices: Iterable[Choice] = ()) -> DataError:
    """An error that names the option which settles it, and carries the choices."""
    choices = tuple(choices)
    wording = _WORDING.get()
    asked = wording is not None and wording.asks(name, choices)
    error = DataError(cause if asked else f"{cause}; settle it with {_settling(name, choices)}")
    error.option = name if wording else _IN_PYTHON.get(name, name)
    error.choices = choices
    return error


def command_line(arguments: Iterable[str]) -> str:
    """Quoted for this system's shell. Those of Windows know only double quotes."""
    if sys.platform != "win32":
        return shlex.join(["pyhydro", *arguments])
    quoted = (word if re.fullmatch(r"[\w./\\:=-]+", word) else f'"{word}"' for word in arguments)
    return " ".join(["pyhydro", *quoted])
