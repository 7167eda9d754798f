"""JSON and XML, within the limits. No entity is expanded or fetched."""

import json
import re
import sys
from array import array
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import Any
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

import numpy as np

from pyhydro.base.errors import DataError
from pyhydro.reading import limits
from pyhydro.reading.reading import Reading
from pyhydro.reading.tables.column import Column
from pyhydro.reading.tables.table import NoRows, Table, refuse_large
from pyhydro.reading.text import as_utf8

_ESCAPE = re.compile(rb"\\.", re.DOTALL)
_NOT_STRUCTURE = bytes(set(range(256)) - set(b'[]{}"'))
_BLANKS = re.compile(r"[ \t\r\n]*")
#: Records are refused if their table would have so many empty cells, and so many for each value.
_MOST_EMPTY = 100_000
_MOST_EMPTY_FOR_A_VALUE = 100
#: So many of an XML file's names, and of its sets of attributes, are kept once for all their uses.
_MOST_SHARED = 1000


def _refuse_large(data: bytes, kind: str, nodes: int) -> None:
    if len(data) > limits.DOCUMENT_BYTES:
        raise DataError(
            f"{kind} is read up to {limits.megabytes(limits.DOCUMENT_BYTES)}; ask for CSV"
        )
    allowed = limits.allowance()
    if nodes > allowed.document_nodes:
        raise DataError(
            f"the {kind} has more than the limit of {allowed.document_nodes:,} parts; "
            f"{allowed.advice or 'ask for CSV'}"
        )


def _too_deep(kind: str) -> DataError:
    return DataError(f"the {kind} is nested deeper than the limit of {limits.DOCUMENT_DEPTH}")


def _depth(text: bytes) -> int:
    """Return how deeply the brackets outside its strings are nested."""
    marks = np.frombuffer(_ESCAPE.sub(b"", text).translate(None, _NOT_STRUCTURE), np.uint8)
    is_quote = marks == ord('"')
    in_string = np.logical_xor.accumulate(is_quote)
    brackets = marks[~(is_quote | in_string)]
    opens = (brackets == ord("[")) | (brackets == ord("{"))
    steps = np.where(opens, np.int8(1), np.int8(-1))
    return int(np.cumsum(steps, dtype=np.int32).max(initial=0))


def _json_text(data: bytes, reading: Reading) -> bytes:
    """Return JSON in UTF-8, and refuse any that is past the limits."""
    _refuse_large(data, "JSON", sum(map(data.count, (b",", b"[", b"{", b'":'))))
    text = as_utf8(data, reading)
    if _depth(text) > limits.DOCUMENT_DEPTH:
        raise _too_deep("JSON")
    return text


def _damaged(error: ValueError) -> DataError:
    return DataError(f"the JSON is damaged or cut short ({error!s:.100})")


def parse_json(data: bytes, reading: Reading) -> Any:
    """Return the whole of a JSON document."""
    text = _json_text(data, reading)
    try:
        return json.loads(text)
    except ValueError as error:
        raise _damaged(error) from None


def _with_distinct_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """Return a JSON object, and refuse one in which a later value would replace an earlier."""
    members = dict(pairs)
    if len(members) < len(pairs):
        for key, value in pairs:
            if value != members[key]:
                raise DataError(f"a record of the JSON gives {key!r:.60} two values; rename one")
    return members


def _items(text: str) -> Iterator[Any]:
    """Yield the items of a JSON list one by one, or the values that follow each other on lines."""
    decoder = json.JSONDecoder(object_pairs_hook=_with_distinct_keys)

    def after_blanks(at: int) -> int:
        blanks = _BLANKS.match(text, at)
        assert blanks is not None
        return blanks.end()

    at = after_blanks(0)
    if not text.startswith("[", at):
        while at < len(text):
            item, end = decoder.raw_decode(text, at)
            yield item
            at = after_blanks(end)
        return
    has_more = True
    while has_more:
        item, end = decoder.raw_decode(text, after_blanks(at + 1))
        yield item
        at = after_blanks(end)
        has_more = text.startswith(",", at)
    if text[at:].rstrip() != "]":
        raise json.JSONDecodeError("Expecting the end of the list", text, at)


def parse_records(data: bytes, reading: Reading) -> Table:
    """Return the table of a list of records, or of records on lines, without keeping them all."""
    text = _json_text(data, reading).decode("utf-8", "replace")
    try:
        return table_of_records(_items(text))
    except DataError:
        raise
    except ValueError as error:
        raise _damaged(error) from None


