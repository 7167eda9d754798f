"""The one document of a specification, made from those of its stations."""

from collections.abc import Iterator
from dataclasses import replace

from pyhydro.analyses.bulletin17c.report import TITLE
from pyhydro.base.messages import counted
from pyhydro.report.document import Document, Section, Step
from pyhydro.report.tables import ReportTable, TextColumn

#: The answer gives the floods of so many stations.
_MOST_ANSWERED = 3


def _answer(documents: dict[str, Document]) -> str:
    """Return the answers of the first stations, and the number of the others."""
    answers = [f"Station {name}: {document.answer}" for name, document in documents.items()]
    sentences = answers[:_MOST_ANSWERED]
    if others := answers[_MOST_ANSWERED:]:
        sentences.append(f"The tables have {counted(len(others), 'more station')}.")
    return " ".join(sentences)


def _sections(documents: dict[str, Document]) -> Iterator[Section]:
    """Yield each station's facts as a table, and then its own sections."""
    columns = [TextColumn("", "label"), TextColumn("", "text")]
    for name, document in documents.items():
        facts = [{"label": label, "text": text} for label, text in document.facts]
        yield Section(f"Station {name}: {document.name}", ReportTable(facts, columns))
        for section in document.sections:
            yield replace(section, title=f"{name}: {section.title}")


def _method(documents: dict[str, Document]) -> Iterator[Step]:
    for name, document in documents.items():
        yield Step(f"The study of station {name} is as follows")
        yield from document.method


def joined_document(documents: dict[str, Document], failures: dict[str, str]) -> Document:
    """Return the stations' documents as one, without their notes and doubts."""
    stations = [{"station": name} | document.data for name, document in documents.items()]
    rows = [{"station": name} | row for name in documents for row in documents[name].rows]
    return Document(
        TITLE,
        None,
        [],
        list(_sections(documents)),
        data={"stations": stations, "failed": failures},
        rows=rows,
        incomplete=bool(failures),
        answer=_answer(documents),
        paragraphs=["\n\n\n".join(document.body() for document in documents.values())],
        method=list(_method(documents)),
    )
