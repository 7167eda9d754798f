"""Names an option as its user writes it: an argument in Python, a flag at the command line."""

import re
import shlex
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from pyhydro.base.errors import Choice, DataError

#: The flags of the command that is running, or None in Python.
_FLAGS: ContextVar[frozenset[str] | None] = ContextVar("flags", default=None)
_RENAMED = {"rng": "seed", "priors": "prior"}


@contextmanager
def in_flags(flags: Iterable[str]) -> Iterator[None]:
    """Inside, messages are worded for a command with these options, spelt as in Python."""
    token = _FLAGS.set(frozenset(flags))
    try:
        yield
    finally:
        _FLAGS.reset(token)


def either(python: str, command: str) -> str:
    return python if _FLAGS.get() is None else command


def flag(name: str) -> str:
    return "--" + _RENAMED.get(name, name).replace("_", "-")


def named(name: str) -> str:
    """An argument's name, or its flag if the running command has one."""
    return flag(name) if _RENAMED.get(name, name) in (_FLAGS.get() or ()) else name


def option(name: str, value: object = None) -> str:
    """As in ``split_zeros=True`` and ``--split-zeros``. Without a value, the bare option."""
    if value is None or value is True:
        return either(f"{name}={value or ''}", flag(name))
    typed = ",".join(map(str, value)) if isinstance(value, tuple) else value
    return either(f"{name}={value!r}", f"{flag(name)} {typed}")


def ambiguous(cause: str, name: str, choices: Iterable[Choice] = ()) -> DataError:
    """An error that names the option which settles it, and carries the choices."""
    choices = tuple(choices)
    flags = "--dayfirst or --monthfirst" if name == "dayfirst" and len(choices) > 1 else flag(name)
    shown = choices if len(choices) < 6 and name not in ("column", "station", "sheet") else ()
    shown = choices if len(choices) == 1 else shown
    typed = " or ".join(repr(choice) for choice in shown if not isinstance(choice, bool))
    if shown and isinstance(shown[0], tuple):
        typed = f" {flags} ".join(map(repr, shown[0]))
    python = f"{name}={' or '.join(map(repr, shown))} ({flags} on the command line)"
    error = DataError(f"{cause}; settle it with {either(python, f'{flags} {typed}'.strip())}")
    error.option = name
    error.choices = choices
    return error


def command_line(arguments: Iterable[str]) -> str:
    """Quoted for this system's shell. Those of Windows know only double quotes."""
    if sys.platform != "win32":
        return shlex.join(["pyhydro", *arguments])
    quoted = (word if re.fullmatch(r"[\w./\\:=-]+", word) else f'"{word}"' for word in arguments)
    return " ".join(["pyhydro", *quoted])