def _local(name: str) -> str:
    return sys.intern(name.rpartition(":")[2])


def _local_attributes(pairs: tuple[tuple[str, str], ...]) -> dict[str, str]:
    return {_local(key): text for key, text in pairs}


class _Tree:
    """Of elements and attributes without their prefixes, and without the blanks between them.

    Elements with the same attributes share one dict, so none may be changed.
    """

    def __init__(self) -> None:
        self.builder = TreeBuilder()
        self._depth = 0
        self._name = lru_cache(_MOST_SHARED)(_local)
        self._attributes = lru_cache(_MOST_SHARED)(_local_attributes)
        self._has_text = False

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self._depth += 1
        if self._depth > limits.DOCUMENT_DEPTH:
            raise _too_deep("XML")
        self._has_text = False
        self.builder.start(self._name(tag), self._attributes(tuple(attributes.items())))

    def data(self, text: str) -> None:
        self._has_text = self._has_text or not text.isspace()
        if self._has_text:
            self.builder.data(text)

    def end(self, tag: str) -> None:
        self._depth -= 1
        self._has_text = False
        self.builder.end(self._name(tag))


def _refuse_doctype(*_: object) -> None:
    """Entities can be declared nowhere else."""
    raise DataError("the XML has a DOCTYPE, whose entities are never expanded; delete that part")


def parse_xml(data: bytes, reading: Reading) -> Element:
    _refuse_large(data, "XML", data.count(b"<") + data.count(b"="))
    tree = _Tree()
    parser = expat.ParserCreate("utf-8")
    parser.buffer_text = True
    parser.StartDoctypeDeclHandler = _refuse_doctype
    parser.StartElementHandler = tree.start
    parser.EndElementHandler = tree.end
    parser.CharacterDataHandler = tree.data
    try:
        parser.Parse(as_utf8(data, reading).lstrip(), True)
    except expat.ExpatError as error:
        raise DataError(f"the XML is damaged or cut short ({error})") from None
    return tree.builder.close()


def as_cell(value: Any) -> str:
    """A value of JSON, as a table would have it."""
    if isinstance(value, list):
        return ",".join(map(as_cell, value))
    return "" if value is None else str(value).strip()


def _flat(record: dict[str, Any], before: str = "") -> dict[str, str]:
    cells: dict[str, str] = {}
    for key, value in record.items():
        if isinstance(value, dict):
            cells |= _flat(value, f"{before}{key}.")
        else:
            cells[before + key] = as_cell(value)
    return cells


class _GrowingColumn:
    """The cells under one key, in one buffer. A record that lacks the key has an empty cell."""

    def __init__(self) -> None:
        self._text = bytearray()
        self._edges = array("i", [0])

    def _fill_to(self, rows: int) -> None:
        self._edges.extend([len(self._text)] * (rows + 1 - len(self._edges)))

    def add(self, row: int, cell: str) -> None:
        """Give the row at this place, which is after any that has one, its cell."""
        if len(self._edges) <= row:
            self._fill_to(row)
        self._text += cell.encode("utf-8", "replace")
        self._edges.append(len(self._text))

    def finished(self, lines: np.ndarray) -> Column:
        """Return the column, with a cell for each of these lines."""
        self._fill_to(len(lines))
        edges = np.frombuffer(self._edges, np.int32)
        self._text += b" "
        return Column.at(bytes(self._text), lines, edges[:-1], edges[1:])


def _refuse_scattered(width: int, height: int, values: int) -> None:
    """Refuse a table that is too large, or whose records have hardly a key in common."""
    refuse_large(width, height)
    if width * height - values > max(_MOST_EMPTY, _MOST_EMPTY_FOR_A_VALUE * values):
        raise DataError(
            f"the first {height:,} records of the JSON have {width:,} different keys, so they make "
            "no table; give every record the same keys, such as date and flow"
        )


def table_of_records(records: Iterable[Any]) -> Table:
    """Return the table in which each record stands for a line."""
    columns: defaultdict[str, _GrowingColumn] = defaultdict(_GrowingColumn)
    height = 0
    values = 0
    for record in records:
        if not isinstance(record, dict):
            raise DataError("the JSON is not a list of records")
        cells = _flat(record)
        for name, cell in cells.items():
            columns[name].add(height, cell)
        height += 1
        values += len(cells)
        _refuse_scattered(len(columns), height, values)
    if not columns:
        raise NoRows
    lines = np.arange(1, height + 1)
    return Table(list(columns), [column.finished(lines) for column in columns.values()])
