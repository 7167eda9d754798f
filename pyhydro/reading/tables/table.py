"""Finds the table among a file's rows: its header, its body, and what lies around them."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from pyhydro.base.errors import DataError
from pyhydro.reading.options import Reading
from pyhydro.reading.tables.splitting import Kind, Row, is_comment, kind_of, spread_sample
from pyhydro.records.units import find_unit

_TYPED = (Kind.NUMBER, Kind.DATE)
_SUMMARY = re.compile(r"(total|sum|somme|mean|moyenne|average|max|min|count|median|std)", re.I)


@dataclass
class Table:
    names: list[str]
    columns: list[Sequence[str]]
    lines: Sequence[int]
    #: The text above the header.
    preamble: str = ""
    separator: str = ""

    @classmethod
    def of(cls, names: Sequence[str], rows: Sequence[Row], lines: Sequence[int]) -> "Table":
        """Short rows are padded. A cell beyond the last name is an error."""
        if not rows:
            raise DataError("the file has no rows of data")
        width = len(names)
        for row, line in zip(rows, lines, strict=True):
            if len(row) > width and any(row[width:]):
                raise DataError(
                    f"line {line} has more cells than the table's {width} columns; a comma inside "
                    "a number must be quoted, or the file saved with semicolons"
                )
        columns: list[Sequence[str]] = [
            [row[j] if j < len(row) else "" for row in rows] for j in range(width)
        ]
        return cls(list(names), columns, lines)

    def __getitem__(self, name: str) -> Sequence[str]:
        if name not in self.names:
            raise DataError(f"the column {name} is missing")
        return self.columns[self.names.index(name)]

    def keep(self, cells: Sequence[str], wanted: str, reading: Reading, what: str) -> None:
        """Keeps the rows whose cell is the wanted one."""
        chosen = [i for i, cell in enumerate(cells) if cell == wanted]
        if len(chosen) < len(cells):
            reading.skipped(
                [n for n, c in zip(self.lines, cells, strict=True) if c != wanted], what
            )
            self.columns = [[column[i] for i in chosen] for column in self.columns]
            self.lines = [self.lines[i] for i in chosen]

    def keep_station(self, cells: Sequence[str], reading: Reading) -> str:
        station = reading.choose_station(cells)
        self.keep(cells, station, reading, "of other stations")
        return station


def _cell(row: Row, j: int) -> str:
    return row[j] if j < len(row) else ""


def _typed_columns(rows: Sequence[Row]) -> list[int]:
    """The columns that hold numbers or dates; first the one that most rows have, dates leading."""
    kinds = [[kind_of(cell) for cell in row] for row in spread_sample(rows)]
    counts = Counter((j, kind) for row in kinds for j, kind in enumerate(row))
    typed = {j: sum(counts[j, kind] for kind in _TYPED) for j, _ in counts}
    if not any(typed.values()):
        raise DataError("the file has no numbers: it is empty, or its values are not numeric")
    most = max(typed.values())
    usual = sorted(j for j, n in typed.items() if n >= 0.4 * most)
    key = next((j for j in usual if counts[j, Kind.DATE] > counts[j, Kind.NUMBER]), usual[0])
    return [key, *sorted(j for j, n in typed.items() if j != key and n >= 0.2 * most)]


def _bounds(rows: Sequence[Row], typed: list[int]) -> tuple[int, int]:
    """The first and last rows of the body."""
    key, *others = typed
    keyed = [kind_of(_cell(row, key)) for row in rows[:1000]]
    usual = Counter(kind for kind in keyed[-200:] if kind in _TYPED).most_common(1)

    def belongs(row: Row) -> bool:
        cell = _cell(row, key)
        if kind_of(cell) in _TYPED:
            labelled = any(kind_of(c) is Kind.TEXT and _SUMMARY.match(c) for c in row[:key])
            return not labelled and (kind_of(cell) is usual[0][0] or (bool(others) and valued(row)))
        if not others:
            return bool(cell) and (
                kind_of(cell) is Kind.MISSING or bool(re.match(r"[-<>]?\d\S*$|-?inf", cell))
            )
        return cell[:1].isdigit() and valued(row)

    def valued(row: Row) -> bool:
        return any(kind_of(_cell(row, j)) is Kind.NUMBER for j in others)

    def heads(row: Row) -> bool:
        return all(kind_of(_cell(row, j)) is Kind.TEXT for j in typed)

    inside = [i for i, row in enumerate(rows[:1000]) if belongs(row)] if usual else []
    if not inside:
        raise DataError("no table was found in the file's first 1,000 lines")
    # A year or a date may stand in the title, on a line that has no value.
    first_valued = next((i for i in inside if valued(rows[i])), inside[0])
    header = max((i for i in range(first_valued) if heads(rows[i])), default=-1)
    first = next(i for i in inside if i > header)
    return first, next(i for i in range(len(rows) - 1, -1, -1) if belongs(rows[i]))


def _header(above: list[Row], typed: list[int]) -> tuple[list[str], int]:
    """The column names, and how many of the rows just above the body they take."""

    def names_columns(row: Row) -> bool:
        return bool(_cell(row, max(typed))) or sum(map(bool, row)) > 1

    rules = next(
        (n for n, row in enumerate(above[::-1]) if not re.fullmatch(r"[-=_+: ]*", "".join(row))), 0
    )
    above = above[: len(above) - rules]
    if not above or not names_columns(above[-1]):
        return [], 0
    names = [name.lstrip("#%/ ") for name in above[-1]]
    units = any(find_unit(f"({name.strip('()[]')})", known=True) for name in names)
    if units and len(above) > 1 and names_columns(above[-2]):
        upper = [_cell(above[-2], j) for j in range(max(len(names), len(above[-2])))]
        lower = [_cell(names, j).strip("()[]") for j in range(len(upper))]
        return [f"{a} ({b})" if b else a for a, b in zip(upper, lower, strict=True)], 2 + rules
    return names, 1 + rules


def find_table(rows: Sequence[Row], reading: Reading, separator: str = "") -> Table:
    spaced = separator.startswith(" ")
    filled = [(n, row) for n, row in enumerate(rows, 1) if any(row)]
    comments = [(n, row) for n, row in filled if is_comment(row[0])]
    content = [pair for pair in filled if not is_comment(pair[1][0])] if comments else filled
    cells = [row for _, row in content]
    typed = _typed_columns(cells)
    first, last = _bounds(cells, typed)
    names, taken = _header(cells[:first], typed)
    above = [pair for pair in comments if pair[0] < content[first][0]]
    if not names and above and len(above[-1][1]) > max(max(typed), 0 if len(typed) > 1 else 9):
        commented = above[-1][1]
        names = _header([commented[commented[0] in ("#", "%") and spaced :]], typed)[0]
    body, repeats, texts = [], [], []
    key = typed[0]
    for pair in content[first : last + 1]:
        line, row = pair
        if len(row) > key and row[key][:1].isdigit():
            body.append(pair)
        elif first and row in cells[first - taken : first]:
            repeats.append(line)
        elif len(typed) > 1 and not any(kind_of(_cell(row, j)) in _TYPED for j in typed):
            texts.append(line)
        else:
            body.append(pair)
    reading.skipped([n for n, _ in content[: first - taken]], "as text above the table")
    reading.skipped([n for n, _ in comments], "as comments")
    reading.skipped(repeats, "as repeated headers")
    reading.skipped(texts, "as text inside the table")
    if below := content[last + 1 :]:
        reading.skipped(
            [n for n, _ in below],
            f"as notes below the table ({' '.join(below[0][1]).strip()!r:.50})",
        )
    reading.skipped([n for n, row in enumerate(rows, 1) if not any(row)], "as empty")
    data = [row for _, row in body]
    width = len(names) or max(map(len, data))
    # R writes row numbers under no heading.
    if all(len(row) == width + 1 and row[0] == str(i) for i, row in enumerate(data[:50], 1)):
        names, width = ["", *names], width + 1
    table = Table.of([_cell(names, j) for j in range(width)], data, [n for n, _ in body])
    table.preamble = "\n".join(" ".join(row) for row in rows[: content[first][0] - 1][:300])
    table.separator = separator
    return table
