"""Check what the library's programs printed: against the papers, or against another build's."""

import csv
import sys
from pathlib import Path

import numpy as np

PRINTED = Path(__file__).parents[2] / "reference_outputs"
#: A build with reals of only 18 digits keeps about twelve of them in HZK's sum for 40 values.
TOLERANCE = 1e-10


def rows_of(name: str) -> list[dict[str, str]]:
    """Return the rows of a published table."""
    return list(csv.DictReader((PRINTED / name).read_text(encoding="utf-8").splitlines()))


def numbers_in(output: Path) -> list[list[float]]:
    """Return the lines of a program's output that hold only numbers."""
    lines = (line.split() for line in output.read_text().splitlines())
    return [list(map(float, words)) for words in lines if words and words[0][0].isdigit()]


def check_examples(itco: Path, laumon: Path) -> None:
    """Exit unless the examples print the papers' tables, but for ITCO's two errata."""
    columns = ("k", "probability", "z", "lower", "upper")
    rows = sorted(rows_of("itco-example.csv"), key=lambda row: -int(row["level"]))
    theirs = np.array([[float(row[column]) for column in columns] for row in rows])
    differing = theirs[theirs != numbers_in(itco)].tolist()
    if differing != [0.360, 0.906]:
        sys.exit(f"ITCO's example differs from the print at {differing}")
    ours = np.array(numbers_in(laumon))
    printed = [
        [float(row["terms_for_3_digits"]), float(row["q"])] for row in rows_of("laumon-table2.csv")
    ]
    if np.vstack(np.hsplit(ours[:, 1:], 3)).tolist() != printed:
        sys.exit("Laumon's example differs from table 2")
    print("The examples print ITCO's table and Laumon's table 2.")


def check_agreement(reference: Path, other: Path) -> None:
    """Print how far two builds' answers agree, and exit if it is not far enough."""
    routines = np.loadtxt(reference, str, usecols=0)
    ours, theirs = (np.loadtxt(path, usecols=1) for path in (reference, other))
    identical = (ours == theirs) | (np.isnan(ours) & np.isnan(theirs))
    errors = np.where(identical, 0, np.abs(ours - theirs) / np.maximum(np.abs(ours), 1))
    print(f"{identical.sum()} of {len(ours)} answers are identical.")
    worst = {name: errors[routines == name].max() for name in set(routines)}
    for name in sorted(filter(worst.get, worst), key=lambda name: -worst[name])[:4]:
        print(f"  {name} differs by {worst[name]:.0e} at worst")
    if not errors.max() < TOLERANCE:
        sys.exit(f"The builds differ by more than {TOLERANCE:g}")


if __name__ == "__main__":
    check = {"examples": check_examples, "agreement": check_agreement}[sys.argv[1]]
    check(*map(Path, sys.argv[2:]))
