"""Data and helpers that several test files use."""

import json
import warnings
from contextlib import contextmanager
from pathlib import Path
from unittest import mock

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

import pyhydro as ph
from pyhydro.report.document import Document

ROOT = Path(__file__).resolve().parents[1]
PORT_PIRIE = ROOT / "pyhydro/records/examples/portpirie.csv"
NILE = ROOT / "pyhydro/records/examples/nile.csv"
PEERS = json.loads((ROOT / "reference_outputs/peer-values.json").read_text())
RECORDS = {name: np.array(r["values"], dtype=float) for name, r in PEERS["records"].items()}
REAL = {name: values for name, values in RECORDS.items() if name != "counts"}
FLOODS = RECORDS["ocmulgee_macon"]
SHARED = ROOT.parent / "shared"
GAUGES = SHARED / "gauge-files"
DAYS = pd.date_range("1970-01-01", "2019-12-31")

needs_gauges = pytest.mark.skipif(not GAUGES.is_dir(), reason="the agencies' files are absent")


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


def river(n=None, seed=1, k=0.9, p=0.08):
    """Storms on a base flow of 2, each receding by k a step."""
    rng, n = np.random.default_rng(seed), n or len(DAYS)
    return 2 + lfilter([1], [1, -k], rng.exponential(20, n) * (rng.random(n) < p))


def snowmelt(seed=0):
    """One Gumbel(300, 70) flood a year, and small storms: its 100-year flood is about 635."""
    top = np.random.default_rng(seed).gumbel(300, 70, 50)[DAYS.year - 1970]
    melt = top * np.exp(-(((DAYS.day_of_year.to_numpy() - 160) / 25) ** 2))
    return pd.Series(10 + melt + river(seed=seed, k=0.8, p=0.03) / 2, index=DAYS)


def _raise_again(caught):
    for each in caught:
        warnings.warn_explicit(each.message, each.category, each.filename, each.lineno)


def doubts_of(call):
    """The result of a call, and the text of all its warnings. The test must expect them too."""
    with warnings.catch_warnings(record=True, action="always", category=ph.FitWarning) as caught:
        result = call()
    _raise_again(caught)
    return result, "\n".join(str(w.message) for w in caught if w.category is ph.FitWarning)


_make_document = Document.__init__


@contextmanager
def _documented_doubts():
    """Yield a list that gathers the doubts of every Document. The faces raise no warnings, and a
    summary has doubts that its result has not."""
    doubts = []

    def make_and_note(document, *args, **fields):
        _make_document(document, *args, **fields)
        doubts.extend(document.warnings)

    with mock.patch.object(Document, "__init__", make_and_note):
        yield doubts


@contextmanager
def expecting(*expected):
    """Fail on any doubt, raised or in a document, but those with these codes. It serves as a
    decorator too, for work that several tests share."""
    recording = warnings.catch_warnings(record=True, action="always", category=ph.FitWarning)
    with recording as caught, _documented_doubts() as doubts:
        yield
    _raise_again(each for each in caught if each.category is not ph.FitWarning)
    doubts += (each.message.args[0] for each in caught if each.category is ph.FitWarning)
    if unexpected := {doubt.code: doubt for doubt in doubts if doubt.code not in expected}:
        lines = (f"unexpected doubt {code}: {doubt}" for code, doubt in unexpected.items())
        pytest.fail("\n".join(lines), pytrace=False)


SAMPLES = ROOT / "tests/reading/samples"
STUDIES = ROOT / "tests/analyses/bulletin17c/studies"
LAYOUTS = ROOT / "tests/reading/layouts"


def codes(answer):
    return [doubt.code for doubt in answer.warnings]


def doubts_with(answer, code):
    return [doubt for doubt in answer.warnings if doubt.code == code]


def rain_maxima():
    """Charlottetown's, from Environment and Climate Change Canada."""
    return pd.read_csv(ROOT / "docs/guide/data/charlottetown.csv", index_col="year")


def network_of(gauges, ungauged=0, years=40, seed=1, width=300):
    """Floods and sites. A median is area^0.8 times a field of the place and a part of the site's
    own; the scale is 0.35 of it, the shape is -0.1, and storms are shared over 100 km."""
    from scipy import stats
    from scipy.spatial.distance import cdist

    rng, count = np.random.default_rng(seed), gauges + ungauged
    places = rng.uniform(0, width, (count, 2))
    alike = np.exp(-cdist(places, places) / 100)
    area = np.exp(rng.uniform(2, 7, count))
    field = np.linalg.cholesky(0.16 * alike + 0.02 * np.eye(count)) @ rng.normal(size=count)
    medians = area**0.8 * np.exp(field)
    growth = stats.genextreme(-0.1, 1 - 0.35 * stats.genextreme.median(-0.1), 0.35)
    storms = np.linalg.cholesky(0.8 * alike + 0.2 * np.eye(count)) @ rng.normal(size=(count, years))
    values = medians[:, None] * growth.ppf(stats.norm.cdf(storms))
    names = pd.Index([f"{number:05}" for number in range(1, count + 1)], name="station")
    index = pd.Index(range(1970, 1970 + years), name="year")
    floods = {
        name: pd.Series(row, index) for name, row in zip(names[:gauges], values, strict=False)
    }
    columns = {"x": places[:, 0], "y": places[:, 1], "area": area}
    return floods, pd.DataFrame(columns | {"true_100": medians * growth.ppf(0.99)}, names)


def flood_prior(floods):
    """The mean and deviation of the default prior of the shape, from SciPy's L-moments."""
    from scipy import stats

    mean, lscale = stats.lmoment(np.asarray(floods, float), [1, 2])
    return -0.05 - 0.65 * max(lscale / mean - 0.2, 0), 0.15
