"""The command of a registered analysis. It imports its work late, so that help comes at once."""

from pathlib import Path

from pyhydro.base.errors import DataError
from pyhydro.base.file_kinds import PLAIN_TEXT
from pyhydro.base.wording import flag, named
from pyhydro.cli.options import Command, File, Heading, ManyFiles, Output, Report
from pyhydro.cli.output import Format
from pyhydro.cli.targets import OutputOption, ProtectedFiles, Targets
from pyhydro.framework.options.option import Chosen, options_of
from pyhydro.framework.registry import Analysis


def _targets(analysis: Analysis, paths: list[Path], chosen: Chosen, report: Path | None) -> Targets:
    """Return the outputs, checked against each other and against every file that is named."""
    second_files = chosen.paths()
    outputs = [
        OutputOption(
            option.name, second_files.pop(option.name, None), option.about.writes or PLAIN_TEXT
        )
        for option in options_of(*analysis.outputs)
    ]
    return Targets([*paths, *second_files.values()], report, *outputs)


def _run(
    analysis: Analysis, paths: list[Path], chosen: Chosen, form: Format, report: Path | None
) -> None:
    from pyhydro.cli.showing import cover_for, show
    from pyhydro.framework.run import document_of

    targets = _targets(analysis, paths, chosen, report)
    cover = cover_for(targets, chosen)
    files = ProtectedFiles(paths, chosen, targets)
    from_files = analysis.intake.further_arguments(files)
    document = document_of(analysis, analysis.intake.read(files), chosen, from_files)
    attached: dict[Path, str] = {}
    for name, path in chosen.arguments(analysis.outputs).items():
        if name not in document.attachments:
            raise DataError(
                f"as it was asked for, this result has nothing for {named(name)}; see --help"
            )
        attached |= document.attachments[name].texts(path, flag(name))
    show(document, form, targets, cover, attached)


def command_of(analysis: Analysis) -> Command:
    def of_one(
        file: File, chosen: Chosen, form: Output = Format.TEXT, report: Report = None
    ) -> None:
        _run(analysis, [file], chosen, form, report)

    def of_several(
        files: ManyFiles, chosen: Chosen, form: Output = Format.TEXT, report: Report = None
    ) -> None:
        _run(analysis, files, chosen, form, report)

    function = of_several if analysis.intake.several else of_one
    heading = Heading.ANALYSES if analysis.estimates else Heading.HISTORICAL
    return Command(
        analysis.name, function, analysis.purpose, analysis.examples, analysis.groups, heading
    )
