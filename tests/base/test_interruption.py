"""Ctrl-C is heard while a long call of the Fortran is still under way."""

import _thread
import signal
import threading

import numpy as np
import pytest

import pyhydro as ph
from pyhydro import legacy
from pyhydro.base import native
from pyhydro.base.blocks import interruptible

LONG = np.random.default_rng(1).gamma(3, 10, 20_000)
RAIN = LONG[: 40 * 366].reshape(40, 366)
CALLS = {
    "fisz_chang_cdf": lambda: legacy.fisz_chang_cdf(1.3, [49_999, 50_001]),
    "megreditchian_cdf": lambda: legacy.megreditchian_cdf(10, 1000, 500),
    "megreditchian_determinant": lambda: legacy.megreditchian_determinant(1000, steps=[10] * 499),
    "david_cdf": lambda: legacy.david_cdf([64] * 16, 100_000),
    "pexge": lambda: legacy.pexge(LONG, 0, 1, 1),
    "pexgej": lambda: legacy.pexgej(RAIN, [1] * 40, 0, 2),
    "maximise": lambda: ph.fit(LONG, "gev", "ml"),
    "metropolis": lambda: ph.fit(LONG, "gumbel", "bayes"),
    "profile_ends": lambda: ph.fit(LONG, "gumbel", "ml").return_level(100),
}


class Replaced:
    """A module of the Fortran, with one routine in place of its own."""

    def __init__(self, module, routine):
        self._module = module
        setattr(self, routine.__name__, routine)

    def __getattr__(self, name):
        return getattr(self._module, name)


@pytest.mark.slow
@pytest.mark.doubts("too_many_years")
@pytest.mark.parametrize(
    ("name", "user", "module"),
    [
        ("fisz_chang_cdf", "legacy._homogk.fortran", native.der_megreditchian),
        ("megreditchian_cdf", "legacy._homogk.fortran", native.der_megreditchian),
        ("megreditchian_determinant", "legacy._homogk.fortran", native.der_megreditchian),
        ("david_cdf", "legacy._homogk.fortran", native.der_megreditchian),
        ("pexge", "legacy._orstom.fits.fortran", native.brunet_moret_fits),
        ("pexgej", "legacy._orstom.fits.fortran", native.brunet_moret_fits),
        ("maximise", "inference.estimate.likelihood", native.likelihood),
        ("metropolis", "inference.mcmc.likelihood", native.likelihood),
        ("profile_ends", "inference.profile.likelihood", native.likelihood),
    ],
)
def test_a_long_call_leaves_the_main_thread_free_to_be_interrupted(monkeypatch, name, user, module):
    heard = threading.Event()

    def endless(*args, **options):
        assert threading.current_thread() is not threading.main_thread()
        _thread.interrupt_main()
        heard.wait(60)

    endless.__name__ = name
    monkeypatch.setattr(f"pyhydro.{user}", Replaced(module, endless))
    # A process that a shell starts in the background ignores Ctrl-C.
    earlier = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            CALLS[name]()
    finally:
        heard.set()
        signal.signal(signal.SIGINT, earlier)


def test_its_answer_and_its_error_reach_the_caller():
    assert interruptible(divmod, True)(7, 2) == (3, 1)
    with pytest.raises(ZeroDivisionError):
        interruptible(divmod, True)(7, 0)
