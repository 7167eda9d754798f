"""What an analysis has to say, in a form that becomes text or a self-contained HTML page."""

from __future__ import annotations

import base64
import html
import io
import os
import warnings
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from importlib import resources
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from pyhydro.base.doubt import Doubt
from pyhydro.base.messages import printable
from pyhydro.base.version import __version__
from pyhydro.report import files
from pyhydro.report.formatting import Rows, aligned

if TYPE_CHECKING:
    import jinja2
    from matplotlib.axes import Axes

WIDE = (7.2, 4.0)
LOW = (7.2, 2.9)
HALF = (4.3, 3.3)
Recipe = Sequence[tuple[str, str]]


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
            rc_context({"svg.hashsalt": "pyhydro", "font.size": 9, "text.usetex": False}),
            warnings.catch_warnings(),
        ):
            warnings.filterwarnings("ignore", "Glyph")
            figure = Figure(self.size, layout="constrained")
            self.draw(figure.subplots())
            blank = dict.fromkeys(("Date", "Creator", "Format", "Type"))
            figure.savefig(buffer, format="svg", metadata=blank)
        return base64.b64encode(buffer.getvalue()).decode()


@dataclass
class Section:
    title: str
    table: Rows | None = None
    aside: str = ""
    pictures: Sequence[Picture] = ()
    #: The table's first columns that hold words; and whether its last does.
    left: int = 1
    wordy: bool = False


@dataclass
class Document:
    """What a result has to say. Each face takes from it the text, the page, the data or the rows.

    Attributes
    ----------
    data : dict
        Plain data, for JSON.
    rows : list of dict
        The main table, for CSV.
    warnings : list of Doubt
    notes : list of str
    """

    title: str
    name: str | None
    facts: Rows
    sections: list[Section]
    warnings: list[Doubt] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    data: dict[str, Any] = field(default_factory=dict)
    rows: list[dict[str, Any]] = field(default_factory=list)
    #: The files that were read.
    sources: list[str] = field(default_factory=list)
    listing_title: str = ""
    listing: Recipe = ()
    #: What it takes to get the same page again.
    recipe: Recipe = ()
    #: The text after the name, where a terminal needs other than the facts and the tables.
    paragraphs: Sequence[str] | None = None
    #: Adds what only a report has the time for.
    in_full: Callable[[Document], Document] | None = None
    #: A part of the work has no result, as one station of several may not.
    incomplete: bool = False

    def body(self) -> str:
        """The text without its warnings."""
        paragraphs = self.paragraphs
        if paragraphs is None:
            paragraphs = [aligned(self.facts, 2), *paragraphs_of(self.sections)]
        return printable("\n\n".join(filter(None, [self.name, *paragraphs])))

    def text(self) -> str:
        told = "\n".join(f"Warning: {doubt}" for doubt in self.warnings)
        return printable(f"{self.body()}\n\n{told}") if told else self.body()

    @np.errstate(all="ignore")
    def html(self, recipe: Recipe = ()) -> str:
        """One self-contained page."""
        whole = self.in_full(self) if self.in_full else self
        page = templates().get_template("page.html")
        return printable(page.render(document=whole, recipe=[*recipe, *self.recipe]))

    def write(self, path: files.PathLike, recipe: Recipe = ()) -> None:
        files.check_target(path, self.sources)
        files.write_text(path, self.html(recipe), self.sources)


def paragraphs_of(sections: Sequence[Section]) -> Iterator[str]:
    for section in sections:
        if section.table:
            yield f"{section.title}\n{aligned(section.table, section.left)}"
            yield wrapped(section.aside)


def wrapped(text: str) -> str:
    import textwrap

    return textwrap.fill(text, 96)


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


def preformatted(text: str) -> str:
    style = 'class="tex2jax_ignore mathjax_ignore" style="white-space: pre-wrap"'
    return f"<pre {style}>{html.escape(text)}</pre>"
