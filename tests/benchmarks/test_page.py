import io
import time

import numpy as np
import pandas as pd

from pyhydro.web.app import create_app

from support import river

CHANGES = "sample=low&window=7", "sample=peaks", "law=logpearson3&method=ml", "year_start=10"


def test_a_change_on_a_century_of_daily_values(record_ratio):
    days, client = pd.date_range("1920-01-01", "2019-12-31"), create_app().test_client()
    text = pd.Series(river(len(days)).round(2), days.rename("date"), name="flow").to_csv()
    address = client.post("/open", data={"upload": (io.BytesIO(text.encode()), "a.csv")}).location
    client.get(address)
    times = []
    for change in (*CHANGES, "analysis=bulletin17c", "analysis=nonstationary"):
        start = time.perf_counter()
        page = client.get(f"{address}&{change}")
        times.append(time.perf_counter() - start)
        assert "Download the report" in page.text
    slowest = np.max(times)
    record_ratio("the page's slowest change / a second", f"{slowest:.2f} s", "1 s", slowest, 1)
