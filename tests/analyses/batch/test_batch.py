import csv

import pytest

from support import FLOODS, PORT_PIRIE


def test_batch_carries_on_past_a_bad_file(run, write, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    write("\n".join(map(str, FLOODS)), "=sum.csv")
    output = run("batch", PORT_PIRIE, write("", "empty.csv"), "=sum.csv", code=1)
    rows = list(csv.DictReader(output.out.splitlines()))
    assert [row["status"] for row in rows] == ["ok", "failed", "ok"]
    assert (float(rows[0]["level_100"]), rows[2]["file"]) == (
        pytest.approx(4.706, abs=1e-3),
        "'=sum.csv",
    )
    assert "[3/3]" in output.err
    assert "empty.csv: the file is empty" in output.err
    assert "4.706" in run("batch", PORT_PIRIE, "--format", "text").out
