"""The printed numbers in reference_outputs/, and their precision."""

import csv
from decimal import Decimal
from importlib import resources
from typing import Any

Row = dict[str, str]
#: A number for each column that is recomputed.
Cells = dict[str, Any]


def read_rows(name: str) -> list[Row]:
    folder = resources.files("pyhydro.legacy") / "reference_outputs"
    return list(csv.DictReader((folder / name).read_text(encoding="utf-8").splitlines()))


def last_unit(printed: str) -> float:
    """The value of a 1 in the last printed place."""
    return float(Decimal(1).scaleb(int(Decimal(printed).as_tuple().exponent)))
