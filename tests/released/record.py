"""Records the answers of the installed pyhydro, which must be the release that is to be pinned:

PYTHONPATH=tests python -P -m released.record tests/released/COMMIT.json [PROGRAM ...]

Programs that are named are recorded, and the file keeps its others. With none named, a new file
gets every program, and a file that exists has its own recorded again.
"""

import json
import multiprocessing
import sys
import warnings
from contextlib import contextmanager
from pathlib import Path
from unittest import mock

import numpy as np

import pyhydro as ph

from released.pins import pin
from released.programs import PROGRAMS, answer_of

STREAMS = 60
#: A network's coefficients have heavy tails, which fewer streams do not show.
NETWORK_STREAMS = 400


@contextmanager
def other_stream(number):
    """Give every seed other draws, as a new NumPy might, and yield a spy on `default_rng`."""
    released_generator = np.random.default_rng

    def generator(seed=None):
        if isinstance(seed, np.random.Generator):
            return seed
        return released_generator([number, *released_generator(seed).integers(2**32, size=4)])

    with mock.patch("numpy.random.default_rng", side_effect=generator) as spy:
        yield spy


def _run(name, stream):
    """Return the program's answer, and whether it drew random numbers."""
    with other_stream(stream) as spy, warnings.catch_warnings():
        warnings.simplefilter("ignore", ph.FitWarning)
        return answer_of(name), spy.called


def answers_on(name, streams):
    """Return the program's answer on each stream, or only one if it draws nothing."""
    first, *others = streams
    # Each run has a process of its own, since the package keeps some draws in caches.
    with multiprocessing.get_context("fork").Pool(maxtasksperchild=1) as pool:
        answer, is_random = pool.apply(_run, (name, first))
        tasks = [(name, stream) for stream in others] if is_random else []
        return [answer, *(other for other, _ in pool.starmap(_run, tasks, chunksize=1))]


def import_heavy_modules():
    """Import once what every forked process would import again."""
    import matplotlib.pyplot  # noqa: F401
    import scipy.stats  # noqa: F401

    for name in ph.__all__:
        getattr(ph, name)


def main(path, names):
    import_heavy_modules()
    pins = json.loads(path.read_text()) if path.exists() else {}
    for name in names or list(pins or PROGRAMS):
        streams = NETWORK_STREAMS if "network" in name else STREAMS
        pins[name] = pin(answers_on(name, range(streams)))
    lines = [f"{json.dumps(name)}: {json.dumps(pinned)}" for name, pinned in pins.items()]
    path.write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2:])
