"""Check that an installed sspp does its main job with nothing but its own files and dependencies."""

import json
import subprocess
import sys
from importlib import import_module
from importlib.resources import files
from pathlib import Path
from pkgutil import walk_packages
from tempfile import TemporaryDirectory

import sspp
import sspp_tui

COMMAND = Path(sys.executable).with_name("sspp")


def output_of(*command: str | Path) -> str:
    return subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout


assert Path(sspp.__file__).is_relative_to(sys.prefix), f"{sspp.__file__} is not the installed copy"
assert all((files(package) / "py.typed").is_file() for package in ("sspp", "sspp_tui"))
assert output_of(sys.executable, "-m", "sspp_tui", "--version") == f"sspp {sspp.__version__}\n"
assert "delta-rush" in output_of(COMMAND, "list")
assert (files("sspp_tui") / "app.tcss").is_file()
assert "_sspp_completion" in output_of(COMMAND, "--completion", "bash")
assert "DELTA" in output_of(COMMAND, "show", "delta-rush")
plan = json.loads(output_of(COMMAND, "plan", "delta-rush", "--json"))
assert not plan["conflicts"]
assert any(aircraft["status"] == "rerouted" for aircraft in plan["aircraft"])
if "--compiled" in sys.argv:  # as users compile it, with no bounds checks
    assert "ready" in output_of(COMMAND, "compile")
    assert json.loads(output_of(COMMAND, "plan", "delta-rush", "--json")) == plan
    with TemporaryDirectory() as folder:
        assert "14 runs" in output_of(COMMAND, "study", "--scenarios=1", "--search=vertex", f"--output={folder}/a.csv")
for package in (sspp, sspp_tui):  # a dependency that is not declared shows here
    for module in walk_packages(package.__path__, f"{package.__name__}."):
        if module.name != "sspp.bluesky.link":  # it runs inside BlueSky
            import_module(module.name)
print(f"sspp {sspp.__version__} works in {sys.prefix}")
