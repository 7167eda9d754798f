"""A doubt as a value."""

import pickle

import pandas as pd
import pytest

import pyhydro as ph

from support import DAYS, river


@pytest.mark.doubts("default_law")
def test_a_doubt_and_a_kind_survive_pickling():
    peaks = ph.Record(pd.Series(river(), DAYS)).peaks_over_threshold(per_year=3)
    assert pickle.loads(pickle.dumps(peaks)).kind == "peaks"
    doubt = pickle.loads(pickle.dumps(ph.fit(peaks, uncertainty="none").warnings[-1]))
    assert (doubt.code, doubt.option, doubt.value) == ("default_law", "law", "gpd3")
