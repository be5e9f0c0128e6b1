"""jfif.simplejpeg side by side with the package that it stands in for."""
import inspect
import itertools
import re
import sys
from typing import Any

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from pictures import CMYK_FILE, CORPUS, CUT_FILE, FILE, GRAY_FILE, PIXELS, SMALL, psnr, saved

import jfif
from jfif import simplejpeg as ours

theirs = pytest.importorskip("simplejpeg")

COLOUR_SPACES = ["RGB", "bgr", "RGBX", "bgrx", "XBGR", "xrgb", "Gray", "GRAY", "RGBA", "bgra", "ABGR", "argb", "CMYK"]
SUBSAMPLINGS = ["444", "422", "420", "440", "411", "Gray"]
INKS = np.dstack([SMALL, SMALL[..., 1]])
FILES = [FILE, GRAY_FILE, CMYK_FILE, saved(SMALL, progressive=True), saved(SMALL, keep_rgb=True, subsampling=0),
         *(theirs.encode_jpeg(SMALL, colorsubsampling=name) for name in SUBSAMPLINGS),
         *(theirs.encode_jpeg(INKS, colorspace="cmyk", colorsubsampling=name) for name in ("444", "420"))]
PLANE = SMALL[..., 0].copy()


def outcomes(name: str, *arguments: Any, **options: Any) -> list[Any]:
    def outcome(package: Any) -> Any:
        try:
            return getattr(package, name)(*arguments, **options)
        except Exception as error:
            return error

    return [outcome(ours), outcome(theirs)]


def assert_same(name: str, *arguments: Any, **options: Any) -> None:
    our_result, their_result = outcomes(name, *arguments, **options)
    assert isinstance(our_result, type(their_result))
    if not isinstance(their_result, Exception):
        assert_array_equal(our_result, their_result)


def assert_same_picture(our_file: bytes, their_file: bytes) -> None:
    """Our forward DCT rounds a few coefficients the other way."""
    header = theirs.decode_jpeg_header(their_file)
    assert theirs.decode_jpeg_header(our_file) == header
    space = "cmyk" if header[2] == "YCCK" else "rgb"
    assert psnr(theirs.decode_jpeg(our_file, space), theirs.decode_jpeg(their_file, space)) > 38
    assert len(our_file) == pytest.approx(len(their_file), rel=0.06)


def test_names_and_arguments() -> None:
    assert set(ours.__all__) == {name for name, value in vars(theirs).items() if callable(value) and name[0] != "_"}
    for name in ours.__all__:
        our_parameters, their_parameters = (inspect.signature(getattr(each, name)).parameters for each in (ours, theirs))
        assert [(each.name, each.default) for each in our_parameters.values()] == [
            (each.name, each.default) for each in their_parameters.values()]
    assert isinstance(ours.__version_info__, type(theirs.__version_info__))


@pytest.mark.parametrize("colorspace", COLOUR_SPACES)
def test_decoding(colorspace: str) -> None:
    for file in FILES:
        assert_same("decode_jpeg_header", file)
        if "x" in colorspace.lower():  # From CMYK, simplejpeg leaves the padding unwritten.
            with_alpha = colorspace.lower().replace("x", "a")
            assert_array_equal(ours.decode_jpeg(file, colorspace), theirs.decode_jpeg(file, with_alpha))
        else:
            assert_same("decode_jpeg", file, colorspace)


@pytest.mark.skipif(not CORPUS.exists(), reason="there is no corpus")
def test_files_from_the_wild() -> None:
    readable = [file for file in map(lambda path: path.read_bytes(), CORPUS.glob("jpeg/wild/*.jp*g"))
                if not isinstance(outcomes("decode_jpeg", file)[1], Exception)]
    assert len(readable) > 20
    for file in readable:
        assert_same("decode_jpeg_header", file)
        assert_same("decode_jpeg", file)


def test_scaling() -> None:
    sides = (-1, 0, 1, 10, 19, 26, 38, 40, 51, 60, 76, 500, 20.5)
    for height, width, factor in itertools.product(sides, sides, (0, 1, 1.5, 2, 4, 9)):
        assert_same("decode_jpeg_header", FILE, height, width, factor)


