"""What an analysis has to say, in a form that becomes text, an HTML page or a workbook."""

from __future__ import annotations

import base64
import datetime
import io
import os
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from importlib import resources
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from pyhydro.base.doubt import CAVEAT, Doubt, code_of
from pyhydro.base.file_kinds import CSV, PLAIN_TEXT, REPORT, FileKind, suffix_of
from pyhydro.base.messages import printable
from pyhydro.base.version import __version__
from pyhydro.report import files
from pyhydro.report.formatting import Rows, aligned
from pyhydro.report.glyphs import replace_missing_glyphs
from pyhydro.report.references import Work
from pyhydro.report.tables import AnyColumn, NumberColumn, ReportTable, TextColumn
from pyhydro.report.workbook import Worksheet, workbook_of

if TYPE_CHECKING:
    import jinja2
    from matplotlib.axes import Axes

WIDE = (7.2, 4.0)
LOW = (7.2, 2.9)
HALF = (4.3, 3.3)
#: What a line of a table holds on A4 or Letter; and what a column of words takes of that.
_PRINTED_CHARACTERS = 86
_PRINTED_WORDS = 16
#: Matplotlib's settings belong to the whole process.
_DRAWING = threading.RLock()
Recipe = Sequence[tuple[str, str]]


def _leave_margins(ax: Axes, width: float, height: float) -> None:
    """In inches. Matplotlib's own layout would draw the figure twice more to measure it."""
    ticks = ax.yaxis.get_major_formatter().format_ticks(list(ax.get_yticks()))
    characters = max((len(line) for tick in ticks for line in tick.splitlines()), default=0)
    left = 0.4 + 0.085 * characters
    right = 0.25
    bottom = 0.5
    top = 0.3 if ax.get_title() else 0.2
    across = (width - left - right) / width
    up = (height - bottom - top) / height
    ax.set_position((left / width, bottom / height, across, up))


class Picture(NamedTuple):
    caption: str
    draw: Callable[[Axes], object]
    size: tuple[float, float] = WIDE

    @property
    def wide(self) -> bool:
        return self.size != HALF

    @np.errstate(all="ignore")
    def svg(self) -> str:
        """In base 64, for an image element, where no label can act as markup."""
        from matplotlib import rc_context
        from matplotlib.figure import Figure

        buffer = io.BytesIO()
        with (
            _DRAWING,
            rc_context({"svg.hashsalt": "pyhydro", "font.size": 9, "text.usetex": False}),
        ):
            figure = Figure(self.size)
            ax = figure.subplots()
            self.draw(ax)
            replace_missing_glyphs(figure)
            _leave_margins(ax, *self.size)
            blank = dict.fromkeys(("Date", "Creator", "Format", "Type"))
            figure.savefig(buffer, format="svg", metadata=blank)
        return base64.b64encode(buffer.getvalue()).decode()


@dataclass
class Section:
    """A part of a document: a table, the words under it, and its plots."""

    title: str
    table: ReportTable | None = None
    aside: str = ""
    pictures: Sequence[Picture] = ()

    def printed_tables(self) -> list[ReportTable]:
        """Return the table in the fewest parts that fit a sheet of paper, of about one width."""
        if not self.table:
            return []
        table = self.table
        groups: list[list[AnyColumn]] = []
        for column in table.columns:
            if not (isinstance(column, NumberColumn) and column.stays_beside):
                groups.append([])
            groups[-1].append(column)
        widths = [sum(_printed_width(column, table) for column in group) for group in groups]
        parts = _in_parts(widths, _PRINTED_CHARACTERS)
        narrower = (_in_parts(widths, width) for width in range(_PRINTED_CHARACTERS + 1))
        even = next(each for each in narrower if len(each) == len(parts))
        return [
            replace(table, columns=[each for place in part for each in groups[place]])
            for part in even
        ]


def _in_parts(widths: Sequence[int], most: int) -> list[list[int]]:
    """Return the places of the columns in each part. Every part repeats the first column."""
    parts = [[0]]
    for place in range(1, len(widths)):
        width = sum(widths[each] for each in [*parts[-1], place])
        if len(parts[-1]) > 1 and width > most:
            parts.append([0])
        parts[-1].append(place)
    return parts


def _printed_width(column: AnyColumn, table: ReportTable) -> int:
    """Return the characters that a column takes on paper, with its margins.

    A heading wraps between words, other words wrap anywhere, and numbers never wrap.
    """
    longest = max(map(len, column.cells(table.rows)), default=0)
    if isinstance(column, TextColumn):
        longest = min(longest, _PRINTED_WORDS)
    return 1 + max([longest, *map(len, column.heading.split())])


