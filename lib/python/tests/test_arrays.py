"""Arrays of any layout give what a plain one gives."""
import ctypes
from collections.abc import Iterator
from typing import Any

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from pictures import FILE, GRAY_FILE, PIXELS, SMALL, OnlyDLPack, on_linux, opened, run_python

import jfif


def random_views(shape: tuple[int, ...], seed: int) -> Iterator[tuple[Any, Any]]:
    """Views of this shape, with their axes in any order, reversed, padded and spread out, and the arrays beneath."""
    chance = np.random.default_rng(seed)
    for _ in range(150):
        order = chance.permutation(len(shape)) if chance.random() < 0.3 else np.arange(len(shape))
        steps, margins = chance.choice([1, 1, 1, -1, 2, -2], len(shape)), chance.choice([0, 0, 3], len(shape))
        whole = np.full([(shape[axis] + margins[axis]) * abs(steps[axis]) for axis in order], 7, np.uint8)
        spread = whole.transpose(np.argsort(order))[tuple(slice(None, None, step) for step in steps)]
        yield spread[tuple(slice(margin, None) for margin in margins)], whole


@pytest.mark.parametrize("format", ["gray", "rgb", "bgr", "rgba", "argb", "cmyk"])
@pytest.mark.parametrize("size", [(150, 9), (1, 5), (5, 1)])
def test_any_strides(format: Any, size: tuple[int, int]) -> None:
    file = jfif.encode(np.dstack([SMALL, SMALL[..., 1]]), format="cmyk", size=size)
    pixels = jfif.decode(file, format=format)
    encoded = jfif.encode(pixels, format=format)
    for view, whole in random_views(pixels.shape, 1):
        assert jfif.decode(file, format=format, out=view) is view
        assert_array_equal(view, pixels)
        assert jfif.encode(view, format=format) == encoded
        view[...] = 7
        assert (whole == 7).all(), "bytes outside the view were written"


def test_broadcast_and_read_only_arrays() -> None:
    for view in (np.broadcast_to(SMALL[:1], SMALL.shape), np.broadcast_to(SMALL[..., :1], SMALL.shape)):
        assert jfif.encode(view) == jfif.encode(view.copy())
        with pytest.raises(jfif.Error, match="out must be writable"):
            jfif.decode(FILE, out=view)


def test_arrays_that_are_not_numpys() -> None:
    memory = np.zeros_like(PIXELS)
    typed = (ctypes.c_uint8 * 3 * 101 * 75).from_buffer(memory)
    array: Any
    for array in (memoryview(memory), typed, OnlyDLPack(memory)):
        memory[...] = 0
        assert jfif.decode(FILE, out=array) is array
        assert_array_equal(memory, PIXELS)
        assert jfif.encode(array) == jfif.encode(PIXELS)


def test_out_decides_the_format() -> None:
    assert_array_equal(jfif.decode(GRAY_FILE, out=np.zeros_like(PIXELS))[..., 1], opened(GRAY_FILE))
    assert_array_equal(jfif.decode(FILE, out=np.zeros((75, 101, 1), np.uint8))[..., 0], jfif.decode(FILE, format="gray"))
    assert_array_equal(jfif.decode(FILE, out=np.zeros((75, 101, 4), np.uint8)), jfif.decode(FILE, format="rgba"))


def test_out_must_not_hold_the_file() -> None:
    memory = np.zeros(len(FILE) + PIXELS.size, np.uint8)
    file = memory[:len(FILE)]
    file[:] = list(FILE)
    assert_array_equal(jfif.decode(file, out=memory[len(FILE):].reshape(PIXELS.shape)), PIXELS)
    with pytest.raises(jfif.Error, match="overlaps"):
        jfif.decode(file, out=memory[len(FILE) - 1:-1].reshape(PIXELS.shape)[::-1])


@on_linux
def test_only_a_layout_that_demands_it_is_copied() -> None:
    growth = run_python("""
        def peak():
            return int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0])
        large = np.full((4000, 4000, 3), 9, np.uint8)
        file = jfif.encode(large)
        for view in (large[::-1], large[..., ::-1], large[5:-5:2, 5:-5], large.transpose(1, 0, 2)):
            before = peak()
            jfif.encode(view)
            jfif.decode(file, out=view, crop=(0, 0, view.shape[1], view.shape[0]))
            print(peak() > before * 1.2)
    """)
    assert growth.split() == ["False", "False", "False", "True"]
