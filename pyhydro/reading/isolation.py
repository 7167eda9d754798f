"""Runs a compiled library on a file in a process of its own, where a crash ends nothing else."""

import json
import subprocess
import sys
from pathlib import Path
from typing import Any

from pyhydro.base.errors import DataError
from pyhydro.reading import limits

# The child finds what this process can import, and is capped where the system allows.
_START = """
import json, runpy, sys
script, sys.path[:], memory, options = json.loads(sys.argv[1])
try:
    import resource
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    resource.setrlimit(resource.RLIMIT_AS, (memory, memory))
except (ImportError, ValueError, OSError):
    pass
about, body = runpy.run_path(script)["convert"](sys.stdin.buffer.read(), **options)
sys.stdout.buffer.writelines([json.dumps(about).encode(), b"\\n", *body])
"""


def convert(
    script: Path, data: bytes, memory: int, failure: str, **options: Any
) -> tuple[Any, bytes]:
    """The script's `convert` gives a description and some bytes. One with an "error" is raised."""
    seconds = limits.SECONDS + limits.SECONDS_PER_MB * len(data) / 1e6
    task = json.dumps([str(script), [path for path in sys.path if path], memory, options])
    try:
        done = subprocess.run(
            [sys.executable, "-P", "-S", "-c", _START, task],
            input=data,
            capture_output=True,
            timeout=seconds,
        )
    except subprocess.TimeoutExpired:
        raise DataError(f"reading takes longer than the limit of {seconds:.0f} s") from None
    except OSError as error:
        raise DataError(
            f"no process could be started to read it ({error}); save it as CSV"
        ) from None
    if done.returncode:
        raise DataError(failure)
    head, _, body = done.stdout.partition(b"\n")
    about = json.loads(head)
    if "error" in about:
        raise (limits.PastLimit if about.get("past_limit") else DataError)(about["error"])
    return about, body
