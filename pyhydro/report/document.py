"""What an analysis has to say, in a form that becomes text or a self-contained HTML page."""

from __future__ import annotations

import base64
import html
import io
import os
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cache
from importlib import resources
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from pyhydro.base.messages import printable
from pyhydro.base.version import __version__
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
    draw: Callable[[Axes], Any]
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
    #: The section is too long for a terminal.
    page_only: bool = False


@dataclass
class Document:
    title: str
    name: str | None
    facts: Rows
    sections: list[Section]
    warnings: list[str]
    notes: list[str]
    #: The files that were read.
    sources: list[str] = field(default_factory=list)
    listing_title: str = ""
    listing: Recipe = ()
    #: What it takes to get the same page again.
    recipe: Recipe = ()

    def text(self) -> str:
        """Without the warnings, which `with_warnings` adds."""
        parts = [self.name, aligned(self.facts, 2) if self.facts else ""]
        for section in self.sections:
            if section.table and not section.page_only:
                parts.append(f"{section.title}\n{aligned(section.table, section.left)}")
                parts.append(wrapped(section.aside))
        return printable("\n\n".join(filter(None, parts)))

    def html(self, recipe: Recipe = ()) -> str:
        page = templates().get_template("page.html")
        return printable(page.render(document=self, recipe=[*recipe, *self.recipe]))


def wrapped(text: str) -> str:
    import textwrap

    return textwrap.fill(text, 96)


def with_warnings(text: str, doubts: Sequence[str]) -> str:
    told = "\n".join(f"Warning: {doubt}" for doubt in doubts)
    return printable(f"{text}\n\n{told}" if told else text)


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
