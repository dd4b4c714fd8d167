"""Compiled and plain Python give the same plans, and an edit to any kernel's source is never missed.

Damaged and unwritable caches are tested through the command line, in cli/test_kernel_cache.py.
"""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from msgspec.structs import replace

import sspp
from sspp import _jit
from tests.builders import box, east, flight, scenario, sector, west, zone
from tests.random_scenarios import random_case
from tests.reference.judge import faults

PACKAGE = Path(sspp.__file__).parent


def run(program, folder, **variables):
    options = {"cwd": folder, "env": os.environ | variables, "capture_output": True, "text": True}
    done = subprocess.run([sys.executable, "-W", "error::RuntimeWarning", "-c", program], **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


def run_plain(function):
    program = f"import json, tests.test_jit as t; print(json.dumps(t.{function.__name__}()))"
    return json.loads(run(program, Path(__file__).parent.parent, NUMBA_DISABLE_JIT="1"))


def results():
    """The words and the numbers of some small plans, solution spaces and traces."""
    texts = []
    for seed in range(16):
        scene, settings, at_s = random_case(seed)
        detector = "distance" if settings.flyable else settings.detector
        settings = replace(settings, detector=detector, cell_nmi=3 * settings.cell_nmi, order="arrival", max_nodes=300)
        texts.append(sspp.plan(replace(scene, aircraft=scene.aircraft[:4]), settings, at_s=at_s).to_json())
    for detector in ("distance", "interval", "zone"):
        settings = sspp.Settings(detector=detector, cell_nmi=10, heading_step_deg=3)
        texts += [
            ask(scenario(east(), west(y=1)), "EAST", settings).to_json() for ask in (sspp.solution_space, sspp.trace)
        ]
    number = re.compile(r"-?\d+(?:\.\d+)?(?:e[-+]?\d+)?")
    return [[number.sub("#", text), [float(found) for found in number.findall(text)]] for text in texts]


def test_results_are_equal_with_the_compiler_off():
    for (words, numbers), (plain_words, plain_numbers) in zip(results(), run_plain(results), strict=True):
        assert words == plain_words
        assert numbers == pytest.approx(plain_numbers, abs=1e-6)


def flyable_by_the_cautious_detectors():
    scene = scenario(
        east(),
        west(y=1),
        flight("NORTH", (30, -25), (30, 25)),
        within=sector(box(-50, -30, 50, 30)),
        zones=[zone(box(-30, 12, -20, 30))],
    )
    settings = sspp.Settings(flyable=True, cell_nmi=7, heading_step_deg=3)
    plans = [sspp.plan(scene, replace(settings, detector=detector)) for detector in ("interval", "zone")]
    return [[plan.is_clear, plan.find("WEST").status, len(plan.turn_warnings), faults(plan)] for plan in plans]


def test_flyable_works_with_the_cautious_detectors():
    """In plain Python, since these two variants take longer to compile than to run."""
    assert run_plain(flyable_by_the_cautious_detectors) == [[True, "rerouted", 0, []]] * 2


PROGRAM = """
from sspp import _jit
from sspp.geometry.tiny_kernel import scaled
_jit.on_compile(lambda: print("compiling"))
print(scaled(1))
"""
KERNEL = """
from sspp._jit import kernel
from sspp.geometry.tiny_constant import FACTOR

@kernel
def scaled(number):
    return FACTOR * number
"""


def test_an_edit_in_another_file_is_never_missed(tmp_path):
    shutil.copytree(PACKAGE, tmp_path / "sspp", ignore=shutil.ignore_patterns("__pycache__"))
    (tmp_path / "sspp/geometry/tiny_kernel.py").write_text(KERNEL)
    printed = []
    for factor in (2, 2, 3):
        (tmp_path / "sspp/geometry/tiny_constant.py").write_text(f"FACTOR = {factor}")
        variables = {
            "SSPP_CACHE_DIR": str(tmp_path / "cache"),
            "NUMBA_DISABLE_JIT": "0",
            "PYTHONDONTWRITEBYTECODE": "1",
        }
        printed.append(run(PROGRAM, tmp_path, **variables).split())
    assert printed == [["compiling", "2"], ["2"], ["compiling", "3"]]


def test_every_file_with_compiled_code_names_the_cache():
    hashed = {path for pattern in _jit._KERNEL_SOURCES for path in PACKAGE.glob(pattern)}
    decorator = re.compile(r"^@(kernel|jitable|inlined|fused|by_type)\b", re.MULTILINE)
    compiled = {path for path in PACKAGE.rglob("*.py") if decorator.search(path.read_text())}
    assert compiled
    assert compiled <= hashed
