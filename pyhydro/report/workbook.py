"""Tables as an xlsx workbook (ECMA-376). Only `Figures` become numbers; any other cell is written
as a string, which no spreadsheet runs as a formula or turns into a date."""

import html
import io
import math
import re
import zipfile
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pyhydro.base.messages import printable
from pyhydro.report.formatting import Figures, Rows, number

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
    title: str
    #: The first row has the headings.
    table: Rows


def _split(cell: str, count: int) -> list[str]:
    """An estimate and its confidence limits get a cell each."""
    cells = [cell]
    if isinstance(cell, Figures) and len(cell.values) > 1:
        cells = [number(value) for value in cell.values]
    return cells + [""] * (count - len(cells))


def _columns(table: Rows) -> Iterator[list[str]]:
    for heading, *cells in zip(*table, strict=True):
        count = max((len(c.values) for c in cells if isinstance(c, Figures)), default=1)
        headings = [heading, f"{heading}: lower", f"{heading}: upper"]
        headings = headings[:1] if count == 1 else headings[-count:]
        rows = [headings, *(_split(cell, count) for cell in cells)]
        yield from map(list, zip(*rows, strict=True))


def _escaped(text: str) -> str:
    """A spreadsheet reads _x0041_ as the letter A, unless its first underscore is written so."""
    plain = re.sub(r"_(?=x[0-9A-Fa-f]{4}_)", "_x005F_", printable(text))
    return html.escape(plain)


def _number_style(text: str) -> int:
    """It shows the digits that the report does."""
    form = "General"
    if shown := _SHOWN.fullmatch(text):
        form = _DECIMALS[len(shown["decimals"] or "")] + shown["percent"]
    return _FIRST_NUMBER + _FORMATS.index(form)


def _letters(column: int) -> str:
    earlier, last = divmod(column, 26)
    return (_letters(earlier - 1) if earlier else "") + chr(ord("A") + last)


def _cell(cell: str, row: int, column: int) -> str:
    place = f"{_letters(column)}{row}"
    if isinstance(cell, Figures) and math.isfinite(cell.values[0]):
        return f'<c r="{place}" s="{_number_style(cell)}"><v>{cell.values[0]!r}</v></c>'
    if not cell or (isinstance(cell, Figures) and math.isnan(cell.values[0])):
        return ""
    if len(cell) > _LONGEST_TEXT:
        cell = f"{cell[:_LONGEST_TEXT]} [cut here: a cell holds no more]"
    text = f'<is><t xml:space="preserve">{_escaped(cell)}</t></is>'
    return f'<c r="{place}" s="{_HEADING if row == 1 else _TEXT}" t="inlineStr">{text}</c>'


def _worksheet(sheet: Worksheet) -> str:
    columns = list(_columns(sheet.table))
    rows = [list(row) for row in zip(*columns, strict=True)]
    widths = [min(3 + max(map(len, column)), _WIDEST_COLUMN) for column in columns]
    sizes = "".join(
        f'<col min="{place}" max="{place}" width="{width}" customWidth="1"/>'
        for place, width in enumerate(widths, 1)
    )
    lines = "".join(
        f'<row r="{row}">{"".join(_cell(cell, row, j) for j, cell in enumerate(cells))}</row>'
        for row, cells in enumerate(rows, 1)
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
    """Short, distinct in any case, and without the characters that a name may not have."""
    names: list[str] = []
    for place, sheet in enumerate(sheets, 1):
        words = re.sub(r"[\[\]:*?/\\']", " ", sheet.title).split()
        name = " ".join(words)[:_LONGEST_NAME].strip()
        if not name or name.lower() in map(str.lower, names):
            name = f"({place}) {name}"[:_LONGEST_NAME].strip()
        names.append(name)
    return names


def _links(targets: Sequence[tuple[str, str]]) -> str:
    """From the kind of each part, and its path."""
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
