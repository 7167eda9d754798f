"""The command of a registered analysis. It imports its work late, so that help comes at once."""

from pathlib import Path

from pyhydro.base.errors import DataError
from pyhydro.base.wording import named
from pyhydro.cli.options import Command, File, Heading, ManyFiles, Output, Report
from pyhydro.cli.output import Format, tell
from pyhydro.framework.files import OnDisk
from pyhydro.framework.options.option import Chosen
from pyhydro.framework.registry import Analysis


def _run(
    analysis: Analysis, paths: list[Path], chosen: Chosen, form: Format, report: Path | None
) -> None:
    from pyhydro.cli.showing import cover_for, show
    from pyhydro.framework.run import document_of

    cover = cover_for(report, chosen, [*paths, *chosen.paths()])
    files = OnDisk(paths, chosen)
    from_files = analysis.intake.further_arguments(files)
    document = document_of(analysis, analysis.intake.read(files), chosen, from_files)
    outputs = chosen.arguments(analysis.outputs)
    for name, path in outputs.items():
        if name not in document.attachments:
            raise DataError(
                f"as it was asked for, this result has nothing for {named(name)}; see --help"
            )
        others = [other for other in chosen.paths() if other is not path]
        inputs = [*paths, *map(Path, document.sources), *others]
        for written in document.attachments[name].write(path, inputs):
            tell(f"Wrote {written}")
    show(document, form, report, cover)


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
