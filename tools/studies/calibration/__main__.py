"""Runs the scenarios of the registered analyses, and writes the manual's table."""

import argparse
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial

from pyhydro.framework.registry import analyses
from studies.calibration import table
from studies.calibration.rates import measure
from studies.calibration.scenario import scenarios_of


def _parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("analyses", nargs="*", default=list(analyses()))
    parser.add_argument("--scenario", action="append", help="run only this; may be repeated")
    parser.add_argument("--trials", type=int, help="print a run of this size, and store nothing")
    parser.add_argument("--workers", type=int)
    arguments = parser.parse_args()
    if unknown := set(arguments.analyses) - set(analyses()):
        parser.error(f"there is no analysis {unknown.pop()!r}")
    known = [each.name for analysis in arguments.analyses for each in scenarios_of(analysis)]
    if unknown := set(arguments.scenario or ()) - set(known):
        parser.error(f"there is no scenario {unknown.pop()!r}; there are: {'; '.join(known)}")
    return arguments


def main() -> None:
    """Run the scenarios that were asked for. The others keep their stored cells."""
    arguments = _parse_arguments()
    with ProcessPoolExecutor(arguments.workers) as pool:
        for analysis in arguments.analyses:
            stored = table.stored_rates(analysis)
            rates = []
            for scenario in scenarios_of(analysis):
                if arguments.scenario and scenario.name not in arguments.scenario:
                    rates += [rate for rate in stored if rate.scenario == scenario.name]
                    continue
                start = time.perf_counter()
                count = arguments.trials or scenario.trials
                measured = measure(analysis, scenario, count, partial(pool.map, chunksize=10))
                print(f"{scenario.name}: {count} trials in {time.perf_counter() - start:.0f} s")
                print(*table.table_rows(measured), sep="\n", flush=True)
                rates += measured
            if arguments.trials is None:
                table.store_rates(analysis, rates)
    if arguments.trials is None:
        table.PAGE.write_text(table.page_text())


if __name__ == "__main__":
    main()
