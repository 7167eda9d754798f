"""Each benchmark times our work and a peer's in the same run, and the ratios are printed last.

No benchmark fails on a ratio: timings depend on the machine and on its load.
"""

import time

import pytest

ROWS = []


def best_of(work, rounds):
    times = []
    for _ in range(rounds):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


@pytest.fixture
def against(benchmark):
    """Records the ratio of our best time to `times` of the peer's best."""

    def measure(label, ours, peer, target=None, times=1, rounds=7, peer_rounds=5):
        theirs = best_of(peer, peer_rounds)
        if benchmark.stats is None:
            result = benchmark.pedantic(ours, rounds=rounds, warmup_rounds=1)
            mine = benchmark.stats.stats.min
        else:
            result, mine = ours(), best_of(ours, rounds)
        theirs = times * min(theirs, best_of(peer, peer_rounds))
        ROWS.append(
            (label, f"{1e3 * mine:.3f} ms", f"{1e3 * theirs:.3f} ms", mine / theirs, target)
        )
        return result

    return measure


@pytest.fixture
def record_ratio():
    return lambda *row: ROWS.append(row)


def pytest_terminal_summary(terminalreporter):
    terminalreporter.section("ratios to the peers")
    terminalreporter.line(f"{'':64}{'ours':>13}{'peer':>16}{'ratio':>10}{'target':>10}")
    for label, ours, theirs, ratio, target in ROWS:
        verdict = (
            "" if target is None else f"{target:10.3g}  {'ok' if ratio <= target else 'MISSED'}"
        )
        terminalreporter.line(f"{label:64}{ours:>13}{theirs:>16}{ratio:10.3g}{verdict}")
