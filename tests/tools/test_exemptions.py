"""The list of exemptions from the rules on docstrings may only shrink."""

import subprocess

import exemptions
import pytest
from exemptions import LIST, Breach


@pytest.fixture
def faults(tmp_path, monkeypatch):
    """Return a function that commits versions of the list, and gives the faults of the last."""

    def git(*words):
        author = ["-c", "user.name=test", "-c", "user.email=test@example.org"]
        subprocess.run(["git", *author, *words], cwd=tmp_path, check=True, capture_output=True)

    def of_history(*versions, breaking):
        git("init")
        for files in versions:
            rows = "".join(f'"{file}.py" = ["D401"]\n' for file in files)
            (tmp_path / LIST).write_text(f"[lint.extend-per-file-ignores]\n{rows}")
            git("add", LIST)
            git("commit", "--no-gpg-sign", "--message", files)
        present = {Breach(f"{file}.py", "D401") for file in breaking}
        monkeypatch.setattr(exemptions, "breaches", lambda root: present)
        return list(exemptions.faults(tmp_path))

    return of_history


def test_the_list_may_shrink(faults):
    assert faults("ab", "a", breaking="a") == []


@pytest.mark.parametrize("history", [("a", "ab"), ("ab", "a", "ab")])
def test_a_file_cannot_join_the_list_or_return_to_it(faults, history):
    (fault,) = faults(*history, breaking="ab")
    assert "may only shrink: take D401 of b.py off" in fault


def test_a_mended_file_must_leave_the_list(faults):
    (fault,) = faults("ab", breaking="a")
    assert fault.startswith("b.py no longer breaks D401")


def test_a_breach_that_a_comment_hides_is_named(faults):
    assert faults("a", breaking="ab") == ["b.py breaks D401, and is not exempt"]
