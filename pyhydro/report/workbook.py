"""Tables as an xlsx workbook (ECMA-376).

Only a column of numbers gets numbers. Any other cell is written as a string, which no spreadsheet
runs as a formula or turns into a date.
"""

import html
import io
import math
import re
import zipfile
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pyhydro.base.messages import printable
from pyhydro.report.formatting import number
from pyhydro.report.tables import NumberColumn, ReportTable, Row, SimpleColumn

_SCHEMAS = "http://schemas.openxmlformats.org"
_MAIN = f"{_SCHEMAS}/spreadsheetml/2006/main"
_LINKS = f"{_SCHEMAS}/officeDocument/2006/relationships"
_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml"
#: A spreadsheet's limits, in characters.
_LONGEST_NAME = 31
_LONGEST_TEXT = 32_000
_WIDEST_COLUMN = 100
#: The styles of a cell, in their order in the file: two for text, and then those of numbers.
_TEXT, _HEADING, _FIRST_NUMBER = range(3)
_DECIMALS = ["0", *("0." + "0" * count for count in range(1, 10))]
_FORMATS = ["General", *_DECIMALS, *(f"{form}%" for form in _DECIMALS)]
_SHOWN = re.compile(r"-?\d+(?:\.(?P<decimals>\d{1,9}))?(?P<percent>%?)")


class Worksheet(NamedTuple):
    """A table, and the name of its sheet."""

    title: str
    table: ReportTable


def _escaped(text: str) -> str:
    """Return text for XML. A spreadsheet reads _x0041_ as A, unless its underscore is escaped."""
    plain = re.sub(r"_(?=x[0-9A-Fa-f]{4}_)", "_x005F_", printable(text))
    return html.escape(plain)


def _number_style(text: str) -> int:
    """Return the style that shows a number to the digits that the report shows."""
    form = "General"
    if shown := _SHOWN.fullmatch(text):
        form = _DECIMALS[len(shown["decimals"] or "")] + shown["percent"]
    return _FIRST_NUMBER + _FORMATS.index(form)


def _letters(column: int) -> str:
    earlier, last = divmod(column, 26)
    return (_letters(earlier - 1) if earlier else "") + chr(ord("A") + last)


def _text_cell(text: str, place: str, style: int = _TEXT) -> str:
    if not text:
        return ""
    if len(text) > _LONGEST_TEXT:
        text = f"{text[:_LONGEST_TEXT]} [cut here: a cell holds no more]"
    inline = f'<is><t xml:space="preserve">{_escaped(text)}</t></is>'
    return f'<c r="{place}" s="{style}" t="inlineStr">{inline}</c>'


def _cell(value: float | str, text: str, place: str) -> str:
    """Return the XML of a number in full, or else of its text. A missing number has no cell."""
    if isinstance(value, str):
        return _text_cell(text, place)
    if math.isinf(value):
        return _text_cell(number(value), place)
    if math.isnan(value):
        return ""
    return f'<c r="{place}" s="{_number_style(text)}"><v>{float(value)!r}</v></c>'


def _cells_of(column: SimpleColumn, rows: Sequence[Row], letters: str) -> Iterator[str]:
    """Yield the XML of a column's heading, and then of each of its cells."""
    texts = column.cells(rows)
    values = column.values(rows) if isinstance(column, NumberColumn) else texts
    yield _text_cell(column.heading, f"{letters}1", _HEADING)
    for row, (value, text) in enumerate(zip(values, texts, strict=True), 2):
        yield _cell(value, text, f"{letters}{row}")


def _width_of(column: SimpleColumn, rows: Sequence[Row]) -> int:
    longest = max(map(len, [column.heading, *column.cells(rows)]))
    return min(3 + longest, _WIDEST_COLUMN)


def _worksheet(sheet: Worksheet) -> str:
    rows = sheet.table.rows
    columns = [part for column in sheet.table.columns for part in column.split(rows)]
    sizes = "".join(
        f'<col min="{place}" max="{place}" width="{_width_of(column, rows)}" customWidth="1"/>'
        for place, column in enumerate(columns, 1)
    )
    by_column = [_cells_of(column, rows, _letters(place)) for place, column in enumerate(columns)]
    lines = "".join(
        f'<row r="{row}">{"".join(cells)}</row>'
        for row, cells in enumerate(zip(*by_column, strict=True), 1)
    )
    inside = f"<cols>{sizes}</cols><sheetData>{lines}</sheetData>"
    return f'<worksheet xmlns="{_MAIN}">{inside}</worksheet>'


