"""What kernels read by address is what Python holds."""

import copy
import gc
import pickle
from array import array
from dataclasses import dataclass

import numpy as np
import pytest
from hypothesis import given, strategies as st
from numba.core.base import BaseContext
from numba.core.types.functions import BaseFunction

from sspp._jit import double_at, kernel, lowest_bit
from sspp._linking import compile_for
from sspp._pinning import Pinned, columns


@dataclass(frozen=True, eq=False)
class Inner(Pinned):
    factor: float
    rows: np.ndarray


@dataclass(frozen=True, eq=False)
class Outer(Pinned):
    inner: Inner
    offset: int
    totals: np.ndarray


@kernel
def total_rows(outer):
    rows = outer.inner.rows
    for i in range(rows.shape[0]):
        outer.totals[i] = outer.offset
        for k in range(rows.shape[1]):
            outer.totals[i] += outer.inner.factor * rows[i, k]


@kernel
def read_double(stream, index):
    return double_at(stream, index)


@kernel
def find_lowest_bit(bits):
    return lowest_bit(bits)


def pinned(rows, width, factor=0.5, offset=-7):
    return Outer(Inner(factor, np.arange(rows * width, dtype=np.float32).reshape(rows, width)), offset, np.zeros(rows))


@given(st.integers(0, 9), st.integers(0, 9), st.floats(-1e6, 1e6), st.integers(-(2**40), 2**40))
def test_a_kernel_reads_and_writes_every_kind_of_field(rows, width, factor, offset):
    outer = pinned(rows, width, factor, offset)
    total_rows(outer)
    assert outer.totals == pytest.approx(offset + factor * outer.inner.rows.sum(axis=1, dtype=float), abs=1e-2)


@pytest.mark.parametrize("copied", [copy.deepcopy, lambda value: pickle.loads(pickle.dumps(value))])
def test_a_copy_points_at_its_own_arrays(copied):
    original = pinned(2, 2)
    twin = copied(original)
    twin.inner.rows[:] = 2
    total_rows(twin)
    assert (twin.totals.tolist(), original.totals.tolist()) == ([-5, -5], [0, 0])


@pytest.mark.parametrize("rows", [np.zeros((4, 4))[:, ::2], [1.0], True, None])
def test_what_has_no_plain_address_is_refused(rows):
    with pytest.raises(TypeError, match="cannot pin"):
        Inner(1.0, rows)


def test_columns_begin_on_a_cache_line():
    made = [columns((3, length), np.float32) for length in range(1, 40)]
    assert {(one.ctypes.data % 64, one.any()) for one in made} == {(0, False)}


@given(st.lists(st.floats(allow_nan=False), min_size=1))
def test_a_kernel_reads_doubles_from_bytes(numbers):
    assert [read_double(array("d", numbers).tobytes(), k) for k in range(len(numbers))] == numbers


@given(st.integers(0, 62), st.integers(0, 2**62))
def test_the_lowest_bit(bit, noise):
    bits = (noise | 1) << bit & (2**63 - 1)
    assert find_lowest_bit(bits) == lowest_bit(np.int64(bits)) == bit


@pytest.mark.parametrize("collects", [True, False])
def test_compiling_leaves_numba_and_the_collector_as_they_were(collects):
    class Interrupted:
        def compile(self, signature):
            raise KeyboardInterrupt

    methods = BaseFunction.get_call_type, BaseContext.get_abi_sizeof
    (gc.enable if collects else gc.disable)()
    try:
        with pytest.raises(KeyboardInterrupt):
            compile_for(Interrupted(), ())
        assert gc.isenabled() == collects
        assert (BaseFunction.get_call_type, BaseContext.get_abi_sizeof) == methods
    finally:
        gc.enable()
