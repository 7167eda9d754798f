"""From choices to the page. Whatever goes wrong becomes a message or a question on it."""

import logging
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cache
from importlib import resources
from typing import Any

import jinja2

from pyhydro.base.doubt import Doubt
from pyhydro.base.errors import Choice, DataError, FitError
from pyhydro.base.messages import printable
from pyhydro.base.wording import Wording, worded
from pyhydro.framework.companions import Adviser, Alternative
from pyhydro.framework.options.option import SAMPLES
from pyhydro.framework.options.sampling import MONTHS
from pyhydro.framework.registry import Analysis
from pyhydro.framework.run import quietly
from pyhydro.report import document as reporting
from pyhydro.report.contents import numbered
from pyhydro.report.document import Document, Section
from pyhydro.web import limits
from pyhydro.web.choices import Choices
from pyhydro.web.study import Study
from pyhydro.web.uploads import EXAMPLES, TOO_LARGE, Uploads
from pyhydro.web.wording import QUESTIONS, BothWordings, for_the_page

_ANSWERS = {
    ("dayfirst", "yes"): "Day first",
    ("dayfirst", "no"): "Month first",
    ("decimal", "."): "Point",
    ("decimal", ","): "Comma",
    ("wide", "yes"): "Yes",
    ("minima", "yes"): "Yes, they are annual minima",
    **{("file_year_start", number): name for number, name in MONTHS.items()},
}


@dataclass
class Trouble:
    message: str
    question: str | None = None
    #: The label of each answer, and the choices that it leads to.
    answers: list[tuple[str, Choices]] = field(default_factory=list)


@dataclass
class Advice:
    """What an adviser says of the sample. Without a document, its one part says why."""

    name: str
    #: As HTML, its sections.
    parts: list[str]
    document: Document | None = None
    #: The label of the link that follows the advice, and the choices that it leads to.
    label: str = ""
    suggestion: Choices | None = None


@dataclass
class Page:
    choices: Choices
    #: Only the answer and its plot are wanted now. The page's script asks for the rest next.
    quick: bool = False
    names: list[str] = field(default_factory=list)
    #: About an upload that was turned away.
    refusal: str | None = None
    #: The labels of the choices that went with the earlier file.
    cleared: list[str] = field(default_factory=list)
    problem: Trouble | None = None
    read: Document | None = None
    #: The file's first lines, numbered.
    lines: str = ""
    result: Document | None = None
    advice: list[Advice] = field(default_factory=list)
    #: As HTML, the sections of each part of the page.
    parts: dict[str, list[str]] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    command: str | None = None
    python: str | None = None


@cache
def _templates() -> jinja2.Environment:
    def own(name: str) -> str | None:
        return (
            (resources.files("pyhydro.web") / "templates" / name).read_text("utf-8")
            if name == "index.html"
            else None
        )

    shared = reporting.templates()
    assert shared.loader is not None
    found = shared.overlay(loader=jinja2.ChoiceLoader([jinja2.FunctionLoader(own), shared.loader]))
    found.tests["shown"] = lambda control, choices: choices.shows(control)
    return found


def sentence(message: str) -> str:
    """A file's name keeps its case."""
    first = message.partition(" ")[0]
    return (message[:1].upper() if first.isalpha() else message[:1]) + message[1:].rstrip(".") + "."


def _typed(value: Choice) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "\n".join(value) if isinstance(value, tuple) else str(value)


def problem_of(error: Exception, choices: Choices) -> Trouble:
    option = getattr(error, "option", None)
    values = getattr(error, "choices", ())
    if option not in QUESTIONS or not values:
        return Trouble(sentence(str(error)))
    answers = []
    for text in map(_typed, values[: limits.STATIONS]):
        label = _ANSWERS.get((option, text), text.replace("\n", " and "))
        if option == "missing":
            label = f"Yes: {label}"
        answers.append((label, choices.changed(**{option: text})))
    if option == "minima":
        answers.append(("No, they are floods", choices.changed(sample="floods")))
    among_series = option in ("file", "station", "column") and len(values) > 1
    if among_series and not choices.analysis.intake.several:
        of_several = next(each for each in choices.form.analyses.values() if each.intake.several)
        answers.append(("All of them, as a region", choices.changed(analysis=of_several.name)))
    return Trouble(sentence(str(error)), QUESTIONS[option], answers)


