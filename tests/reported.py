"""A result of every analysis, for the tests of what they all present."""

from functools import cache

import numpy as np
import pandas as pd

import pyhydro as ph

from support import FLOODS, expecting, network_of, rain_maxima

YEARS = pd.Index(range(1910, 1950), name="year")
#: The names are long, and the flows have many digits.
STATIONS = {
    f"0403{place}000 BLACK RIVER NEAR BESSEMER, MI": ph.Record(pd.Series(row, YEARS), "ft3/s")
    for place, row in enumerate(np.random.default_rng(1).gumbel(9e5, 2e5, (5, 40)))
}
MANY_PERIODS = [2, 5, 10, 20, 25, 50, 75, 100, 150, 200, 250, 500, 1000]
RATING = ph.RatingErrors.by_years({(1910, 1924): ph.priors.triangular(0.8, 1.1, 1.6)})


@cache
def daily():
    return ph.example("flatbrook").between(1990, 2022)


def floods():
    return ph.Record(pd.Series(1e4 * FLOODS, YEARS), "ft3/s", "Ocmulgee")


def _network():
    floods, sites = network_of(12, ungauged=1)
    names = {name: f"{name} BLACK RIVER NEAR BESSEMER, MI" for name in sites.index}
    records = {names[name]: ph.Record(1e3 * series, "ft3/s") for name, series in floods.items()}
    return records, sites.rename(index=names).drop(columns="true_100")


_DOCUMENTS = {
    "fit": lambda: ph.fit(floods(), rating_errors=RATING, rng=1).document(),
    "compare": lambda: ph.compare(floods(), return_periods=MANY_PERIODS, n_sim=19).document(),
    "thresholds": lambda: ph.thresholds(daily()).document(),
    "bulletin17c": lambda: ph.bulletin17c(
        floods(), -0.1, 0.3, [(1880, 1909, 9e5)], 1e5, intervals={1887: (9e5, 1e6)}
    ).document(),
    "nonstationary": lambda: ph.nonstationary(floods()).document(lifetime=(1950, 1960)),
    "seasonal": lambda: ph.seasonal(daily(), n_sim=100, rng=1).document(),
    "idf": lambda: ph.idf(rain_maxima(), climate_factor=1.2).document(
        MANY_PERIODS[:9], observed={"1h": 45}, storm=(100, "2h", "10min")
    ),
    "network": lambda: ph.network(*_network(), log=["area"], rng=1).document(),
    "regional": lambda: ph.regional(STATIONS, n_sim=50, rng=1).document(index_flood=1e6),
    "verify": lambda: ph.verify(floods(), "gumbel", {10: "640000", 100: "1.03e6"}).document(),
}


@cache
@expecting("beyond_record", "few_stations", "trend")
def document_of(analysis):
    return _DOCUMENTS[analysis]()
