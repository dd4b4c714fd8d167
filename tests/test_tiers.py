"""Interpreted and compiled kernels give the same plans, and compiled code is never stale."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import sspp
from tests.random_scenarios import random_case

ROOT = Path(__file__).parent.parent


def run(code, cwd=ROOT, **variables):
    done = subprocess.run([sys.executable, "-c", code], cwd=cwd, env=os.environ | variables, capture_output=True)
    assert done.returncode == 0, done.stderr.decode()
    return done.stdout.decode().splitlines()


def quick_plans():
    """Every setting is among them, on coarse grids and with little effort."""
    from msgspec.structs import replace

    for scene, settings, at_s in map(random_case, range(60)):
        quick = replace(
            settings, cell_nmi=settings.cell_nmi * 2, max_nodes=min(settings.max_nodes, 200), order="arrival"
        )
        yield sspp.plan(scene, quick, at_s=at_s).to_json()


def test_both_tiers_give_the_same_plans_to_the_last_digit():
    code = "from tests.test_tiers import quick_plans; print(*quick_plans(), sep='\\n')"
    compiled = list(quick_plans())
    assert run(code, NUMBA_DISABLE_JIT="1") == compiled
    assert sum('"rerouted"' in plan for plan in compiled) > 20


def test_a_small_first_job_never_imports_numba(tmp_path):
    code = "import sspp, sys; print(sspp.plan(sspp.load('delta-rush')).to_json()); print('numba' in sys.modules)"
    assert run(code, SSPP_CACHE_DIR=str(tmp_path)) == [sspp.plan(sspp.load("delta-rush")).to_json(), "False"]


def test_an_edit_to_what_a_kernel_calls_is_seen(tmp_path):
    shutil.copytree(ROOT / "sspp", tmp_path / "sspp", ignore=shutil.ignore_patterns("__pycache__"))
    (tmp_path / "doubling.py").write_text(
        "from sspp._compiler import kernel\nfrom sspp.geometry.approach import closest_approach\n"
        "@kernel\ndef gap2(px): return closest_approach(px, 0.0, 0.0, 0.0, 0.0, 1.0)[0]"
    )
    code, cache = "import doubling, sspp._compiler as c; c.insist(); print(doubling.gap2(3.0))", str(tmp_path / "cache")
    assert run(code, tmp_path, SSPP_CACHE_DIR=cache) == ["9.0"]
    callee = tmp_path / "sspp/geometry/approach.py"
    callee.write_text(callee.read_text().replace("return dx * dx + dy * dy", "return dx + dy"))
    assert run(code, tmp_path, SSPP_CACHE_DIR=cache) == ["3.0"]
