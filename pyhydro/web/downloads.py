"""The files that the page sends: a result that it already has, as the command would write it."""

import io
import zipfile
from dataclasses import fields, replace
from pathlib import PurePath
from typing import Any

from flask import Response
from werkzeug.utils import secure_filename

from pyhydro.base.doubt import Doubt, reworded
from pyhydro.report.document import Attachment, Document, Section, Step
from pyhydro.report.formatting import csv_of, json_of
from pyhydro.report.tables import ReportTable
from pyhydro.web.study import Study
from pyhydro.web.wording import for_the_command

_TYPES = {
    "html": "text/html",
    "csv": "text/csv",
    "json": "application/json",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


def _worded(part: Any) -> Any:
    """Return a document, or any part of one, with the command's wording of each option."""
    if isinstance(part, Doubt):
        return reworded(part, for_the_command(part))
    if isinstance(part, str):
        return for_the_command(part)
    if isinstance(part, Step):
        return Step(for_the_command(part.text), *part.works)
    if isinstance(part, Document | Section | ReportTable):
        return replace(
            part, **{each.name: _worded(getattr(part, each.name)) for each in fields(part)}
        )
    if isinstance(part, dict):
        return {key: _worded(value) for key, value in part.items()}
    if type(part) in (list, tuple):
        return type(part)(map(_worded, part))
    return part


def _contents(study: Study, kind: str) -> str | bytes:
    document = study.outcome()
    if kind == "csv":
        return csv_of(_worded(document.rows)) + "\n"
    if kind == "json":
        return json_of(_worded(document.data)) + "\n"
    if (in_full := document.in_full) is not None:
        document = study.once(("in full", study.settings), lambda: in_full(study.outcome()))
    whole: Document = _worded(replace(document, in_full=None))
    report = whole.html if kind == "html" else whole.workbook
    return report([("Command", study.command())], study.cover())


def _sent(name: str, contents: str | bytes, kind: str) -> Response:
    return Response(contents, 200, {"Content-Disposition": f'attachment; filename="{name}"'}, kind)


def _attached(stem: str, attachment: Attachment) -> Response:
    """Return the one file of an attachment, or a zip of its several."""
    name = stem + attachment.suffix
    texts = _worded(attachment.make(name))
    if len(texts) == 1:
        return _sent(name, texts[name], "text/plain")
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for member, text in texts.items():
            archive.writestr(member, text)
    return _sent(f"{stem}.zip", packed.getvalue(), "application/zip")


def download(study: Study, kind: str) -> Response | None:
    """Return the study's file of this kind, or None if it has none."""
    attachments = study.outcome().attachments
    source = study.choices.typed.get("file") or study.files.names[0]
    stem = f"{secure_filename(PurePath(source).stem) or 'pyhydro'}-{study.choices.analysis.name}"
    if kind in _TYPES:
        return _sent(f"{stem}.{kind}", _contents(study, kind), _TYPES[kind])
    return _attached(stem, attachments[kind]) if kind in attachments else None
