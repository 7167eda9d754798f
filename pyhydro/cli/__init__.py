"""The command line. Its commands and flags are public; this package is not."""

import atexit
import contextlib
import errno
import gc
import os
import sys
from collections.abc import Sequence
from typing import NoReturn

import typer

from pyhydro.base.errors import DataError, FitError
from pyhydro.base.version import __version__
from pyhydro.cli import batch, checks, historical, page, reading, routines
from pyhydro.cli.analysis import command_of
from pyhydro.cli.options import Command, Grouped
from pyhydro.cli.output import tell
from pyhydro.framework.registry import analyses


def _show_version(asked: bool) -> None:
    if asked:
        print(f"pyhydro {__version__}")
        raise typer.Exit


def _options(
    version: bool = typer.Option(
        False, "--version", callback=_show_version, help="Show the version."
    ),
) -> None:
    pass


def _commands(wanted: Sequence[str]) -> list[Command]:
    """Only the one that is named, if one is, since each takes time to build. A list of them all
    needs none of their options."""
    every = [
        page.SERVE,
        *map(command_of, analyses().values()),
        batch.BATCH,
        reading.READ,
        *checks.COMMANDS,
        *historical.COMMANDS,
        routines.LEGACY,
    ]
    if list(wanted) in ([], ["--help"]):
        return [command._replace(groups=()) for command in every]
    return [command for command in every if command.name in wanted] or every


def _application() -> typer.Typer:
    app = typer.Typer(
        cls=Grouped,
        help=(
            "Flood, low-flow and rainfall frequency analysis, from a gauge file to a value to "
            "design for."
        ),
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
    )
    app.callback()(_options)
    for command in _commands(sys.argv[1:2]):
        command.add_to(app)
    return app


def _collect_seldom() -> None:
    """Imports make many objects and little garbage. Searching them, as they come and again at the
    exit, would take a fifth of a short command's time."""
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)


def _run_command() -> None:
    """Run the command, and send all its results while a failure to do so can still be told."""
    try:
        _application()(prog_name="pyhydro")
    finally:
        if sys.stdout is not None:
            sys.stdout.flush()


def _exit_after(error: OSError) -> NoReturn:
    """Exit with 1 if the reader of the results has left, and otherwise name the system's error."""
    # Windows reports a closed pipe as an invalid argument.
    is_closed = error.errno == errno.EPIPE or (error.errno, sys.platform) == (errno.EINVAL, "win32")
    with contextlib.suppress(OSError):
        if not is_closed:
            place = error.filename or "the results could not be written"
            tell(f"Error: {place}: {error.strerror or error}")
    with contextlib.suppress(OSError):
        # Python would try again at its exit, and print a traceback.
        output = sys.stdout.fileno()
        os.dup2(os.open(os.devnull, os.O_WRONLY), output)
    sys.exit(1 if is_closed else 2)


def main() -> None:
    _collect_seldom()
    for stream in (sys.stdout, sys.stderr):
        if reconfigure := getattr(stream, "reconfigure", None):
            # On Windows a file or pipe would get the old code page, and lose a station's name.
            redirected = sys.platform == "win32" and "PYTHONIOENCODING" not in os.environ
            reconfigure(errors="replace", encoding="utf-8" if redirected else None)
    try:
        _run_command()
    except (DataError, FitError) as error:
        tell(f"Error: {error}")
        sys.exit(2)
    except MemoryError:
        tell("Error: there is not enough memory for this request")
        sys.exit(2)
    except OSError as error:
        _exit_after(error)
