"""Compares each published number with ours, at the precision at which it was printed."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from pyhydro.legacy.proof.printed import last_unit, read_rows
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


def _cells(table: PrintedTable) -> Iterator[Cell]:
    errata = {row["cell"]: row for row in read_rows("errata.csv") if row["file"] == table.file}
    for row in read_rows(table.file):
        for column, value in table.compute(row).items():
            where = " ".join([*(f"{key}={row[key]}" for key in table.keys), column])
            allowance = table.allowance(row)[column] if table.allowance else 0.0
            matches = agrees(row[column], value, table.cut_off, allowance)
            known = errata.get(where)
            corrected = (
                known and known["printed"] == row[column] and agrees(known["correct"], value)
            )
            reason = known["reason"] if known and corrected and not matches else None
            yield Cell(where, row[column], value, matches, reason)


def reproduce() -> list[ReproducedTable]:
    """Recomputes every published number that can be recomputed.

    Examples
    --------
    >>> [cell for table in reproduce() for cell in table.unexplained]
    []
    """
    return [ReproducedTable(t.name, tuple(_cells(t)), t.allowance is not None) for t in TABLES]
