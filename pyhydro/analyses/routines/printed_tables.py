"""The papers' tables, laid out as they were printed, with our number beside each of theirs."""

import math
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

from pyhydro.legacy import plot_hzk, plot_itco, plot_megreditchian
from pyhydro.legacy.proof import papers
from pyhydro.legacy.proof.papers import Paper
from pyhydro.legacy.proof.printed import Row, read_rows
from pyhydro.legacy.proof.published import TABLES, itco_example
from pyhydro.legacy.proof.reproduce import Cell, ReproducedTable, place_of
from pyhydro.report.document import Picture, Section
from pyhydro.report.tables import AnyColumn, NumberColumn, ReportTable, TextColumn

_NUMBER = re.compile(r"-?(?P<whole>\d*)(?P<point>\.?)(?P<decimals>\d*)(?:e(?P<exponent>.+))?", re.I)
#: The columns of the printed files that hold words.
_WORDS = ("section", "name", "test", "statistic")


def in_the_form_of(printed: str, value: float, cut_off: bool = False) -> str:
    """Return a value with the digits and the exponent that a printed number has."""
    form = _NUMBER.fullmatch(printed)
    if form is None:
        return str(Fraction(value).limit_denominator(1000))
    suffix = ""
    if form["exponent"]:
        exponent = math.floor(math.log10(abs(value))) + (not form["whole"]) if value else 0
        value /= 10.0**exponent
        is_padded = re.fullmatch(r"[+-]0\d", form["exponent"])
        suffix = printed[form.start("exponent") - 1] + format(
            exponent, "+03d" if is_padded else "d"
        )
    decimals = len(form["decimals"])
    if cut_off:
        value = math.trunc(value * 10**decimals) / 10**decimals
    text = f"{value:{'#' if form['point'] else ''}.{decimals}f}"
    return (text if form["whole"] else re.sub(r"^(-?)0\.", r"\1.", text)) + suffix


class Comparand(NamedTuple):
    """A recomputed cell, and whether its table cuts its numbers off."""

    cell: Cell
    cut_off: bool


class PrintedColumn(NamedTuple):
    """A heading, and the rows of a printed file that fill it from their `column`."""

    heading: str
    column: str
    rows: Sequence[Row]


class Proofs:
    """The recomputed cells, from which each printed table is laid out."""

    def __init__(self, tables: Sequence[ReproducedTable]) -> None:
        """Index the cells by their file and their place in it."""
        by_name = {table.name: table for table in TABLES}
        self._keys = {table.file: table.keys for table in TABLES}
        self._cells = {
            (by_name[table.name].file, cell.where): Comparand(cell, by_name[table.name].cut_off)
            for table in tables
            for cell in table.cells
        }

    def _recomputed(self, file: str, row: Row, column: str) -> Comparand | None:
        keys = [key for key in self._keys.get(file, ()) if key in row]
        return self._cells.get((file, place_of(keys, row, column)))

    def section(
        self, title: str, file: str, layout: Sequence[PrintedColumn], aside: str = ""
    ) -> Section:
        """Return a table whose recomputed columns are each followed by ours, with its errata."""
        values: dict[Any, list[Any]] = {}
        columns: list[AnyColumn] = []
        footnotes: list[str] = []
        for place, (heading, column, rows) in enumerate(layout):
            ours = [self._recomputed(file, row, column) for row in rows]
            values[place] = [
                _mark(each, footnotes) + row[column] for row, each in zip(rows, ours, strict=True)
            ]
            columns.append((TextColumn if column in _WORDS else NumberColumn)(heading, place))
            if any(ours):
                values[place, "ours"] = [each.cell.computed if each else "" for each in ours]
                formats: list[Callable[[Any], str]] = [
                    partial(in_the_form_of, each.cell.printed, cut_off=each.cut_off)
                    if each
                    else str
                    for each in ours
                ]
                columns.append(
                    NumberColumn(f"Our {heading}", (place, "ours"), formats, stays_beside=True)
                )
        lines = [
            dict(zip(values, line, strict=True)) for line in zip(*values.values(), strict=True)
        ]
        return Section(title, ReportTable(lines, columns), " ".join([aside, *footnotes]).strip())

    def plain_section(
        self,
        title: str,
        file: str,
        headings: Mapping[str, str],
        aside: str = "",
        rows: Sequence[Row] | None = None,
    ) -> Section:
        """Return a table with a line for each row of the file, or for each of those given."""
        rows = read_rows(file) if rows is None else rows
        layout = [PrintedColumn(heading, column, rows) for column, heading in headings.items()]
        return self.section(title, file, layout, aside)


def _mark(ours: Comparand | None, footnotes: list[str]) -> str:
    """Return the mark that goes before a printed number which differs, and add its footnote."""
    if ours is None or ours.cell.matches:
        return ""
    mark = f"[{len(footnotes) + 1}]"
    reason = ours.cell.reason
    footnotes.append(f"{mark} Erratum. {reason}" if reason else f"{mark} UNEXPLAINED.")
    return f"{mark} "


