"""Turns the groups of options into flags, and shows them in panels."""

import dataclasses
import functools
import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any, get_args

from typer import Argument, Option
from typer.core import TyperCommand

from pyhydro.analyses.steps.options import Help
from pyhydro.base.wording import flag, in_flags
from pyhydro.cli.output import Format

_OUTPUT = "Output"
File = Annotated[
    Path,
    Argument(
        metavar="FILE",
        help="An agency's file, a table, a workbook or an archive; - for standard input.",
    ),
]
Files = Annotated[
    list[Path], Argument(metavar="FILES...", help="Files of one station each, or of several.")
]
Output = Annotated[Format, Help("The form of the results.", flags="--format")]
Report = Annotated[Path | None, Help("Also write an HTML page.", "PAGE.html")]


class Panels(TyperCommand):
    """Plain help, with a heading for each group of flags and the examples as they are written."""

    def format_options(self, ctx: Any, formatter: Any) -> None:
        panels: dict[str, list[tuple[str, str]]] = {}
        for parameter in self.get_params(ctx):
            if row := parameter.get_help_record(ctx):
                usual = "Arguments" if parameter.param_type_name == "argument" else _OUTPUT
                panels.setdefault(getattr(parameter, "rich_help_panel", None) or usual, []).append(
                    row
                )
        for title in sorted(panels, key=lambda title: (title != "Arguments", title == _OUTPUT)):
            with formatter.section(title):
                formatter.write_dl(panels[title])

    def format_epilog(self, ctx: Any, formatter: Any) -> None:
        if self.epilog:
            with formatter.section("Examples"):
                formatter.write("".join(f"  {line}\n" for line in self.epilog.splitlines()))


def _as_flag(parameter: inspect.Parameter, panel: str) -> inspect.Parameter:
    kind, about = get_args(parameter.annotation)
    if isinstance(about, Help):
        about = Option(
            about.flags or flag(parameter.name),
            help=about.text,
            metavar=about.metavar,
            case_sensitive=False,
            rich_help_panel=panel,
        )
    return parameter.replace(kind=parameter.KEYWORD_ONLY, annotation=Annotated[kind, about])


def _panel(group: type, name: str) -> str:
    owner: Any = next(base for base in group.__mro__ if name in inspect.get_annotations(base))
    return str(owner.TITLE)


def grouped(command: Callable[..., None]) -> Callable[..., None]:
    """Gives a command one flag for each field of the dataclasses among its parameters. Its
    messages then name flags, and not Python's arguments."""
    own = inspect.signature(command).parameters
    groups: dict[str, Any] = {
        name: p.annotation for name, p in own.items() if dataclasses.is_dataclass(p.annotation)
    }
    fields = {name: inspect.signature(group).parameters for name, group in groups.items()}
    flat = [_as_flag(p, _OUTPUT) for name, p in own.items() if name not in groups]
    flat += [
        _as_flag(p, _panel(groups[name], p.name)) for name in groups for p in fields[name].values()
    ]

    @functools.wraps(command)
    def run(**flags: Any) -> None:
        with in_flags(flags):
            built = {
                name: group(**{field: flags.pop(field) for field in fields[name]})
                for name, group in groups.items()
            }
            command(**flags, **built)

    run.__signature__ = inspect.Signature(flat)  # type: ignore[attr-defined]
    run.__annotations__ = {p.name: p.annotation for p in flat}
    return run
