"""What a release answered, it still answers: the same keys, in which the same numbers stand."""

import json
import re
from pathlib import Path

import pytest

import pyhydro as ph

from released.pins import ANY_VALUE, differences, pin
from released.programs import CALLS, PROGRAMS, answer_of
from released.record import STREAMS, other_stream

RELEASES = {
    path.stem: json.loads(path.read_text()) for path in sorted(Path(__file__).parent.glob("*.json"))
}
#: By program, the numbers that have been corrected since. The page on upgrading lists each.
CORRECTED = {
    # A factor's estimate is its posterior median, and corrects the flows that are fitted.
    "fit with rating errors": r"\.(params|loglik|statistics|\S+\[0\]\.estimate)\S* was ",
    # A discordancy that chance explains is a note.
    **{name: r"\S*doubts\.discordant_stations is gone" for name in PROGRAMS if "regional" in name},
    # The default has no fixed number of draws.
    "defaults of flags": r"\.(fit|batch|seasonal)\.--n-sim is gone",
    # A gauged site's limits allow for the sampling error that it shares with its neighbours.
    "network": r"\.(return level\[[23]\]|json\.return_levels\[1\])\.(lower|upper) was ",
    next(line for line in PROGRAMS if "--at 04031000" in line): (
        r"\.json\.return_levels\[0\]\.(lower|upper) was "
    ),
    # The limits of the mean excess allow for its skew, and those of peaks for their rate.
    **{name: r"\S*\.mean_excess_(lower|upper) was " for name in PROGRAMS if "thresholds" in name},
    "fit daily.csv --per-year 2 --method ml --return-periods 100": (
        r"\.json\.return_levels\[0\]\.(lower|upper) was "
    ),
    # One step of a Chicago storm holds the whole of its peak.
    "idf": r"\.storm\[\d\]\.depth was ",
    "idf with a Chicago storm": r"\.storm\.depths\[\d\] was ",
    next(line for line in PROGRAMS if "--pattern chicago" in line): (
        r"\.(json\.storm\.depths|files\.out\.(dat|csv))\S* was "
    ),
}
#: The analyses whose confidence limits have been corrected, though their estimates have not.
CORRECTED_LIMITS = "idf", "seasonal"


def is_corrected(name, difference):
    key, _, _ = difference.partition(" was ")
    # The default limits of a fit come from more draws, which the JSON counts.
    if re.fullmatch(r"(\.json)?\.n_sim was 1000, and is (4096|6144)", difference):
        return True
    is_limit = re.search(r"(lower|upper|shortest_period|longest_period)(\[\d+\])*$", key)
    if is_limit and set(CORRECTED_LIMITS) & set(re.split(r"[ =&]", name)[:2]):
        return True
    return bool(name in CORRECTED and re.match(CORRECTED[name], difference))


@pytest.fixture(autouse=True)
def _released_prior(monkeypatch):
    """The default prior of floods has been corrected. Under the old one, the pins still hold."""

    def released(sample, are_excesses):
        return ph.priors.normal(*((-0.05, 0.2) if sample.extreme == "high" else (0.35, 0.25)))

    monkeypatch.setattr("pyhydro.inference.design.levels.default_prior", released)


def broken_pins(name):
    answer = answer_of(name)
    pinned = {release: pins[name] for release, pins in RELEASES.items() if name in pins}
    assert pinned, "no release has recorded this program"
    return [
        f"{release}: {difference}"
        for release in pinned
        for difference in differences(pinned[release], answer)
        if not is_corrected(name, difference)
    ]


@pytest.mark.doubts(
    "beyond_record",
    "break",
    "censored_peaks",
    "coded_peaks",
    "dam_failure",
    "default_law",
    "discordant_stations",
    "event_in_two_years",
    "excluded_values",
    "far_covariate",
    "few_stations",
    "few_values",
    "heterogeneous_region",
    "legacy_fit",
    "peaks_left_out",
    "regulated",
    "rejected_law",
    "stand_in_law",
    "trend",
)
@pytest.mark.parametrize(
    "name",
    [pytest.param(name, marks=() if name in CALLS else pytest.mark.slow) for name in PROGRAMS],
)
def test_a_released_program_gives_its_released_answer(name):
    assert broken_pins(name) == []


def test_every_recorded_program_is_still_run():
    assert {name for pins in RELEASES.values() for name in pins} <= PROGRAMS.keys()


@pytest.mark.doubts("discordant_stations", "heterogeneous_region")
@pytest.mark.parametrize("name", ["fit", "fit by Bayes", "regional"])
def test_the_pins_hold_on_another_stream_of_random_numbers(name):
    usual = answer_of(name)
    with other_stream(STREAMS):
        assert answer_of(name) != usual
        assert broken_pins(name) == []


def test_a_change_is_noticed():
    old = {"a": [1.0, {"b": "x"}], "columns": ["p", "q"], "c": None}
    new = {"a": [1.001, {"b": "y"}], "columns": ["p", "r", "q"]}
    assert len(list(differences(old, new))) == 4


def test_a_random_value_is_pinned_to_its_sampling_error():
    runs = [{"n": 40, "upper": upper, "rejects": upper > 10} for upper in (9.0, 10.0, 11.0)]
    pinned = pin(runs)
    assert pinned == {"n": 40, "upper": {"mean": 10, "sampling_error": 1}, "rejects": ANY_VALUE}
    assert list(differences(pinned, runs[0] | {"upper": 15.9})) == []
    for wrong in (16.1, 3.9, None):
        assert len(list(differences(pinned, runs[0] | {"upper": wrong}))) == 1


def test_a_value_with_heavy_tails_may_lie_twice_as_far_as_it_was_seen():
    # The mean is 0.1 and the standard deviation 1, and the last value lies 9.9 from the mean.
    pinned = pin([0.0] * 99 + [10.0])
    assert list(differences(pinned, 19.8)) == []
    assert len(list(differences(pinned, 20.0))) == 1


def test_a_doubt_may_be_added_or_reworded_but_not_lost():
    trend = {"code": "trend", "text": "it rises"}
    pinned = pin([{"doubts": [trend]}])
    more = [{"code": "break", "text": "it jumps"}, trend | {"text": "there is a trend"}]
    assert list(differences(pinned, {"doubts": more})) == []
    assert list(differences(pinned, {"doubts": more[:1]})) == [".doubts.trend is gone"]
