"""Whatever happens to the cache of compiled kernels costs time, never the answer.

A one-line kernel stands in for the planner's, which take seconds to compile. The cache treats them alike.
"""

import os
import subprocess
import sys

import pytest

PROGRAM = """
from sspp._compiler import insist, kernel
from sspp_tui.cli import output

@kernel
def double(number):
    return 2 * number

output.announce_compiling()
insist()
print(double(21))
"""


@pytest.fixture
def start(tmp_path):
    program = tmp_path / "program.py"
    program.write_text(PROGRAM)

    def with_cache(folder):
        variables = os.environ | {"SSPP_CACHE_DIR": str(folder), "NUMBA_DISABLE_JIT": "0"}
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        return subprocess.Popen([sys.executable, program], env=variables, **pipes)

    return with_cache


def compiled(child):
    out, err = child.communicate()
    assert (child.returncode, out) == (0, "42\n"), err
    return "waiting for the compiler" in err


def test_two_copies_fill_one_cache_and_a_damaged_one_is_mended(start, tmp_path):
    cache = tmp_path / "cache"
    assert any([compiled(child) for child in [start(cache), start(cache)]])  # noqa: C419 (both must be waited for)
    assert not compiled(start(cache))
    for suffix in (".nbi", ".nbc"):
        (file,) = cache.rglob(f"*{suffix}")
        file.write_bytes(file.read_bytes()[: file.stat().st_size // 2])
        compiled(start(cache))  # it gives the answer, and drops what was damaged
        assert compiled(start(cache))
    assert not compiled(start(cache))


def test_a_cache_that_cannot_be_written(start, tmp_path):
    (tmp_path / "file").touch()
    assert compiled(start(tmp_path / "file" / "cache"))
