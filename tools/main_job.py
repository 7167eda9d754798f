"""Does a user's main job with an installed pyhydro. With --bundled, on Linux, also proves that the
Fortran runtime came with the wheel."""

import importlib.util
import json
import subprocess
import sys
import tempfile
import zipfile
from importlib import metadata, resources
from pathlib import Path

import pyhydro as ph

_SHEET = """<office:document-content xmlns:office="urn:oasis:names:tc:opendocument:xmlns:office:1.0"
xmlns:table="urn:oasis:names:tc:opendocument:xmlns:table:1.0"><office:body><office:spreadsheet>
<table:table table:name="empty"/><table:table table:name="floods">{}</table:table>
</office:spreadsheet></office:body></office:document-content>"""


def require(condition: object, failure: str) -> None:
    if not condition:
        sys.exit(failure)


def run(*arguments: object) -> str:
    command = [sys.executable, "-P", "-m", "pyhydro", *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, encoding="utf-8")
    require(done.returncode == 0, f"{command} failed:\n{done.stdout}{done.stderr}")
    return done.stdout


def workbook(path: Path, record: ph.Record) -> Path:
    cell = '<table:table-cell office:value-type="float" office:value="{}"/>'
    rows = (
        f"<table:table-row>{cell * 2}</table:table-row>".format(*row)
        for row in record.series.items()
    )
    with zipfile.ZipFile(path, "w") as book:
        book.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        book.writestr("META-INF/manifest.xml", "<manifest/>")
        book.writestr("content.xml", _SHEET.format("".join(rows)))
    return path


def runtime_is_bundled() -> None:
    lines = Path("/proc/self/maps").read_text().splitlines()
    loaded = {line.split()[-1] for line in lines if "libgfortran" in line or "libquadmath" in line}
    require(any("pyhydro_stats.libs" in path for path in loaded), "the wheel has no runtime")
    require(all(".libs/" in path for path in loaded), f"the system's runtime is loaded: {loaded}")
    carried = " ".join(map(str, metadata.files("pyhydro-stats") or ()))
    require("GCC-exception" in carried and "LGPL" in carried, "the wheel lacks the licences")


def only_needed_data_are_installed() -> None:
    """Exit if the package has the records of the studies, or values that only the tests read."""
    package = Path(ph.__file__).parent
    peers = sorted(path.name for path in package.rglob("*.json"))
    require(peers == ["bulletin17c.json"], f"the package has these peers' values: {peers}")
    installed = [str(path) for path in metadata.files("pyhydro-stats") or ()]
    require(not any("studies/" in path for path in installed), "the package has the studies")


def main() -> None:
    package = resources.files("pyhydro")
    record = ph.example("portpirie")
    file = package / "records/examples/portpirie.csv"
    require((package / "py.typed").is_file(), "py.typed is missing")
    only_needed_data_are_installed()
    listing = run("--help").partition("Commands")[2].splitlines()
    commands = [line.split()[0] for line in listing if line[:2] == "  " and line[2:3].strip()]
    require("fit" in commands, "the help lists no commands")
    for command in commands:
        require("Usage" in run(command, "--help"), f"{command} has no help")
    with tempfile.TemporaryDirectory() as folder:
        for source in (file, workbook(Path(folder, "floods.ods"), record)):
            out = run("fit", source, "--format", "json", "--report", Path(folder, "page.html"))
            level = json.loads(out)["return_levels"][-1]["estimate"]
            require(abs(level - 4.706) < 1e-3, f"Port Pirie's 100-year level is {level}")
        for command in ("bulletin17c", "nonstationary", "compare"):
            run(command, file, "--report", Path(folder, "page.html"))
        daily = package / "records/examples/flatbrook.rdb.gz"
        run("fit", daily, "--report", Path(folder, "study.xlsx"))
    print(run("reproduce").splitlines()[-1])
    run("crosscheck")
    if importlib.util.find_spec("flask"):
        from pyhydro.web.app import create_app

        client = create_app().test_client()
        page = client.post("/open", data={"example": "portpirie"}, follow_redirects=True)
        require("4.706" in page.text, "the page has no result")
        require(client.get("/static/page.js").status_code == 200, "the page has no script")
    if "--bundled" in sys.argv:
        runtime_is_bundled()


if __name__ == "__main__":
    main()
