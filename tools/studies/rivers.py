"""The annual floods of real rivers, from the folder beside the checkout."""

import sys
from pathlib import Path

import pandas as pd

PEAKS = Path(__file__).resolve().parents[3] / "shared/regions/michigan-peaks.csv"


def michigan() -> dict[str, pd.Series]:
    """By station, the floods by water year."""
    if not PEAKS.exists():
        sys.exit(f"this study needs {PEAKS}")
    table = pd.read_csv(PEAKS, dtype={"station": str}, index_col="water_year")
    return {str(name): part["peak_cfs"].astype(float) for name, part in table.groupby("station")}
