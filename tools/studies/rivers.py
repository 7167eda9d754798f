"""The annual floods of real rivers, from the tables of data/."""

from pathlib import Path

import pandas as pd

FOLDER = Path(__file__).resolve().parent / "data"
#: These have the places and the areas of their stations too.
REGIONS = ("michigan", "northwest")
NETWORKS = {
    "michigan": "Michigan",
    "northwest": "US Northwest",
    "southeast": "US Southeast",
    "southwest": "US Southwest",
    "north-plains": "Northern Plains",
}


def region(name: str) -> dict[str, pd.Series]:
    """By station, the floods by water year."""
    path = FOLDER / f"{name}-{'peaks' if name in REGIONS else 'floods'}.csv"
    table = pd.read_csv(path, dtype={"station": str}, index_col=1)
    floods = table.filter(like="_cfs").iloc[:, 0].astype(float)
    return {str(station): part for station, part in floods.groupby(table["station"].to_numpy())}


def michigan() -> dict[str, pd.Series]:
    return region("michigan")
