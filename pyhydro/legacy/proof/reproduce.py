"""Compares each published number with ours, at the precision at which it was printed."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from pyhydro.legacy.proof.papers import find_paper
from pyhydro.legacy.proof.printed import Row, last_unit, read_rows
from pyhydro.legacy.proof.published import TABLES, PrintedTable


class Cell(NamedTuple):
    """One printed number. `reason` is set if it is a known erratum and ours is its correction."""

    where: str
    printed: str
    computed: float
    matches: bool
    reason: str | None


@dataclass(frozen=True)
class ReproducedTable:
    """A published table, recomputed.

    Attributes
    ----------
    name : str
    cells : tuple
        Each has `where`, `printed`, `computed`, `matches` and the `reason` for an erratum.
    derived : bool
        The table was recomputed from other printed numbers, and a cell matches within the rounding
        of those. That shows the print to be consistent, and does not reproduce it.
    """

    name: str
    cells: tuple[Cell, ...]
    derived: bool = False

    @property
    def matched(self) -> int:
        """The number of cells that match at the printed precision."""
        return sum(cell.matches for cell in self.cells)

    @property
    def errata(self) -> list[Cell]:
        """The cells that differ for a known reason."""
        return [cell for cell in self.cells if cell.reason]

    @property
    def unexplained(self) -> list[Cell]:
        """The cells that differ for no known reason."""
        return [cell for cell in self.cells if not (cell.matches or cell.reason)]


def agrees(printed: str, value: float, cut_off: bool = False, allowance: float = 0.0) -> bool:
    """Under half a unit of the last digit away; or, if cut off, within a unit above."""
    if "/" in printed:
        return math.isclose(value, Fraction(printed), rel_tol=1e-12)
    excess = value - float(printed)
    unit = last_unit(printed) if float(printed) else 1e-12
    return 0 <= excess < unit if cut_off else abs(excess) < (0.5 - 1e-9) * unit + allowance


def place_of(keys: Sequence[str], row: Row, column: str) -> str:
    """Return the words that say which cell of a table this is, as the errata have them."""
    return " ".join([*(f"{key}={row[key]}" for key in keys), column])


def _cells(table: PrintedTable) -> Iterator[Cell]:
    errata = {row["cell"]: row for row in read_rows("errata.csv") if row["file"] == table.file}
    for row in read_rows(table.file):
        for column, value in table.compute(row).items():
            where = place_of(table.keys, row, column)
            allowance = table.allowance(row)[column] if table.allowance else 0.0
            matches = agrees(row[column], value, table.cut_off, allowance)
            known = errata.get(where)
            corrected = (
                known and known["printed"] == row[column] and agrees(known["correct"], value)
            )
            reason = known["reason"] if known and corrected and not matches else None
            yield Cell(where, row[column], value, matches, reason)


def reproduce(paper: str | None = None) -> list[ReproducedTable]:
    """Recompute every published number that can be recomputed, and return the tables.

    Parameters
    ----------
    paper : str, optional
        Only the tables of "bobee-boucher", "laumon", "brunet-moret" or "der-megreditchian". A
        program's name will do, such as "itco". "renard" has none, since it prints no results.

    Examples
    --------
    >>> [cell for table in reproduce() for cell in table.unexplained]
    []
    >>> [table.matched for table in reproduce("laumon")]
    [47, 15, 15]
    """
    asked = None if paper is None else find_paper(paper)
    return [
        ReproducedTable(table.name, tuple(_cells(table)), table.allowance is not None)
        for table in TABLES
        if asked in (None, table.paper)
    ]
