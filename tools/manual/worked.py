"""Runs the worked studies of the guide as the manual is built, and puts in what they print and
draw.

A figure that a study's decision gives in bold must be one that its code printed.
"""

import contextlib
import io
import os
import re
import shutil
import tempfile
import textwrap
import warnings
from pathlib import Path

import matplotlib.style
from matplotlib import pyplot
from sphinx.application import Sphinx
from sphinx.util import logging

import pyhydro as ph

_CODE = re.compile(r"```python\n(?P<code>.*?)```\n", re.DOTALL)
_NUMBER = re.compile(r"\b\d+(?:,\d{3})*(?:\.\d+)?")
_WIDTH = 100
#: The studies print wide tables, which take the room of the list of headings.
_WIDE_PAGE = "---\nhtml_theme.sidebar_secondary.remove: true\n---\n\n"
_STYLE = {"figure.figsize": (7.2, 4.0), "font.size": 9, "svg.hashsalt": "pyhydro"}


def _folded(line: str) -> str:
    """A sentence is folded to the width of the page. A table's row, which has gaps, is not."""
    is_row = "  " in line.strip()
    return line if is_row else textwrap.fill(line, _WIDTH, subsequent_indent="  ")


class WorkedStudy:
    """The blocks of one page share their variables."""

    def __init__(self, name: str, figures: Path, source: Path) -> None:
        self._name = name
        self._figures = figures
        self._source = source
        self._variables: dict[str, object] = {}
        self.printed = ""
        self.drawn = 0

    def _printed_by(self, code: str) -> str:
        """A study prints the doubts that it discusses, so they are not raised as well."""
        with contextlib.redirect_stdout(io.StringIO()) as output, warnings.catch_warnings():
            warnings.simplefilter("ignore", ph.FitWarning)
            exec(compile(code, self._name, "exec"), self._variables)
        return output.getvalue()

    def _images(self) -> list[str]:
        images = []
        for number in pyplot.get_fignums():
            figure = pyplot.figure(number)
            self.drawn += 1
            path = self._figures / f"{self._name}-{self.drawn}.svg"
            figure.savefig(path)
            # Sphinx takes an absolute path from the root of the manual's source.
            address = os.path.relpath(path, self._source).replace(os.sep, "/")
            images.append(f"![{figure.axes[0].get_title()}](/{address})")
        pyplot.close("all")
        return images

    def with_its_output(self, block: re.Match[str]) -> str:
        printed = self._printed_by(block["code"])
        self.printed += printed
        folded = "".join(f"{_folded(line)}\n" for line in printed.splitlines())
        shown = [f"```{{code-block}} text\n:class: printed\n\n{folded}```"] if printed else []
        return "\n\n".join([block[0], *shown, *self._images(), ""])


def faults_of(page: str, study: WorkedStudy) -> list[str]:
    decision = page.partition("\n## Decision\n")[2]
    bold = " ".join(re.findall(r"\*\*(.*?)\*\*", decision, re.DOTALL))
    stated = {number.replace(",", "") for number in _NUMBER.findall(bold)}
    faults = [f"prints no {number}" for number in stated - set(_NUMBER.findall(study.printed))]
    if not stated:
        faults.append("ends in no decision")
    if not study.drawn:
        faults.append("has no figure")
    return faults


def _run(app: Sphinx, name: str, source: list[str]) -> None:
    if not name.startswith("guide/") or name == "guide/index":
        return
    figures = Path(app.doctreedir, "figures")
    figures.mkdir(parents=True, exist_ok=True)
    study = WorkedStudy(Path(name).name, figures, Path(app.srcdir))
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        shutil.copytree(Path(app.srcdir, "guide/data"), folder, dirs_exist_ok=True)
        source[0] = _WIDE_PAGE + _CODE.sub(study.with_its_output, source[0])
    for fault in faults_of(source[0], study):
        logging.getLogger(__name__).warning("the study %s", fault, location=name)


def setup(app: Sphinx) -> None:
    matplotlib.use("svg")
    matplotlib.style.use(_STYLE)
    app.connect("source-read", _run)
