"""Prints the lowest versions that pyproject.toml allows, to build and to run."""

import tomllib
from pathlib import Path

if __name__ == "__main__":
    settings = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text())
    needs = settings["build-system"]["requires"] + settings["project"]["dependencies"]
    needs += settings["project"]["optional-dependencies"]["web"]
    print(*dict.fromkeys(need.replace(">=", "==") for need in needs), sep="\n")
