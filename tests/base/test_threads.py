"""Doubts are collected for each thread."""

import threading
import warnings
from concurrent.futures import ThreadPoolExecutor

import pytest

import pyhydro as ph
from pyhydro.base.blocks import run_blocks
from pyhydro.base.codes import Code
from pyhydro.base.doubt import Doubt
from pyhydro.base.messages import collected, warn

WAIT = 30


def doubt(text):
    return Doubt(Code.FEW_VALUES, text)


def test_blocks_that_end_out_of_order_keep_their_own_doubts_and_the_filters():
    both_inside = threading.Barrier(2, timeout=WAIT)
    first_inside = threading.Event()
    first_done = threading.Event()

    def first():
        with collected() as doubts:
            first_inside.set()
            both_inside.wait()
            warn(doubt("first"))
        first_done.set()
        return doubts

    def second():
        first_inside.wait(WAIT)
        with collected() as doubts:
            both_inside.wait()
            first_done.wait(WAIT)
            warn(doubt("second"))
        return doubts

    with pytest.warns(UserWarning, match="my own"), ThreadPoolExecutor(2) as pool:  # noqa: PT031
        running = [pool.submit(first), pool.submit(second)]
        assert [each.result() for each in running] == [["first"], ["second"]]
        warnings.warn("my own", stacklevel=1)


def test_a_block_hides_nothing_of_another_thread():
    with pytest.warns(ph.FitWarning, match="outside"), collected() as doubts:  # noqa: PT031
        thread = threading.Thread(target=warn, args=[doubt("outside")])
        thread.start()
        thread.join()
    assert doubts == []


def test_the_packages_own_workers_report_to_their_caller():
    both_working = threading.Barrier(2, timeout=WAIT)

    def work(part):
        both_working.wait()
        warn(doubt(f"part {part.start}"))

    with collected() as doubts:
        run_blocks(work, [slice(0, 1), slice(1, 2)], 2)
    assert sorted(doubts) == ["part 0", "part 1"]


@pytest.mark.parametrize("action", ["ignore", "error"])
def test_the_filters_do_not_bear_on_what_is_collected(action):
    with warnings.catch_warnings(action=action), collected() as outer:
        with collected() as inner:
            warn(doubt("inner"))
            warn(doubt("inner"))
        warn(doubt("outer"))
    assert (inner, outer) == (["inner"], ["outer"])
