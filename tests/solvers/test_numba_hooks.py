"""takt uses parts of numba that are not public. Run these tests before allowing a new version in pyproject.toml.

`test_compiling.py` covers the others: the events that hold the clock, and the cache's names and folders.
"""

import errno
import tomllib

import numba
import numpy as np
import pytest
from numba.core import caching
from numba.core.errors import NumbaError
from numba.extending import intrinsic
from packaging.requirements import Requirement
from processes import ROOT

from takt.solvers import simd
from takt.solvers.jit import called_jit_part, inlined_jit, inner_jit, jit, jit_part
from takt.solvers.jit_cache import digest


@pytest.fixture(autouse=True)
def empty_cache(tmp_path, monkeypatch):
    """Code from a cache cannot be inspected."""
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))


def llvm_of(kernel):
    (text,) = kernel.inspect_llvm().values()
    return text


def test_only_the_tested_release_of_numba_is_allowed():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]["dependencies"]
    (allowed,) = (each.specifier for each in map(Requirement, listed) if each.name == "numba")
    major, minor = numba.version_info.short
    assert [f"{major}.{minor + step}.99" in allowed for step in (-1, 0, 1)] == [False, True, False]


def test_an_inner_kernel_has_no_runtime_to_allocate_or_count_references():
    def zeros(length):
        return len(np.zeros(length))

    assert jit(zeros)(3) == 3
    with pytest.raises(NumbaError):
        inner_jit(zeros)(3)


@pytest.mark.parametrize(
    ("decorator", "is_inlined", "python_can_call"),
    [
        (jit, False, True),
        (inner_jit, False, True),
        (inlined_jit, True, True),
        (jit_part, True, False),
        (called_jit_part, False, False),
    ],
)
def test_each_decorator_gives_the_code_that_it_promises(decorator, is_inlined, python_can_call):
    def twice(value):
        return 2 * value

    kernel = decorator(twice)
    kernel.compile("int64(int64)")
    text = llvm_of(kernel)
    assert ("alwaysinline" in text, "_ZN7cpython" in text, "cfunc." in text) == (is_inlined, python_can_call, False)


def test_a_digest_covers_the_body_of_an_intrinsic():
    def digest_with(value):
        @intrinsic
        def constant(_):
            return numba.int64(), lambda context, *_: context.get_constant(numba.int64, value)

        return digest(jit(lambda: constant()))

    assert digest_with(1) == digest_with(1) != digest_with(2)


def test_a_kernel_runs_though_the_disk_is_full(monkeypatch):
    refused = []

    def save(*_):
        refused.append(True)
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(caching.IndexDataCacheFile, "save", save)
    assert jit(lambda value: value + 1)(1) == 2 and refused


def test_vectors_compute_as_numpy_does():
    @inner_jit
    def compute(left, right, out):
        # From an odd index, since no load may count on alignment.
        one, other = simd.load(left, 1), simd.load(right, 0)
        simd.store(out[0], 0, simd.plus(one, other))
        simd.store(out[1], 0, simd.minus(one, other))
        simd.store(out[2], 0, simd.lesser(one, other))
        simd.store(out[3], 0, simd.greater(one, other))
        simd.store(out[4], 0, simd.scaled(one, 3))
        simd.store(out[5], 0, simd.filled(7))
        simd.store(out[6], 0, simd.to_bits(one))
        simd.store(out[7], 0, simd.from_bits(simd.filled(128 << 23)))
        bits = simd.at_most(one, 20)
        return simd.least(one), bits, simd.first_lane(bits)

    left, right = np.random.default_rng(0).integers(1, 100, (2, simd.LANES + 1)).astype(np.float32)
    out = simd.aligned(8, simd.LANES)
    least, bits, first = compute(left, right, out)
    one, other, ones = left[1:], right[:-1], np.ones(simd.LANES)
    pairwise = [operation(one, other) for operation in (np.add, np.subtract, np.minimum, np.maximum)]
    assert np.array_equal(out, [*pairwise, 3 * one, 7 * ones, one.view(np.int32), 2 * ones])
    small = np.flatnonzero(one <= 20).tolist()
    assert (least, bits % 2**64, first) == (one.min(), sum(1 << lane for lane in small), small[0])
    assert out.ctypes.data % 64 == 0
