"""How well a network serves sites with ten years or none, on two real networks; and dry rivers."""

import sys
import warnings

import numpy as np
import pandas as pd

import pyhydro as ph
from studies.design import FITTED, SHORTEST
from studies.rivers import FOLDER, NETWORKS, REGIONS, region

REPEATS = 5
DRY_NETWORKS = ("southwest", "north-plains")


def error_one_at_a_time(net: ph.Network, floods: dict[str, pd.Series]) -> float:
    """With only the station itself left out, and the model's variances not fitted again."""
    errors = []
    for row in net.to_dict([100], at=net.gauges)["return_levels"]:
        alone = ph.fit(floods[row["station"]].to_numpy(), uncertainty="none")
        errors.append(np.log(row["with_neighbours"] / alone.return_level(100).estimate))
    return float(np.sqrt(np.mean(np.square(errors))))


def skill_on_dry_rivers(name: str, repeats: int) -> str:
    """Return how often the design level from 20 years is exceeded in the others, and its loss.

    The loss is over that of the station's own estimate. The stations' positions are invented.
    """
    rng = np.random.default_rng(1)
    rivers = {station: x for station, x in region(name).items() if len(x) >= SHORTEST}
    sites = pd.DataFrame(rng.uniform(0, 1000, (len(rivers), 2)), list(rivers), ["x", "y"])
    excesses = []
    for _ in range(repeats):
        fitted = {station: x.sample(FITTED, random_state=rng) for station, x in rivers.items()}
        fitted = {station: x.sort_index() for station, x in fitted.items()}
        design = ph.network(fitted, sites, rng=1).design_level(100, at=list(rivers))
        for (station, floods), level in zip(rivers.items(), np.ravel(design.estimate), strict=True):
            alone = ph.fit(fitted[station].to_numpy(), uncertainty="none").return_level(100)
            others = floods.drop(fitted[station].index).to_numpy()
            excesses.append((others[:, None] - [level, alone.estimate]) / floods.mean())
    excess = np.vstack(excesses)
    loss, loss_alone = (excess * np.where(excess > 0, 0.99, -0.01)).sum(axis=0)
    exceeded = 100 * np.mean(excess[:, 0] > 0)
    return f"{NETWORKS[name]}: exceeded in {exceeded:.2f}% of years, loss {loss / loss_alone:.3f}"


def main(repeats: int) -> None:
    warnings.simplefilter("ignore", ph.FitWarning)
    for name in REGIONS:
        floods = region(name)
        net = ph.network(floods, FOLDER / f"{name}-stations.csv", log=["area"], rng=1)
        print(f"{name}: {len(net.gauges)} gauges")
        print(f"error with one station removed at a time: {error_one_at_a_time(net, floods):.3f}")
        print(net.cross_validate(repeats=repeats).round(4).to_string(), flush=True)
    for name in DRY_NETWORKS:
        print(skill_on_dry_rivers(name, repeats), flush=True)


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else REPEATS)
