"""Turns the groups of options into flags, and shows them in panels."""

import copy
import inspect
from collections.abc import Callable, Container
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any, NamedTuple, get_args

import typer
from typer import Argument
from typer.core import TyperCommand, TyperGroup

from pyhydro.base.errors import DataError
from pyhydro.base.file_kinds import names_a_folder
from pyhydro.base.messages import listed
from pyhydro.base.wording import Wording, every_flag, flag, worded
from pyhydro.cli.output import Format
from pyhydro.framework.options.option import About, Chosen, Option, options_of

_OUTPUT = "Output"
File = Annotated[
    Path,
    Argument(
        metavar="FILE",
        help="An agency's file, a table, a workbook or an archive; - for standard input.",
    ),
]
ManyFiles = Annotated[
    list[Path], Argument(metavar="FILES...", help="Files of one station each, or of several.")
]
Output = Annotated[Format, About("The form of the results.", flags="--format")]
Report = Annotated[
    Path | None,
    About("Also write a report: an HTML page, or a workbook if it ends in .xlsx.", "FILE"),
]


def _takes_one_value(parameter: Any) -> bool:
    return parameter.param_type_name == "option" and not parameter.multiple


def _hides_a_folder(word: str) -> bool:
    """Return whether a word names a folder, but would name a file once it is a Path."""
    return names_a_folder(word) and bool(Path(word).name)


def _repeatable(parameter: Any) -> Any:
    """Return a copy of a flag that keeps every value that it is given."""
    other = copy.copy(parameter)
    other.multiple = True
    return other


def _repeated(parameter: Any, values: list[Any]) -> str:
    """Return the message for a flag that takes one value, and was given these."""
    name = parameter.opts[0]
    if parameter.secondary_opts:
        return f"{name} and {parameter.secondary_opts[0]} contradict each other; give one"
    advice = "give it once"
    if (parameter.metavar or "").endswith(",..."):
        advice += f", as in {name} {','.join(values)}"
    return f"{name} is given more than once ({listed(values)}), and only one would count; {advice}"


class Panels(TyperCommand):
    """Plain help, with a heading for each group of flags and the examples as they are written."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        """Parse the words, and refuse two values for one flag, or a folder for a file."""
        single = [each for each in self.params if _takes_one_value(each)]
        gathering = copy.copy(self)
        gathering.params = [_repeatable(each) if each in single else each for each in self.params]
        given, _, _ = gathering.make_parser(ctx).parse_args(list(args))
        for parameter in single:
            values = given.get(parameter.name or "")
            if isinstance(values, list) and len(set(values)) > 1:
                raise DataError(_repeated(parameter, values))
            if (
                isinstance(values, list)
                and parameter.metavar == "FILE"
                and _hides_a_folder(values[0])
            ):
                raise DataError(
                    f"{parameter.opts[0]} {values[0]}: it is a folder; give the name of a file"
                )
        return super().parse_args(ctx, args)

    def format_options(self, ctx: Any, formatter: Any) -> None:
        panels: dict[str, list[tuple[str, str]]] = {}
        for parameter in self.get_params(ctx):
            if row := parameter.get_help_record(ctx):
                usual = "Arguments" if parameter.param_type_name == "argument" else _OUTPUT
                title = getattr(parameter, "rich_help_panel", None) or usual
                panels.setdefault(title, []).append(row)
        for title in sorted(panels, key=lambda title: (title != "Arguments", title == _OUTPUT)):
            with formatter.section(title):
                formatter.write_dl(panels[title])

    def format_epilog(self, ctx: Any, formatter: Any) -> None:
        if self.epilog:
            with formatter.section("Examples"):
                formatter.write("".join(f"  {line}\n" for line in self.epilog.splitlines()))


class Heading(StrEnum):
    """The groups of commands in the help, in their order."""

    ANALYSES = "Commands that estimate return levels"
    CHECKS = "Commands that test a record"
    HISTORICAL = "Commands that reproduce and check old results"
    PAGE = "Without the command line"


class Grouped(TyperGroup):
    """Lists the commands under their headings, each with the whole of its first paragraph."""

    def format_commands(self, ctx: Any, formatter: Any) -> None:
        width = max(map(len, self.commands))
        for heading in Heading:
            rows = [
                (name, (command.help or "").partition("\n\n")[0])
                for name, command in self.commands.items()
                if getattr(command, "rich_help_panel", None) == heading
            ]
            if rows:
                with formatter.section(heading):
                    formatter.write_dl([(name.ljust(width), text) for name, text in rows])


def _as_flag(option: Option, taken: Container[str] = ()) -> inspect.Parameter:
    about = option.about
    second = [about.also] if about.also and about.also not in taken else []
    declared = typer.Option(
        *([about.flags] if about.flags else every_flag(option.name)),
        *second,
        help=about.help,
        metavar=about.metavar,
        case_sensitive=False,
        rich_help_panel=option.panel,
    )
    return inspect.Parameter(
        option.name,
        inspect.Parameter.KEYWORD_ONLY,
        default=option.default,
        annotation=Annotated[option.annotation, declared],
    )


def _own_parameter(parameter: inspect.Parameter) -> inspect.Parameter:
    annotation, about = get_args(parameter.annotation)
    if isinstance(about, About):
        return _as_flag(Option(parameter.name, annotation, parameter.default, about, _OUTPUT))
    return parameter.replace(kind=parameter.KEYWORD_ONLY)


class Command(NamedTuple):
    """The function takes its own parameters, and the options of the `groups` as `chosen`."""

    name: str
    function: Callable[..., None]
    purpose: str
    #: What follows the command's name.
    examples: tuple[str, ...] = ()
    groups: tuple[type, ...] = ()
    heading: Heading = Heading.ANALYSES
    #: A word that starts with a dash and is no flag, such as -1e50, is an argument.
    takes_any_word: bool = False

    def add_to(self, app: typer.Typer) -> None:
        own = dict(inspect.signature(self.function).parameters)
        own.pop("chosen", None)
        options = list(options_of(*self.groups))
        taken = {flag(option.name) for option in options}
        parameters = [
            *map(_own_parameter, own.values()),
            *(_as_flag(each, taken) for each in options),
        ]

        def run(**flags: object) -> None:
            with worded(Wording(flags)):
                given = {name: flags.pop(name) for name in own}
                if self.groups:
                    given["chosen"] = Chosen(flags)
                self.function(**given)

        run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
        examples = "\n".join(f"pyhydro {self.name} {words}".strip() for words in self.examples)
        app.command(
            self.name,
            cls=Panels,
            help=self.purpose,
            epilog=examples,
            rich_help_panel=self.heading,
            context_settings={"ignore_unknown_options": self.takes_any_word},
        )(run)