def _styles() -> str:
    # The numbers below 164 are for a spreadsheet's own formats.
    formats = dict(enumerate(_FORMATS[1:], 164))
    codes = "".join(
        f'<numFmt numFmtId="{key}" formatCode="{form}"/>' for key, form in formats.items()
    )
    wrapped = 'applyAlignment="1"><alignment vertical="top" wrapText="1"/></xf>'
    styles = [
        f'<xf numFmtId="0" fontId="0" {wrapped}',
        f'<xf numFmtId="0" fontId="1" applyFont="1" {wrapped}',
        *(f'<xf numFmtId="{key}" fontId="0" applyNumberFormat="1"/>' for key in (0, *formats)),
    ]
    face = '<sz val="11"/><name val="Calibri"/>'
    return (
        f'<styleSheet xmlns="{_MAIN}"><numFmts>{codes}</numFmts>'
        f"<fonts><font>{face}</font><font><b/>{face}</font></fonts>"
        '<fills><fill><patternFill patternType="none"/></fill>'
        '<fill><patternFill patternType="gray125"/></fill></fills>'
        "<borders><border/></borders><cellStyleXfs><xf/></cellStyleXfs>"
        f"<cellXfs>{''.join(styles)}</cellXfs>"
        '<cellStyles><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>'
    )


def _names(sheets: Sequence[Worksheet]) -> list[str]:
    """Return names that are short, distinct in any case, and free of forbidden characters."""
    names: list[str] = []
    for place, sheet in enumerate(sheets, 1):
        words = re.sub(r"[\[\]:*?/\\']", " ", sheet.title).split()
        name = " ".join(words)[:_LONGEST_NAME].strip()
        if not name or name.lower() in map(str.lower, names):
            name = f"({place}) {name}"[:_LONGEST_NAME].strip()
        names.append(name)
    return names


def _links(targets: Sequence[tuple[str, str]]) -> str:
    """Return the XML that links to each part, from its kind and its path."""
    links = "".join(
        f'<Relationship Id="rId{place}" Type="{_LINKS}/{kind}" Target="{path}"/>'
        for place, (kind, path) in enumerate(targets, 1)
    )
    return f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">{links}</Relationships>'


def _content_types(parts: Sequence[tuple[str, str]]) -> str:
    types = "".join(
        f'<Override PartName="/xl/{path}" ContentType="{_TYPE}.{kind}+xml"/>'
        for kind, path in [("sheet.main", "workbook.xml"), *parts]
    )
    return (
        f'<Types xmlns="{_SCHEMAS}/package/2006/content-types"><Default Extension="rels" '
        f'ContentType="application/vnd.openxmlformats-package.relationships+xml"/>{types}</Types>'
    )


def workbook_of(sheets: Sequence[Worksheet]) -> bytes:
    """Return the bytes of an xlsx file that has these sheets."""
    paths = [f"worksheets/sheet{place}.xml" for place in range(1, len(sheets) + 1)]
    parts = [*(("worksheet", path) for path in paths), ("styles", "styles.xml")]
    listed = "".join(
        f'<sheet name="{_escaped(name)}" sheetId="{place}" r:id="rId{place}"/>'
        for place, name in enumerate(_names(sheets), 1)
    )
    members = {
        "[Content_Types].xml": _content_types(parts),
        "_rels/.rels": _links([("officeDocument", "xl/workbook.xml")]),
        "xl/workbook.xml": (
            f'<workbook xmlns="{_MAIN}" xmlns:r="{_LINKS}"><sheets>{listed}</sheets></workbook>'
        ),
        "xl/_rels/workbook.xml.rels": _links(parts),
        "xl/styles.xml": _styles(),
    }
    for path, sheet in zip(paths, sheets, strict=True):
        members[f"xl/{path}"] = _worksheet(sheet)
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, xml in members.items():
            archive.writestr(name, f'<?xml version="1.0" encoding="UTF-8"?>\n{xml}')
    return buffer.getvalue()
