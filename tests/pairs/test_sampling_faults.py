"""Where two options of sampling meet."""

import pandas as pd
import pytest

import pyhydro as ph

from support import DAYS, lenient, river

pytestmark = lenient
FLOW = pd.Series(river(), DAYS)


@pytest.mark.parametrize(("months", "start"), [((8, 9, 10), 10), ((2, 3), 6), ((11, 12), 10)])
def test_a_season_inside_a_calendar_year_belongs_to_it(months, start):
    maxima = ph.Record(FLOW).annual_maxima(start, months=months)
    season = FLOW[DAYS.month.isin(months)]
    assert maxima.series.to_dict() == season.groupby(season.index.year).max().to_dict()


def test_a_season_across_new_year_keeps_its_water_year():
    maxima = ph.Record(FLOW).annual_maxima(10, months=(12, 1))
    assert maxima.series[1981] == FLOW["1980-12-01":"1981-01-31"].max()
