"""The annual floods of real rivers, from the folder beside the checkout."""

import sys
from pathlib import Path

import pandas as pd

FOLDER = Path(__file__).resolve().parents[3] / "shared/regions"
PEAKS = FOLDER / "michigan-peaks.csv"
REGIONS = ("michigan", "northwest")


def region(name: str) -> dict[str, pd.Series]:
    """By station, the floods by water year."""
    path = FOLDER / f"{name}-peaks.csv"
    if not path.exists():
        sys.exit(f"this study needs {path}")
    table = pd.read_csv(path, dtype={"station": str}, index_col="water_year")
    return {str(name): part["peak_cfs"].astype(float) for name, part in table.groupby("station")}


def michigan() -> dict[str, pd.Series]:
    return region("michigan")
