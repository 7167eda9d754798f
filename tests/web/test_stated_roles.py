"""Each role of a column that can be stated has its control on the page."""

import html
import io
import re

import numpy as np
import pandas as pd
import pytest

from pyhydro.web import limits
from pyhydro.web.app import create_app

from support import network_of

pytestmark = pytest.mark.slow
_FLOODS, _KNOWN = network_of(26, ungauged=1, years=25)
FLOODS = pd.DataFrame(_FLOODS).rename_axis("year").round(2)
SITES = _KNOWN[["x", "y", "area"]].round(3).rename_axis("site")


def opened(files, **choices):
    """Return the page's text, and its result as a download, if it has one."""
    client = create_app().test_client()
    uploads = [(io.BytesIO(data.encode()), name) for name, data in files.items()]
    page = client.post("/open", data={"upload": uploads})
    query = page.location.partition("?")[2]
    asked = dict(part.split("=") for part in query.split("&")) | choices
    text = html.unescape(client.get("/", query_string=asked).text)
    return text, client.get("/download.csv", query_string=asked).text


def problem(text):
    return " ".join(re.findall(r'class="problem" role="alert">(.*?)</p>', text, re.DOTALL))


@pytest.mark.doubts("discordant_stations", "heterogeneous_region")
def test_the_columns_of_the_station():
    long = FLOODS.rename(columns=int).melt(var_name="basin", value_name="flow", ignore_index=False)
    files = {"floods.csv": long.to_csv()}
    region = {"analysis": "regional", "n_sim": "20"}
    assert "“Columns of the station”" in problem(opened(files, **region)[0])
    named = {"floods.csv": long.rename(columns={"basin": "station"}).to_csv()}
    assert opened(files, station_column="basin", **region)[1] == opened(named, **region)[1]


def test_the_headings_and_the_coordinates_of_the_sites():
    network = {"analysis": "network", "log": "area", "min_years": "10"}
    plain = opened({"floods.csv": FLOODS.to_csv(), "sites.csv": SITES.to_csv()}, **network)[1]
    odd = (SITES * [1000, 1000, 1]).set_axis(["RW", "HW", "area"], axis=1)
    files = {"sites.csv": odd.to_csv(), "z.csv": FLOODS.to_csv()}
    assert "“Headings of the columns”" in problem(opened(files, **network)[0])
    network["names"] = "site,x,y,area"
    assert "What are the coordinates in?" in opened(files, **network)[0]
    text, stated = opened(files, coordinates="m", **network)
    levels = [pd.read_csv(io.StringIO(each))["estimate"] for each in (stated, plain)]
    assert np.allclose(*levels, rtol=1e-6)
    assert "sites=ph.read_many('sites.csv', names=('site', 'x', 'y', 'area'))" in text


def test_too_many_sites_are_refused_before_the_work(monkeypatch):
    monkeypatch.setattr(limits, "SITES", 26)
    files = {"floods.csv": FLOODS.to_csv(), "sites.csv": SITES.to_csv()}
    assert "page takes 26 sites" in problem(opened(files, analysis="network")[0])


def test_a_start_and_a_step():
    floods = FLOODS.iloc[:, 0].rename("flow")
    bare = {"gauge.csv": floods.to_csv(index=False)}
    span = {"analysis": "fit", "since": str(floods.index[3])}
    stated = opened(bare, row_start=str(floods.index[0]), row_step="1 year", **span)[1]
    assert "estimate" in stated
    assert stated == opened({"gauge.csv": floods.to_csv()}, **span)[1]
