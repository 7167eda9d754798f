"""The annual floods of real rivers, from the tables of data/."""

from pathlib import Path

import pandas as pd

FOLDER = Path(__file__).resolve().parent / "data"
REGIONS = ("michigan", "northwest")


def region(name: str) -> dict[str, pd.Series]:
    """By station, the floods by water year."""
    path = FOLDER / f"{name}-peaks.csv"
    table = pd.read_csv(path, dtype={"station": str}, index_col="water_year")
    return {str(name): part["peak_cfs"].astype(float) for name, part in table.groupby("station")}


def michigan() -> dict[str, pd.Series]:
    return region("michigan")
