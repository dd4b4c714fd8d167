"""When the machine or the user cuts in: no traceback, no false status, and no saved work lost."""

import errno
import json
import os
import resource
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from tests.cli.conftest import EAST, flight

needs_full_device = pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")


def files_up_to(size):
    """A disk that fills after this many bytes of any one file."""
    return lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))


def python(script, **variables):
    environment = os.environ | {name: str(value) for name, value in variables.items()}
    return subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, env=environment)


@pytest.fixture
def warm(cli, head_on):
    """A scenario whose kernels are in the cache."""
    assert cli("plan", head_on).status == 0
    return head_on


@needs_full_device
def test_a_full_disk_under_standard_output(process):
    with Path("/dev/full").open("w") as full:
        child = process("list", stdout=full)
    assert child.communicate()[1] == "sspp: error: standard output: No space left on device\n"
    assert child.returncode == 2


@needs_full_device
def test_a_full_disk_under_standard_error_costs_no_result(process, warm, tmp_path):
    with Path("/dev/full").open("w") as full:
        child = process("plan", warm, "--json", "-o", tmp_path / "plan.toml", stderr=full)
    assert json.loads(child.communicate()[0])["conflicts"] == []
    assert child.returncode == 0


def test_a_full_disk_leaves_the_old_file_whole(process, warm, tmp_path):
    saved = tmp_path / "out" / "plan.toml"
    saved.parent.mkdir()
    saved.write_text("earlier work")
    child = process("plan", warm, "-o", saved, preexec_fn=files_up_to(100), env={"PYTHONDONTWRITEBYTECODE": 1})
    _, err = child.communicate()
    assert child.returncode == 2
    assert err.count("\n") == 1
    assert str(saved) in err
    assert list(saved.parent.iterdir()) == [saved]
    assert saved.read_text() == "earlier work"


@pytest.fixture
def read_only(tmp_path):
    if os.geteuid() == 0:  # root writes anywhere but here
        return Path("/proc")
    folder = tmp_path / "read-only"
    folder.mkdir(0o555)
    return folder


@pytest.mark.parametrize("line", ["plan head-on -o {}/a.toml", "generate -o {}/a.toml", "study -o {}/a.csv"])
def test_a_read_only_folder(cli, read_only, line):
    status, out, err = cli(*line.format(read_only).split())
    assert (status, out) == (2, "")
    assert str(read_only) in err.splitlines()[-1]


@pytest.mark.parametrize("arguments", [["--help"], ["list"], ["generate"]])
def test_a_closed_pipe_is_quiet(process, arguments):
    reader, writer = os.pipe()
    os.close(reader)
    child = process(*arguments, stdout=writer)
    os.close(writer)
    assert child.communicate()[1] == ""
    assert child.returncode == 141


def test_a_closed_pipe_does_not_cost_the_saved_plan(cli, warm, tmp_path, monkeypatch):
    def broken(words):
        raise BrokenPipeError(errno.EPIPE, "Broken pipe")

    monkeypatch.setattr(sys.stdout, "write", broken)
    assert cli("plan", warm, "-o", tmp_path / "plan.toml").status == 141
    assert (tmp_path / "plan.toml").exists()


def test_a_wait_for_the_compiler_is_shown_and_ctrl_c_ends_it(process, tmp_path):
    child = process("compile", env={"SSPP_CACHE_DIR": tmp_path / "empty"})
    assert "waiting for the compiler" in child.stderr.readline()
    child.send_signal(signal.SIGINT)
    assert child.communicate() == ("", "")
    assert child.returncode == -signal.SIGINT


def test_ctrl_c_ends_a_long_search(process, warm, scenario):
    blocker = flight("STAY2", [100, 50], [100, 60], speed_kt=10, locked=True)  # on the exit, so every cell is tried
    hopeless = scenario(EAST, blocker | {"route": [[100, 48], [100, 53]]})
    child = process("plan", scenario(file="empty.json"), hopeless, "--json", "--cell", 0.2, "--max-nodes", 20_000_000)
    child.stdout.readline()
    time.sleep(1.5)
    child.send_signal(signal.SIGINT)
    assert child.communicate(timeout=30) == ("", "")
    assert child.returncode == -signal.SIGINT


@pytest.mark.parametrize("name", ["SIGINT", "SIGHUP", "SIGTERM"])
def test_a_signal_during_a_save_leaves_the_old_file_and_no_other(tmp_path, name):
    saved = tmp_path / "traffic.toml"
    saved.write_text("earlier work")
    done = python(f"""
import os, signal, sys
from sspp_tui.cli import main
signal.signal(signal.SIGHUP, signal.SIG_DFL)
signal.signal(signal.SIGINT, signal.default_int_handler)
os.fsync = lambda file: signal.raise_signal(signal.{name})
sys.argv[1:] = ["generate", "-o", {str(saved)!r}]
sys.exit(main())
""")
    assert (done.returncode, done.stderr) == (130, "")
    assert list(tmp_path.iterdir()) == [saved]
    assert saved.read_text() == "earlier work"


def test_two_copies_save_one_whole_file(process, cli, warm, tmp_path):
    saved = tmp_path / "out" / "plan.toml"
    saved.parent.mkdir()
    children = [process("plan", warm, "-o", saved, "--buffer", buffer_nmi) for buffer_nmi in (0, 3)]
    assert [child.wait() for child in children] == [0, 0]
    assert list(saved.parent.iterdir()) == [saved]
    assert cli("check", saved).status == 0


def test_a_crash_is_not_mistaken_for_a_conflict():
    done = python("from sspp_tui.cli import main, root; root.run = None; raise SystemExit(main())")
    assert done.returncode == 70
    assert "Traceback" in done.stderr
