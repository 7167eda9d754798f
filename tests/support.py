"""Data and helpers that several test files use."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import pyhydro as ph

ROOT = Path(__file__).resolve().parents[1]
PORT_PIRIE = ROOT / "pyhydro/records/examples/portpirie.csv"
NILE = ROOT / "pyhydro/records/examples/nile.csv"
PEERS = json.loads((ROOT / "reference_outputs/peer-values.json").read_text())
RECORDS = {name: np.array(r["values"], dtype=float) for name, r in PEERS["records"].items()}
REAL = {name: values for name, values in RECORDS.items() if name != "counts"}
FLOODS = RECORDS["ocmulgee_macon"]
GAUGES = ROOT.parent / "shared/gauge-files"

needs_gauges = pytest.mark.skipif(not GAUGES.is_dir(), reason="the agencies' files are absent")
lenient = pytest.mark.filterwarnings("ignore::pyhydro.FitWarning")


def law(name, *values):
    names = {
        "exponential1": ["scale"],
        "gpd2": ["scale", "shape"],
        "poisson": ["rate"],
        "beta4": ["location", "scale", "p", "q"],
        "wakeby": list("abcde"),
    }.get(name, ["location", "scale", "shape"])
    return ph.distribution(name, **dict(zip(names, values, strict=False)))


def values_of(fit):
    return np.array(list(fit.params.values()))


def daily(start, end, seed=1):
    days = pd.date_range(start, end)
    return pd.Series(np.random.default_rng(seed).lognormal(3, 0.7, len(days)).round(2), index=days)