class Step:
    """A sentence of the paragraph of method, without its full stop, and the works that it cites."""

    def __init__(self, text: str, *works: Work) -> None:
        self.text = text
        self.works = works

    def __str__(self) -> str:
        cited = "; ".join(work.cited for work in self.works)
        return f"{self.text} ({cited})." if cited else f"{self.text}."


class Cover(NamedTuple):
    """What the author of a report says of it."""

    project: str | None = None
    site: str | None = None
    author: str | None = None

    def rows(self) -> Rows:
        given = [[name.capitalize(), str(text)] for name, text in self._asdict().items() if text]
        today = datetime.date.today().isoformat()
        return [*given, ["Date", today], ["Software", f"pyhydro {__version__}"]]


NO_COVER = Cover()


class Attachment(NamedTuple):
    """Files for another program, made when they are asked for."""

    label: str
    suffix: str
    #: From the name of the first file to the text of each, by name.
    make: Callable[[str], dict[str, str]]
    #: By default it follows from the suffix.
    kind: FileKind | None = None

    def texts(self, path: files.PathLike, label: str) -> dict[Path, str]:
        """Return the text of each file by its path. Any other file goes beside the first.

        A name that does not suit the file is refused, and `label` is what the message calls it.
        """
        kind = self.kind or (CSV if self.suffix == ".csv" else PLAIN_TEXT)
        first = kind.paths(path, label)[label]
        return {first.with_name(name): text for name, text in self.make(first.name).items()}

    def write(self, path: files.PathLike, sources: Sequence[files.PathLike]) -> None:
        """Write all its files or none, and never over one of the `sources`."""
        files.check_target(path, sources)
        files.write_together(self.texts(path, "this file"), sources)


