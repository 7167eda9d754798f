"""The command for Bulletin 17C."""

import os
from pathlib import Path, PureWindowsPath
from typing import Annotated

import typer

from pyhydro.analyses.steps.options import Bulletin, Curve, Help, Reading
from pyhydro.base.errors import DataError
from pyhydro.cli.options import File, Output, Report
from pyhydro.cli.output import Format


def _beside(specification: Path, written: str | None) -> Path:
    """A study that has moved still names its peak file as it stood on its first machine."""
    if written is None:
        raise DataError(f"{specification} has no I line for its peak file; give --peaks")
    folder = specification.absolute().parent
    name = PureWindowsPath(written).name.lower()
    near = sorted(path for path in folder.iterdir() if path.name.lower() == name)
    for path in (folder / written.replace("\\", "/"), *near):
        if os.path.isfile(path):
            return path
    raise DataError(f"the peak file {written!r:.200} is not beside {specification}; give --peaks")


def bulletin17c(
    file: File,
    study: Bulletin,
    curve: Curve,
    reading: Reading,
    peaks: Annotated[Path | None, Help("For a .psf: its peak file, if that has moved.")] = None,
    form: Output = Format.TEXT,
    report: Report = None,
) -> None:
    """Run Bulletin 17C on a USGS peak file, a table of intervals, or a PeakFQ .psf file.

    pyhydro bulletin17c peaks.rdb --regional-skew 0.44 --regional-skew-mse 0.078
    pyhydro bulletin17c peaks.rdb --threshold 1890,1929,18000 --report study.html
    pyhydro bulletin17c study.psf --format csv
    """
    from pyhydro.analyses.steps import bulletin as steps
    from pyhydro.cli.running import show
    from pyhydro.reading.opened import Opened
    from pyhydro.reading.peakfq import is_specification
    from pyhydro.report.files import check_target

    if report:
        check_target(report, [file, peaks])
    opened = Opened.of(file, reading.encoding)
    if (source := opened.sole_source()) is not None and is_specification(source):
        outcome = steps.specified(
            opened, lambda name: Opened.of(peaks or _beside(file, name)), study, curve, reading
        )
    elif peaks:
        raise DataError(f"--peaks goes with a PeakFQ specification, which {file} is not")
    else:
        outcome = steps.bulletin17c(*steps.read(opened, reading), study, curve)
    show(outcome, form, report)
    raise typer.Exit(int(bool(outcome.data.get("failed"))))