@pytest.mark.parametrize("eighths", range(1, 9))
def test_scaled_pixels(eighths: int) -> None:
    for file, space in ((FILE, "rgb"), (FILE, "abgr"), (GRAY_FILE, "gray"), (CMYK_FILE, "cmyk"), (CMYK_FILE, "bgr")):
        our_pixels, their_pixels = outcomes("decode_jpeg", file, space, min_width=101 * eighths // 8)
        assert psnr(our_pixels, their_pixels) > (40 if eighths in (3, 5, 6, 7) else 60)
        if eighths in (1, 2, 4, 8):
            assert np.abs(our_pixels.astype(int) - their_pixels).max() <= 3


def test_a_progressive_file_that_is_cut_anywhere() -> None:
    file = saved(SMALL[:24, :24], progressive=True)
    cuts = [outcomes("decode_jpeg", file[:end]) for end in range(file.index(b"\xff\xda") + 20, len(file))]
    our_messages = [str(our) for our, their in cuts if str(their) == "Premature end of JPEG file"]
    assert len(our_messages) > 100 and set(our_messages) == {"Premature end of JPEG file"}


def test_buffers() -> None:
    for buffer in (bytearray(PIXELS.size), np.zeros(PIXELS.size + 5, np.uint8), np.zeros((100, 100), np.float32)):
        pixels = ours.decode_jpeg(FILE, buffer=buffer)
        assert_array_equal(pixels, PIXELS)
        assert bytes(buffer)[:PIXELS.size] == PIXELS.tobytes() and np.shares_memory(pixels, np.asarray(buffer))


@pytest.mark.parametrize("colorspace", COLOUR_SPACES)
def test_encoding(colorspace: str) -> None:
    pixels = INKS if colorspace == "CMYK" else theirs.decode_jpeg(FILE, colorspace)
    for subsampling in SUBSAMPLINGS[:5] if colorspace == "CMYK" else SUBSAMPLINGS:
        assert_same_picture(*outcomes("encode_jpeg", pixels, 90, colorspace, subsampling))


def test_odd_arguments_that_encode() -> None:
    assert_same_picture(*outcomes("encode_jpeg", SMALL[5:60:2, 7:90], quality=90.5, fastdct=True))
    assert_same_picture(*outcomes("encode_jpeg", PLANE[..., None], colorspace="gray"))
    assert_same_picture(*outcomes("encode_jpeg", PLANE[..., None], colorspace="gray", colorsubsampling=None))
    assert_same_picture(*outcomes("encode_jpeg", memoryview(SMALL)))
    assert ours.encode_jpeg(SMALL, 0) == ours.encode_jpeg(SMALL, 1)


@pytest.mark.parametrize("subsampling", SUBSAMPLINGS)
def test_encoding_planes(subsampling: str) -> None:
    planes = jfif.decode_yuv(theirs.encode_jpeg(SMALL[:64, :96], 100, colorsubsampling=subsampling))
    assert_same_picture(*outcomes("encode_jpeg_yuv_planes", *planes, 90))


def test_is_jpeg() -> None:
    for data in (FILE, bytearray(FILE), memoryview(FILE), CUT_FILE, b"", b"\xff\xd8", b"\xff\xd8\xff\xd9", FILE + b"0"):
        assert_same("is_jpeg", data)


def test_damage_passes_in_silence_unless_strict() -> None:
    our_pixels, their_pixels = outcomes("decode_jpeg", CUT_FILE, strict=False)
    assert our_pixels.shape == their_pixels.shape
    assert_array_equal(our_pixels[:16], their_pixels[:16])
    assert_same("decode_jpeg", FILE[:-2], strict=False)


RESTARTS = jfif.encode(SMALL, restart_interval=2)
FAILURES: list[tuple[str, tuple[Any, ...], dict[str, Any], str]] = [
    ("decode_jpeg", (CUT_FILE,), {}, "^Premature end of JPEG file$"),
    ("decode_jpeg", (FILE[:-2],), {}, "^Premature end of JPEG file$"),
    ("decode_jpeg", (CUT_FILE + b"\xff\xd9",), {}, "^Corrupt JPEG data: premature end of data segment"),
    ("decode_jpeg", (FILE[:-2] + b"\1" * 30 + FILE[-2:],), {}, r"^Corrupt JPEG data: \d+ extraneous bytes before marker"),
    ("decode_jpeg", (RESTARTS.replace(b"\xff\xd2", b"\xff\xd5", 1),), {}, "found marker 0xd5 instead of RST"),
    ("decode_jpeg_header", (FILE.replace(b"\xff\xda", b"abc\xff\xda"),), {}, "3 extraneous bytes before marker 0xda"),
    ("decode_jpeg", (b"not a picture",), {}, "Could not determine subsampling level"),
    ("decode_jpeg_header", (FILE[:100],), {}, "Could not determine subsampling level"),
    ("decode_jpeg", (FILE, "cmyk"), {}, "Unsupported color conversion request"),
    ("decode_jpeg", (FILE, "Rgb"), {}, "Rgb"),
    ("decode_jpeg", (FILE, 3), {}, "incorrect type"),
    ("decode_jpeg", (FILE,), {"min_width": "3"}, "integer"),
    ("decode_jpeg", ("photo.jpg",), {}, "bytes-like"),
    ("decode_jpeg", (np.zeros(9, np.int16),), {}, "Buffer dtype mismatch"),
    ("decode_jpeg", (FILE,), {"buffer": bytearray(10)}, r"^10 byte buffer is too small to decode \(75, 101, 3\) image$"),
    ("decode_jpeg", (FILE,), {"buffer": bytes(30000)}, "not writable"),
    ("decode_jpeg", (FILE,), {"buffer": np.frombuffer(bytes(30000), np.uint8)}, "read-only"),
    ("decode_jpeg", (FILE,), {"buffer": np.zeros(60000, np.uint8)[::2]}, "contiguous"),
    ("encode_jpeg", (PLANE,), {}, r"wrong number of dimensions \(expected 3, got 2\)"),
    ("encode_jpeg", (SMALL / 2,), {}, "Buffer dtype mismatch"),
    ("encode_jpeg", (SMALL, 101), {}, "Invalid argument"),
    ("encode_jpeg", (SMALL, 85, "rgba"), {}, "^3 channels does not match given colorspace rgba$"),
    ("encode_jpeg", (SMALL, 85, "rgb", "421"), {}, "421"),
    ("encode_jpeg", (INKS, 85, "cmyk", "gray"), {}, "Unsupported color conversion request"),
    ("encode_jpeg", (SMALL[:, ::2],), {}, "contiguous rows"),
    ("encode_jpeg", (SMALL[..., ::-1],), {}, "contiguous rows"),
    ("encode_jpeg", (SMALL[::-1],), {}, "."),
    ("encode_jpeg", (np.broadcast_to(SMALL[:1], SMALL.shape),), {}, "broadcasting rows is not supported"),
    ("encode_jpeg", (np.zeros((1, 65501, 3), np.uint8),), {}, "Maximum supported image dimension is 65500 pixels"),
    ("encode_jpeg_yuv_planes", (PLANE, None, PLANE), {}, r"either both U \(missing\) and V \(present\) planes"),
    ("encode_jpeg_yuv_planes", (PLANE, PLANE, PLANE[1:]), {}, "U and V planes must have matching shape"),
    ("encode_jpeg_yuv_planes", (PLANE, PLANE[1:], PLANE[1:]), {}, "cannot determine chroma subsampling"),
    ("encode_jpeg_yuv_planes", (PLANE[:, ::2], None, None), {}, "Y plane must have C contiguous rows"),
    ("encode_jpeg_yuv_planes", (PLANE, np.broadcast_to(PLANE[:1], PLANE.shape), PLANE), {}, "broadcasting U plane rows"),
]


@pytest.mark.parametrize("name, arguments, options, phrase", FAILURES)
def test_failures(name: str, arguments: tuple[Any, ...], options: dict[str, Any], phrase: str) -> None:
    our_error, their_error = outcomes(name, *arguments, **options)
    assert isinstance(their_error, Exception) and isinstance(our_error, type(their_error))
    assert re.search(phrase, str(their_error)) and re.search(phrase, str(our_error))


def test_twelve_bits_are_named_only_if_nothing_else_stands_in_the_way() -> None:
    at = FILE.index(b"\xff\xc0")
    for marker, phrase in ((b"\xc1", "^Unsupported JPEG data precision 12"), (b"\xc5", "Could not determine subsampling")):
        with pytest.raises(ValueError, match=phrase):
            ours.decode_jpeg(FILE[:at + 1] + marker + FILE[at + 2:at + 4] + b"\x0c" + FILE[at + 5:])


def test_memory_is_given_back_even_while_the_error_lives() -> None:
    for content in (CUT_FILE, FILE[:100], b"junk"):
        data, buffer = bytearray(content), bytearray(PIXELS.size)
        with pytest.raises(ValueError) as failure:
            ours.decode_jpeg(data, buffer=buffer)
        data.clear()
        buffer.clear()
        del failure
        assert sys.getrefcount(data) == sys.getrefcount(buffer) == 2
