"""The steps of `launch.py windows`, without Wine."""

import platform
import shutil
import subprocess
import sys

import build_for_windows
import pytest
import system_libraries


def test_a_step_runs_again_only_after_a_failure_a_change_or_the_loss_of_what_it_made(tmp_path, monkeypatch):
    monkeypatch.setattr(build_for_windows, "PASSED", tmp_path)
    made, runs = tmp_path / "app.zip", []

    def has_to_run(rests_on):
        before = len(runs)
        build_for_windows.step("App", lambda: runs.append(made.touch()), rests_on, makes=made)
        return len(runs) > before

    def fail():
        raise subprocess.CalledProcessError(1, "wine")

    assert [has_to_run(sources) for sources in ("a", "a", "b")] == [True, False, True]
    with pytest.raises(SystemExit, match="'App' failed"):
        build_for_windows.step("App", fail, "c", makes=made)
    assert has_to_run("b")
    made.unlink()
    assert has_to_run("b")


def test_it_says_how_to_get_micromamba(monkeypatch):
    monkeypatch.setattr(sys, "platform", "linux")
    monkeypatch.setattr(platform, "machine", lambda: "x86_64")
    monkeypatch.setattr(shutil, "which", lambda _: None)
    with pytest.raises(SystemExit, match=r"needs micromamba.*https://"):
        system_libraries.ensure_wine_tools()
