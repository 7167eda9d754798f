"""From choices to the page. Whatever goes wrong becomes a message or a question on it."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cache
from importlib import resources
from typing import Any

import jinja2
import numpy as np

from pyhydro.base.errors import DataError, FitError
from pyhydro.base.messages import collected, printable
from pyhydro.base.wording import in_flags
from pyhydro.report import document as reporting
from pyhydro.report.document import Document
from pyhydro.web import controls, limits
from pyhydro.web.choices import Choices
from pyhydro.web.study import Study
from pyhydro.web.uploads import EXAMPLES, TOO_LARGE, Uploads

_QUESTIONS = {
    "file": "Which file?",
    "column": "Which column holds the values?",
    "station": "Which station?",
    "sheet": "Which sheet?",
    "dayfirst": "Does the day or the month come first?",
    "decimal": "Which is the decimal mark?",
    "missing": "Does this mark a missing value?",
    "duplicates": "Which value should a repeated date keep?",
    "wide": "Is there a column for each day or month?",
    "encoding": "Which is the text encoding?",
}
_ANSWERS = {
    ("dayfirst", "yes"): "Day first",
    ("dayfirst", "no"): "Month first",
    ("decimal", "."): "Point",
    ("decimal", ","): "Comma",
    ("wide", "yes"): "Yes",
}


@dataclass
class Trouble:
    message: str
    question: str | None = None
    #: The label of each answer, and the choices that it leads to.
    answers: list[tuple[str, Choices]] = field(default_factory=list)


@dataclass
class Page:
    choices: Choices
    names: list[str] = field(default_factory=list)
    #: About an upload that was turned away.
    refusal: str | None = None
    problem: Trouble | None = None
    read: Document | None = None
    result: Document | None = None
    #: The sections of each, and those of the comparison of laws, as HTML.
    parts: dict[str, Any] = field(default_factory=dict)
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


def problem_of(error: Exception, choices: Choices) -> Trouble:
    option = getattr(error, "option", None)
    values = getattr(error, "choices", ())
    if option not in _QUESTIONS or not values:
        return Trouble(sentence(choices.reworded(str(error))))
    answers = []
    for value in values[: limits.STATIONS]:
        text = "\n".join(value) if isinstance(value, tuple) else str(value)
        text = {True: "yes", False: "no"}[value] if isinstance(value, bool) else text
        label = _ANSWERS.get((option, text), text.replace("\n", " and "))
        answers.append(
            (f"Yes: {label}" if option == "missing" else label, choices.changed(**{option: text}))
        )
    if (
        option in ("file", "station", "column")
        and len(values) > 1
        and choices.analysis != "regional"
    ):
        answers.append(("All of them, as a region", choices.changed(analysis="regional")))
    return Trouble(
        sentence(str(error).partition("; settle it with")[0]), _QUESTIONS[option], answers
    )


@contextmanager
def working() -> Iterator[None]:
    """Messages name flags, as the command's do, and any failure is one of the package's errors."""
    flags = [control.option for control in controls.CONTROLS.values()]
    try:
        with in_flags([*flags, "extreme"]), collected(), np.errstate(all="ignore"):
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


def _sections(document: Document) -> Any:
    parts: Any = _templates().get_template("parts.html").module
    return [parts.section(section) for section in document.sections]


def _compared(study: Study) -> tuple[Any, list[str]]:
    """The table of laws, and what it adds to the warnings."""
    try:
        found = study.comparison()
    except (DataError, FitError) as error:
        return [sentence(f"The laws cannot be compared: {study.choices.reworded(str(error))}")], []
    assert found.document is not None
    table = found.document().sections[0]
    aside = " ".join([table.aside, *(f"{text}." for text in found.notes)])
    shown = replace(
        found.document(), sections=[replace(table, title="Other laws", aside=aside, pictures=())]
    )
    return _sections(shown), [text for text in found.warnings if "every law" in text]


def _fill(page: Page, uploads: Uploads) -> None:
    study = Study(uploads, page.choices)
    page.choices = study.choices
    page.names = list(study.opened)
    page.read, page.parts["read"] = study.once(
        "contents", lambda: (d := study.contents(), _sections(d))
    )
    outcome = study.outcome()
    make = outcome.glance or outcome.document
    assert make is not None
    document = make()
    first, *others = study.once(("sections", study.choices.query), lambda: _sections(document))
    laws, doubts = _compared(study) if study.choices.analysis == "fit" else ([], [])
    page.parts["result"] = [first, *laws, *others]
    warnings = [sentence(page.choices.reworded(text)) for text in (*outcome.warnings, *doubts)]
    notes = [page.choices.reworded(note) for note in outcome.notes if note not in page.read.notes]
    page.result = replace(document, warnings=warnings, notes=notes)
    page.command = study.command()
    page.python = study.python()


def render(uploads: Uploads, choices: Choices, refusal: str | None = None) -> str:
    page = Page(choices, refusal=refusal and sentence(refusal))
    try:
        with working():
            if "files" in choices.typed:
                _fill(page, uploads)
    except (DataError, FitError) as error:
        page.problem = problem_of(error, page.choices)
        page.result = None
    template = _templates().get_template("index.html")
    shared = {
        "controls": controls,
        "examples": EXAMPLES,
        "limits": limits,
        "too_large": sentence(TOO_LARGE),
    }
    return printable(template.render(page=page, **shared))