@dataclass
class Document:
    """What a result has to say. Each face takes from it the text, the page, the data or the rows.

    Attributes
    ----------
    title, name, answer : str
        The analysis, the record if it has a name, and the result in a sentence or two.
    data : dict
        Plain data, for JSON.
    rows : list of dict
        The main table, for CSV.
    warnings : list of Doubt
    notes, sources : list of str
        What was assumed or left out, and the files that were read.
    incomplete : bool
        A part of the work has no result, as one station of several may not.
    is_random : bool
        Some figure of the summary rests on random draws, and so depends on the seed.
    facts, sections, sample_table, paragraphs, printout, method, recipe, in_full, attachments
        The parts that the faces lay out. Their layout may change between releases.
    """

    title: str
    name: str | None
    facts: Rows
    sections: list[Section]
    warnings: list[Doubt] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    data: dict[str, Any] = field(default_factory=dict)
    rows: list[dict[str, Any]] = field(default_factory=list)
    sources: list[str] = field(default_factory=list)
    #: The date and the value of each observation.
    sample_table: ReportTable | None = None
    #: What it takes to get the same page again.
    recipe: Recipe = ()
    #: The text after the name, where a terminal needs other than the facts and the tables.
    paragraphs: Sequence[str] | None = None
    #: The whole of the text, where it has a fixed form, as an old program's output has.
    printout: str | None = None
    #: Adds what only a report has the time for.
    in_full: Callable[[Document], Document] | None = None
    incomplete: bool = False
    answer: str = ""
    method: Sequence[Step] = ()
    #: By the name of the option that asks for each.
    attachments: Mapping[str, Attachment] = field(default_factory=dict)
    is_random: bool = True

    @property
    def statement(self) -> str:
        """The answer, and how many doubts there are about it."""
        count = len(self.warnings)
        doubts = f"There are {count} doubts: read the warnings."
        if count < 2:
            doubts = "There is 1 doubt: read the warning." if count else "No doubt was raised."
        return f"{self.answer} {doubts}".strip()

    @property
    def listing_title(self) -> str:
        """The heading of the sample's values, if they are listed."""
        return self.sample_table.columns[-1].heading if self.sample_table else ""

    @property
    def listing(self) -> Rows:
        """The date and the value of each observation, as text."""
        return list(self.sample_table or ())[1:]

    @property
    def method_paragraph(self) -> str:
        """The method, in whole sentences with their citations."""
        return " ".join(map(str, self.method))

    @property
    def references(self) -> list[str]:
        """The works that the method cites, in alphabetical order."""
        return sorted({work.in_full for step in self.method for work in step.works})

    def body(self) -> str:
        """Return the text between the statement and the warnings."""
        paragraphs = self.paragraphs
        if paragraphs is None:
            paragraphs = [aligned(self.facts), *paragraphs_of(self.sections)]
        return printable("\n\n".join(filter(None, [self.name, *paragraphs])))

    def text(self) -> str:
        """Return the answer, the tables and the warnings, for a terminal."""
        if self.printout is not None:
            return printable(self.printout)
        doubts = "\n".join(f"Warning: {doubt}" for doubt in self.warnings)
        caveats = [wrapped(f"Note: {note}") for note in self.notes if code_of(note) == CAVEAT]
        paragraphs = [wrapped(self.statement), self.body(), *caveats, doubts]
        return printable("\n\n".join(filter(None, paragraphs)))

    def _whole(self) -> Document:
        return self.in_full(self) if self.in_full else self

    @np.errstate(all="ignore")
    def html(self, recipe: Recipe = (), cover: Cover = NO_COVER) -> str:
        """Return one self-contained page, with any further `recipe` and the `cover` given."""
        page = templates().get_template("page.html")
        return printable(
            page.render(document=self._whole(), cover=cover, recipe=[*recipe, *self.recipe])
        )

    def _front_sheet(self, recipe: Recipe, cover: Cover) -> ReportTable:
        lines = [
            ["Answer", self.statement],
            *(["Warning", doubt] for doubt in self.warnings),
            *cover.rows(),
            *self.facts,
            ["Method", self.method_paragraph],
            *(["Reference", work] for work in self.references),
            *([section.title, section.aside] for section in self.sections if section.table),
            *(["Read from", os.path.basename(source)] for source in self.sources),
            *(["Note", note] for note in self.notes),
            *map(list, [*recipe, *self.recipe]),
        ]
        rows = [{"label": label, "text": text} for label, text in lines]
        columns = [TextColumn(self.title, "label"), TextColumn(self.name or "", "text")]
        return ReportTable(rows, columns)

    def _sheets(self, recipe: Recipe, cover: Cover) -> Iterator[Worksheet]:
        yield Worksheet("Summary", self._front_sheet(recipe, cover))
        for section in self.sections:
            if section.table:
                yield Worksheet(section.title, section.table)
        if self.sample_table:
            yield Worksheet("Sample", self.sample_table)

    @np.errstate(all="ignore")
    def workbook(self, recipe: Recipe = (), cover: Cover = NO_COVER) -> bytes:
        """Return the words and tables as an xlsx file. The arguments are those of `html`."""
        return workbook_of(list(self._whole()._sheets(recipe, cover)))

    def write(self, path: files.PathLike, recipe: Recipe = (), cover: Cover = NO_COVER) -> None:
        """Write a workbook if the `path` ends in .xlsx, and otherwise a page of HTML.

        The extension of any other known format is refused. The other arguments are those of `html`.
        """
        check_report(path, self.sources)
        files.write_together({Path(path): report_of(self, path, recipe, cover)}, self.sources)


def check_report(path: files.PathLike, sources: files.Inputs) -> None:
    """Refuse a path that a report cannot have."""
    files.check_target(path, sources)
    REPORT.paths(path, "a report")


def report_of(
    document: Document, path: files.PathLike, recipe: Recipe, cover: Cover
) -> str | bytes:
    """Return a document's report in the format that the path names."""
    render = document.workbook if suffix_of(path) == ".xlsx" else document.html
    return render(recipe, cover)


def paragraphs_of(sections: Sequence[Section]) -> Iterator[str]:
    for section in sections:
        if section.table:
            yield f"{section.title}\n{section.table.text()}"
            yield wrapped(section.aside)


def wrapped(text: str) -> str:
    import textwrap

    return textwrap.fill(text, 96, break_on_hyphens=False)


@cache
def templates() -> jinja2.Environment:
    import jinja2

    environment = jinja2.Environment(
        loader=jinja2.FunctionLoader(_template),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals["version"] = __version__
    environment.filters["file_name"] = os.path.basename
    return environment


def _template(name: str) -> str:
    return (resources.files("pyhydro.report") / "templates" / name).read_text(encoding="utf-8")


def notebook_html(document: Document) -> str:
    """Return a document's words and tables for a notebook, without its plots, which take long."""
    return printable(templates().get_template("notebook.html").render(document=document))
