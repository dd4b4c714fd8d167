"""`sspp compile`, and what the user is told of the compiler."""

import json
import os
import subprocess
import sys

import pytest

from sspp.planning import cache_folder

AS_IF_LARGE = "from sspp import _compiler; from sspp_tui.cli import main; _compiler.insist(); main()"


@pytest.fixture
def broken_numba(tmp_path):
    (tmp_path / "numba.py").write_text("raise ImportError('it needs another numpy')")
    path = os.pathsep.join(filter(None, (str(tmp_path), os.environ.get("PYTHONPATH"))))
    return {"PYTHONPATH": path, "SSPP_CACHE_DIR": str(tmp_path / "empty")}


def test_what_is_in_the_cache_is_not_compiled_again(process):
    child = process("compile", "--refine", "--json")
    out, err = child.communicate()
    assert (child.returncode, err, json.loads(out)["folder"]) == (0, "", str(cache_folder()))


def test_a_small_first_plan_does_not_wait(process, cli, head_on, tmp_path):
    child = process("plan", head_on, env={"SSPP_CACHE_DIR": tmp_path / "empty"})
    assert child.communicate() == (cli("plan", head_on).out, "")


def test_with_numba_broken_a_large_job_gets_one_note_and_the_same_plan(cli, broken_numba):
    command = [sys.executable, "-c", AS_IF_LARGE, "plan", "crossing", "--json"]
    done = subprocess.run(command, env=os.environ | broken_numba, capture_output=True, text=True)
    assert done.stdout == cli(*command[3:]).out
    assert done.stderr.count("numba cannot be used (it needs another numpy)") == 1


def test_with_numba_broken_compiling_is_an_error(process, broken_numba):
    child = process("compile", env=broken_numba)
    out, err = child.communicate()
    assert (child.returncode, out) == (2, "")
    assert "error: no compiled code was kept: numba cannot be used" in err
