"""How well a network serves sites with ten years or none, on two real networks."""

import sys
import warnings

import numpy as np
import pandas as pd

import pyhydro as ph
from studies.rivers import FOLDER, REGIONS, region

REPEATS = 5


def error_one_at_a_time(net: ph.Network, floods: dict[str, pd.Series]) -> float:
    """With only the station itself left out, and the model's variances not fitted again."""
    errors = []
    for row in net.to_dict([100], at=net.gauges)["return_levels"]:
        alone = ph.fit(floods[row["station"]].to_numpy(), uncertainty="none")
        errors.append(np.log(row["with_neighbours"] / alone.return_level(100).estimate))
    return float(np.sqrt(np.mean(np.square(errors))))


def main(repeats: int) -> None:
    warnings.simplefilter("ignore", ph.FitWarning)
    for name in REGIONS:
        floods = region(name)
        net = ph.network(floods, FOLDER / f"{name}-stations.csv", log=["area"], rng=1)
        print(f"{name}: {len(net.gauges)} gauges")
        print(f"error with one station removed at a time: {error_one_at_a_time(net, floods):.3f}")
        print(net.cross_validate(repeats=repeats).round(4).to_string(), flush=True)


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else REPEATS)
