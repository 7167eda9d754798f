import json

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

from support import NILE, PORT_PIRIE


@pytest.mark.doubts("no_spread")
@pytest.mark.slow
def test_check(run, hydrograph, write):
    assert "may not be one sample" in run("check", NILE).out
    assert "Nothing found" in run("check", PORT_PIRIE).out
    assert "every value is the same" in run("check", write("5\n" * 30, "flat.csv")).err
    assert len(json.loads(run("check", hydrograph, "--format", "json").out)["tests"]) == 6


@pytest.mark.doubts("event_in_two_years", "weak_tests")
@pytest.mark.slow
def test_check_says_when_its_tests_have_little_power(run, write):
    days = pd.date_range("2001-01-01", "2006-12-31", name="date")
    noise = np.random.default_rng(1).normal(size=len(days))
    # A year is worth 365 (1 - rho) / (1 + rho) values: 365, then 4.
    for rho, weak in [(0, False), (0.98, True)]:
        flow = pd.Series(100 + lfilter([1], [1, -rho], noise), days, name="flow")
        assert ("only a large change" in run("check", write(flow.to_csv())).out) == weak
