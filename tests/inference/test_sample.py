"""What a sample is, and what it refuses."""

import numpy as np
import pytest

import pyhydro as ph

from support import FLOODS


def test_zeros_are_not_split_from_negative_values():
    with pytest.raises(ph.DataError, match=r"positive or zero$"):
        ph.fit(np.r_[FLOODS, 0, -1], split_zeros=True)
