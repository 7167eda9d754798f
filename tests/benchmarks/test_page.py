import io
import itertools

import pandas as pd
import pytest
from scipy import stats

from pyhydro.web.app import create_app

from support import river

CHANGES = [
    "year_start=10",
    "sample=low&window=7",
    "sample=peaks",
    "law=logpearson3&method=ml",
    "analysis=bulletin17c",
    "analysis=nonstationary",
]


@pytest.mark.parametrize("change", CHANGES)
@pytest.mark.parametrize("quick", [True, False])
def test_a_change_on_a_century_of_daily_values(against, change, quick):
    """Each round starts a year later, so that it finds nothing of the last one's kept."""
    days = pd.date_range("1920-01-01", "2019-12-31")
    flows = pd.Series(river(len(days)).round(2), days.rename("date"), name="flow")
    maxima = flows.groupby(days.year).max().to_numpy()
    client = create_app().test_client()
    upload = io.BytesIO(flows.to_csv().encode()), "a.csv"
    address = client.post("/open", data={"upload": upload}).location
    client.get(address)
    first_years = itertools.count(1921)
    since = "bulletin17c_since" if "bulletin17c" in change else "since"
    stage = "&quick=yes" if quick else ""
    page = against(
        f"the page's {'answer and plot' if quick else 'whole'}: {change}",
        lambda: client.get(f"{address}&{change}&{since}={next(first_years)}{stage}"),
        lambda: stats.genextreme.fit(maxima),
        target=5 if quick else None,
    )
    assert "Download the report" in page.text