@contextmanager
def working(wording: Wording) -> Iterator[None]:
    """Any failure becomes one of the package's errors."""
    try:
        with worded(wording), quietly():
            yield
    except (DataError, FitError):
        raise
    except MemoryError:
        raise DataError("there is not enough memory for this") from None
    except Exception as error:
        logging.getLogger("pyhydro").exception("The page could not answer")
        raise DataError(
            "pyhydro failed in a way that it does not understand. The terminal that runs it has "
            "the details; please report them"
        ) from error


def _sections(sections: Iterable[Section]) -> list[str]:
    parts: Any = _templates().get_template("parts.html").module
    return [parts.section(each, [each.table] if each.table else []) for each in sections]


def _paragraph(message: str) -> str:
    return _sections([Section("", aside=sentence(message))])[0]


def _alternative(
    study: Study, analysis: Analysis, alternative: Alternative
) -> tuple[list[str], list[Doubt]]:
    """Return an alternative's table, and what it adds to the doubts."""
    try:
        document = study.alternative(analysis, alternative)
    except (DataError, FitError) as error:
        return [_paragraph(f"{alternative.failure}: {error}")], []
    table = replace(document.sections[0], title=alternative.title, pictures=())
    doubts = [doubt for doubt in document.warnings if doubt.code in alternative.doubts]
    return _sections([table]), doubts


def _advice(study: Study, analysis: Analysis, adviser: Adviser) -> list[Advice]:
    try:
        document = study.advice(analysis, adviser)
    except (DataError, FitError) as error:
        return [Advice(analysis.name, [_paragraph(f"{adviser.failure}: {error}")])]
    if document is None:
        return []
    key = "drawn", analysis.name, repr(document.rows)
    parts = study.once(key, lambda: _sections(document.sections))
    suggestion = study.choices.changed(**adviser.suggestion(document))
    return [Advice(analysis.name, parts, document, adviser.label, suggestion)]


def _fill_companions(page: Page, study: Study) -> list[Doubt]:
    """Add the analyses that stand beside this one, and return the doubts that they add."""
    page.parts["alternatives"] = []
    added = []
    for analysis in study.choices.form.analyses.values():
        companion = analysis.companion
        if isinstance(companion, Adviser):
            page.advice += _advice(study, analysis, companion)
        elif companion and study.choices.analysis.name in companion.under:
            parts, doubts = _alternative(study, analysis, companion)
            page.parts["alternatives"] += parts
            added += doubts
    return added


def _fill_contents(page: Page, study: Study) -> Document:
    page.read = read = study.once("contents", study.contents)
    page.parts["read"] = study.once("drawn contents", lambda: _sections(read.sections))
    return read


def _fill_slower_parts(page: Page, study: Study, document: Document) -> list[Doubt]:
    """Gives the doubts that they add."""
    read = _fill_contents(page, study)
    others = study.once(("others", study.settings), lambda: _sections(document.sections[1:]))
    doubts = _fill_companions(page, study)
    page.parts["others"] = [*page.parts["alternatives"], *others]
    page.notes = [note for note in document.notes if note not in read.notes]
    page.command = study.command()
    page.python = study.python()
    return doubts


def _fill(page: Page, study: Study) -> None:
    page.names = study.files.names
    page.lines = numbered(study.files.first_lines())
    try:
        document = study.outcome()
    except (DataError, FitError):
        # What was read may show why there is no result.
        _fill_contents(page, study)
        raise
    page.parts["first"] = study.once(
        ("first", study.settings), lambda: _sections(document.sections[:1])
    )
    added = [] if page.quick else _fill_slower_parts(page, study, document)
    page.result = replace(document, warnings=[*document.warnings, *added])
    page.warnings = [sentence(doubt) for doubt in page.result.warnings]


def render(
    uploads: Uploads,
    choices: Choices,
    refusal: str | None = None,
    *,
    cleared: Iterable[str] = (),
    quick: bool = False,
) -> str:
    boxes = choices.form.boxes
    labels = dict.fromkeys(f"“{boxes[key].label}”" for key in cleared if key in boxes)
    page = Page(choices, quick, refusal=refusal and sentence(refusal), cleared=list(labels))
    try:
        if "files" in choices.typed:
            with working(BothWordings(choices)):
                study = Study(uploads, choices)
            # The files may have chosen another analysis, which has other controls.
            page.choices = study.choices
            with working(BothWordings(study.choices)):
                _fill(page, study)
    except (DataError, FitError) as error:
        page.problem = problem_of(error, page.choices)
        page.result = None
    template = _templates().get_template("index.html")
    shared = {
        "samples": SAMPLES,
        "examples": EXAMPLES,
        "limits": limits,
        "too_large": sentence(TOO_LARGE),
    }
    return printable(for_the_page(template.render(page=page, **shared)))
