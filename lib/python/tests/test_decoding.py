import io
import mmap
import os
import threading
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from PIL import Image, ImageOps
from pictures import CMYK_FILE, FILE, GRAY_FILE, PHOTO, PIXELS, SMALL, OnlyDLPack, exif, opened, psnr, saved

import jfif


@pytest.mark.parametrize("file", [FILE, GRAY_FILE, saved(SMALL, progressive=True), saved(PHOTO, subsampling="4:4:4")],
                         ids=["colour", "gray", "progressive", "large"])
def test_the_pixels_are_libjpegs(file: bytes) -> None:
    pixels = jfif.decode(file)
    assert_array_equal(pixels, opened(file))
    assert type(pixels) is np.ndarray and pixels.dtype == np.uint8
    assert pixels.flags.c_contiguous and pixels.flags.writeable
    assert_array_equal(jfif.decode(file, threads=0), pixels)


def test_every_kind_of_input(tmp_path: Path) -> None:
    path = tmp_path / os.fsdecode(b"caf\xc3\xa9.jpg")
    path.write_bytes(FILE)
    spread = np.repeat(np.frombuffer(FILE, np.uint8), 2)
    later = io.BytesIO(b"junk" + FILE)
    later.seek(4)
    with path.open("rb") as file, path.open("rb", buffering=0) as raw:
        with mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as mapped:
            inputs: list[Any] = [bytearray(FILE), memoryview(FILE), spread[::2], OnlyDLPack(spread[::2]), mapped,
                                 path, str(path), np.str_(path), file, raw, later]
            for data in inputs:
                assert_array_equal(jfif.decode(data), PIXELS)


def test_a_pipe_that_is_slow_to_open_and_to_fill(tmp_path: Path) -> None:
    os.mkfifo(pipe := tmp_path / "pipe")
    file = saved(PHOTO, quality=100)
    for read in (jfif.decode, lambda path: jfif.decode_many([path])[0]):
        threading.Timer(0.12, pipe.write_bytes, [file]).start()
        assert_array_equal(read(pipe), opened(file))


@pytest.mark.parametrize("format", ["rgb", "bgr", "rgba", "bgra", "argb", "abgr"])
def test_formats(format: Any) -> None:
    channels = dict(zip("rgb", np.moveaxis(PIXELS, 2, 0)), a=np.full(PIXELS.shape[:2], 255))
    assert_array_equal(jfif.decode(FILE, format=format), np.dstack([channels[name] for name in format]))


def test_gray_and_cmyk() -> None:
    assert_array_equal(jfif.decode(FILE, format="gray"), jfif.decode_yuv(FILE).y)
    assert_array_equal(jfif.decode(GRAY_FILE, format="rgb"), np.dstack([opened(GRAY_FILE)] * 3))
    assert_array_equal(jfif.decode(CMYK_FILE, format="cmyk"), 255 - opened(CMYK_FILE))
    assert psnr(jfif.decode(CMYK_FILE), SMALL) > 30


def test_regions_and_sizes() -> None:
    assert_array_equal(jfif.decode(FILE, crop=(11, 7, 40, 30)), PIXELS[7:37, 11:51])
    box: Any = np.array([11, 7, 40, 30])
    expected = np.asarray(Image.fromarray(PIXELS[7:37, 11:51]).resize((64, 20), Image.Resampling.LANCZOS))
    assert psnr(jfif.decode(FILE, crop=box, size=(64, 20)), expected) > 50
    assert jfif.decode(FILE, fit=(50, 50)).shape == (37, 50, 3)
    eighth: Any = Fraction(1, 8)
    assert [jfif.decode(FILE, scale=scale).shape[:2] for scale in (1, 0.5, 1 / 4, eighth)] == [
        (75, 101), (38, 51), (19, 26), (10, 13)]


@pytest.mark.parametrize("orientation", range(1, 9))
def test_orientation(orientation: int) -> None:
    file = saved(SMALL, quality=90, exif=exif(orientation))
    upright = np.asarray(ImageOps.exif_transpose(Image.open(io.BytesIO(file))))
    assert_array_equal(jfif.decode(file), PIXELS)
    assert_array_equal(jfif.decode(file, orient=True), upright)
    assert_array_equal(jfif.decode(FILE, orientation=orientation), upright)
    assert_array_equal(jfif.oriented(PIXELS, orientation), upright)


def test_the_header() -> None:
    file = saved(SMALL, progressive=True, subsampling="4:2:2", exif=exif(6), dpi=(300, 200), comment="hello")
    header = jfif.read_header(file, orient=True, scale=1 / 2)
    assert (header.width, header.height, header.stored_size) == (38, 51, (101, 75))
    assert (header.colour_space, header.subsampling, header.progressive, header.orientation) == ("ycbcr", "422", True, 6)
    assert (header.metadata.density, header.metadata.comments) == (("per_inch", 300, 200), ["hello"])
    assert jfif.read_header(GRAY_FILE).subsampling is None


def test_planes() -> None:
    y, u, v = jfif.decode_yuv(FILE)
    assert u is not None and v is not None
    assert [y.shape, u.shape, v.shape] == [(75, 101), (38, 51), (38, 51)]
    full = np.asarray(Image.fromarray(SMALL).convert("YCbCr"))
    assert min(psnr(y, full[..., 0]), psnr(u, full[::2, ::2, 1]), psnr(v, full[::2, ::2, 2])) > 30
    assert jfif.decode_yuv(GRAY_FILE)[1:] == (None, None)

    luma, pairs = np.zeros_like(y), np.zeros((38, 51, 2), np.uint8)
    assert jfif.decode_yuv(FILE, out=(luma, pairs[..., 0], pairs[..., 1])).y is luma
    assert_array_equal(pairs, np.dstack([u, v]))
    assert_array_equal(jfif.decode_yuv(FILE, out=(np.zeros_like(y), None, None)).y, y)
    with pytest.raises(jfif.Error, match="no YUV planes"):
        jfif.decode_yuv(CMYK_FILE)