def _bobee_boucher(proofs: Proofs) -> Iterator[Section]:
    file = "itco-example.csv"
    headings = {
        "k": "K",
        "probability": "PROB. EMP.",
        "z": "Z",
        "lower": "Z(1,K)",
        "upper": "Z(2,K)",
    }
    for level in ("90", "95", "99"):
        rows = [row for row in read_rows(file) if row["level"] == level]
        yield proofs.plain_section(f"A.5, ITCO's limits at {level}%", file, headings, rows=rows)
    yield proofs.plain_section(
        "A.2, the largest terms B",
        "itco-b-maxima.csv",
        {"n": "N", "f": "F", "k": "Ranks", "b": "B", "at_k": "k", "at_j": "j"},
    )
    yield proofs.plain_section("2.3, H", "itco-h.csv", {"f": "F", "n": "N", "k": "k", "h": "H"})
    figures = [
        Picture(
            "Figure 3: the distributions of five order statistics of 39 values.",
            lambda ax: plot_hzk(39, [1, 10, 20, 30, 39], ax=ax),
        ),
        Picture(
            "Figure 4: the 99% and 90% limits of the example.",
            lambda ax: plot_itco(itco_example(99, 90), ax=ax),
        ),
    ]
    yield Section("Figures 3 and 4, redrawn", pictures=figures)


def _laumon(proofs: Proofs) -> Iterator[Section]:
    file = "laumon-table1.csv"
    rows = read_rows(file)
    counts = {"terms_to_resolution": "N*", "terms_for_4_digits": "N**"}
    legend = "N* gives Q to within 2.94e-39, and N** to four digits."
    panels = (
        ("ν1 = 5 and ν2 = 19", {"f": "F"}, rows[:8]),
        ("ν1 = 5 and F = 10", {"nu2": "ν2"}, rows[8:16]),
        ("ν2 = 240 and F = 10", {"nu1": "ν1"}, rows[16:]),
    )
    for held, varied, panel in panels:
        yield proofs.plain_section(f"Table 1, {held}", file, varied | counts, legend, panel)
    file = "laumon-table2.csv"
    by_degrees: dict[str, list[Row]] = {}
    for row in read_rows(file):
        by_degrees.setdefault(f"({row['nu1']},{row['nu2']})", []).append(row)
    layout = [PrintedColumn("F", "f", next(iter(by_degrees.values())))]
    for degrees, panel in by_degrees.items():
        layout.append(PrintedColumn(f"N{degrees}", "terms_for_3_digits", panel))
        layout.append(PrintedColumn(f"Q{degrees}", "q", panel))
    aside = (
        "Each N and Q is for the (ν1, ν2) in its heading. N gives three digits. The paper "
        "cuts Q off, and does not round it, so ours is cut off too."
    )
    yield proofs.section("Table 2", file, layout, aside)


def _brunet_moret(proofs: Proofs) -> Iterator[Section]:
    yield proofs.plain_section(
        "2.3.5, the χ² test at Ziguinchor",
        "brunet-moret-chi2.csv",
        {"classes": "Classes", "chi2": "χ²", "probability": "Probability"},
        "The degrees of freedom are the classes less three.",
    )
    yield proofs.plain_section(
        "Constants",
        "brunet-moret-constants.csv",
        {"section": "Section", "name": "Constant", "value": "Value"},
    )


def _der_megreditchian(proofs: Proofs) -> Iterator[Section]:
    headings = {"year": "Year", "mean": "MOYENNE", "sigma": "SIGMA", "mu3": "MU3", "mu4": "MU4"}
    headings |= {"beta1": "BETA1", "beta2": "BETA2", "entropy": "ENTROPIE"}
    yield proofs.plain_section(
        "Table 1, each year's ozone",
        "der-megreditchian-table1.csv",
        headings,
        "The observations are not printed. Our BETA1 and BETA2 come from the printed moments, and "
        "our entropy from table 2, so they agree only within the rounding of those. A wrong moment "
        "is marked on the BETA that it gives. One more erratum has no mark, since no mean is "
        "recomputed: that of year 18 cannot be 44.6, as all its values are in the first class.",
    )
    yield proofs.plain_section(
        "Table 2, cumulative frequencies",
        "der-megreditchian-table2.csv",
        {"year": "Year"} | {f"class_{number}": str(number) for number in range(1, 21)},
        "This table is the input of ours, and cannot be recomputed.",
    )
    file = "der-megreditchian-table3.csv"
    labels = {"G+": "GK (+)", "G": "GK"}
    rows = [
        row | {"test": "Der Megreditchian", "name": labels[row["statistic"]]}
        for row in read_rows(file)
    ]
    others = read_rows("der-megreditchian-table3-rest.csv")
    rows += [row | {"name": row["statistic"]} for row in others]
    yield proofs.plain_section(
        "Table 3, the tests",
        file,
        {"test": "Test", "name": "Statistic", "value": "Value"},
        "Our GK comes from table 2's two decimals. The others need each year's size, which is not "
        "printed.",
        rows,
    )
    scaled = float(others[0]["value"])
    caption = "Figure 4: the critical values, from the corrected limit, with the example's SK (+)."
    picture = Picture(caption, lambda ax: plot_megreditchian(scaled, 20, ax=ax))
    yield Section("Figure 4, redrawn", pictures=[picture])


_LAYOUTS = {
    papers.BOBEE_BOUCHER: _bobee_boucher,
    papers.LAUMON: _laumon,
    papers.BRUNET_MORET: _brunet_moret,
    papers.DER_MEGREDITCHIAN: _der_megreditchian,
}


def printed_sections(paper: Paper, tables: Sequence[ReproducedTable]) -> list[Section]:
    """Return a section for each of the paper's tables, and one for any figures."""
    return list(_LAYOUTS[paper](Proofs(tables))) if paper in _LAYOUTS else []
