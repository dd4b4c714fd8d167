"""Keep every test away from the user's own folders, and keep compiled kernels from one run to the next."""

import os
import signal
import subprocess
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

import pytest
from hypothesis import HealthCheck, settings

ROOT = Path(__file__).parent.parent

# Set before anything imports the kernels, and inherited by the commands that tests start.
os.environ.setdefault("SSPP_CACHE_DIR", str(ROOT / ".kernel_cache"))

# A run in the background ignores these signals, and so would every command that a test starts to interrupt.
for number, handler in ((signal.SIGINT, signal.default_int_handler), (signal.SIGHUP, lambda *_: None)):
    if signal.getsignal(number) == signal.SIG_IGN:
        signal.signal(number, handler)

# The first example may wait for the compiler, and a failure must repeat.
settings.register_profile("sspp", deadline=None, derandomize=True, suppress_health_check=[HealthCheck.too_slow])
settings.load_profile("sspp")


@pytest.fixture(autouse=True, scope="session")
def compiled():
    """Both tiers give equal results, and this one is quicker. A test of the other starts a process of its own."""
    import sspp

    sspp.compile(sspp.Settings(refine=True))


@pytest.fixture(autouse=True)
def home(tmp_path_factory: pytest.TempPathFactory, monkeypatch: pytest.MonkeyPatch) -> Path:
    """An empty home folder, and none of the terminal preferences of whoever runs the tests."""
    folder = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("HOME", str(folder))
    for kind in ("CONFIG", "STATE", "DATA", "CACHE"):
        monkeypatch.setenv(f"XDG_{kind}_HOME", str(folder / kind.lower()))
    for name in ("NO_COLOR", "FORCE_COLOR", "COLORTERM", "COLORFGBG", "COLUMNS", "LINES"):
        monkeypatch.delenv(name, raising=False)
    return folder


class Result(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def cli(capsys: pytest.CaptureFixture[str]) -> Callable[..., Result]:
    """Run the `sspp` command in this process: `cli("plan", path, "--json")`."""
    from sspp_tui.cli import root

    def run(*arguments: object) -> Result:
        status = root.run([str(argument) for argument in arguments])
        return Result(status, *capsys.readouterr())

    return run


@pytest.fixture
def process() -> Iterator[Callable[..., subprocess.Popen]]:
    """Start the `sspp` command in a session of its own, with its output piped as text. `env` adds variables."""
    children = []

    def start(*arguments: object, env: dict | None = None, **options: object) -> subprocess.Popen:
        defaults = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True, "start_new_session": True}
        command = [sys.executable, "-m", "sspp_tui", *map(str, arguments)]
        added = {name: str(value) for name, value in (env or {}).items()}
        children.append(subprocess.Popen(command, env=os.environ | added, **defaults | options))
        return children[-1]

    yield start
    for child in children:
        with child:
            child.kill()
