"""JSON and XML, within the limits. No entity is expanded or fetched."""

import json
import re
from typing import Any
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

import numpy as np

from pyhydro.base.errors import DataError
from pyhydro.reading import limits
from pyhydro.reading.reading import Reading
from pyhydro.reading.tables.table import Table, refuse_large
from pyhydro.reading.text import as_utf8

_STRING = re.compile(rb'"(?:[^"\\]++|\\.)*+"?', re.DOTALL)
_NOT_BRACKETS = bytes(set(range(256)) - set(b"[]{}"))


def _refuse_large(data: bytes, kind: str, nodes: int) -> None:
    if len(data) > limits.DOCUMENT_BYTES:
        raise DataError(
            f"{kind} is read up to {limits.megabytes(limits.DOCUMENT_BYTES)}; ask for CSV"
        )
    if nodes > limits.DOCUMENT_NODES:
        raise DataError(
            f"the {kind} has more than the limit of {limits.DOCUMENT_NODES:,} parts; ask for CSV"
        )


def _too_deep(kind: str) -> DataError:
    return DataError(f"the {kind} is nested deeper than the limit of {limits.DOCUMENT_DEPTH}")


def _depth(text: bytes) -> int:
    brackets = np.frombuffer(_STRING.sub(b"", text).translate(None, _NOT_BRACKETS), np.uint8)
    steps = np.where(np.isin(brackets, list(b"[{")), np.int8(1), np.int8(-1))
    return int(np.cumsum(steps, dtype=np.int32).max(initial=0))


def parse_json(data: bytes, reading: Reading) -> Any:
    """Objects on lines of their own are a list."""
    _refuse_large(data, "JSON", sum(map(data.count, (b",", b"[", b"{", b'":'))))
    text = as_utf8(data, reading).strip()
    if _depth(text) > limits.DOCUMENT_DEPTH:
        raise _too_deep("JSON")
    if re.match(rb"\{.*\}\s*\n\{", text):
        text = b"[" + re.sub(rb"(?<=\})(?=\s*\n\{)", b",", text) + b"]"
    try:
        return json.loads(text)
    except ValueError as error:
        raise DataError(f"the JSON is damaged or cut short ({error!s:.100})") from None


def _local(name: str) -> str:
    return name.rpartition(":")[2]


class _Tree:
    """Of elements and attributes without their prefixes."""

    def __init__(self) -> None:
        self.builder = TreeBuilder()
        self._depth = 0

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self._depth += 1
        if self._depth > limits.DOCUMENT_DEPTH:
            raise _too_deep("XML")
        self.builder.start(_local(tag), {_local(key): text for key, text in attributes.items()})

    def end(self, tag: str) -> None:
        self._depth -= 1
        self.builder.end(_local(tag))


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
    parser.CharacterDataHandler = tree.builder.data
    try:
        parser.Parse(as_utf8(data, reading).strip(), True)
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


def table_of_records(whole: Any) -> Table:
    """A record stands for a line."""
    if not isinstance(whole, list) or not all(isinstance(item, dict) for item in whole):
        raise DataError("the JSON is not a list of records")
    records = [_flat(item) for item in whole]
    names = list({name: None for record in records for name in record})
    refuse_large(len(names), len(records))
    rows = [[record.get(name, "") for name in names] for record in records if names]
    return Table.of(names, rows, range(1, len(rows) + 1))
