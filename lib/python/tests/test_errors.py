import io
import pickle
import random
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from PIL import Image
from pictures import CUT_FILE, FILE, PHOTO, PIXELS, SMALL, exif, saved, with_size

import jfif

# Type checkers would refuse these calls.
decode: Any = jfif.decode
encode: Any = jfif.encode


def failure_of(work: Callable[..., object], *arguments: Any, **options: Any) -> jfif.Error:
    with pytest.raises(jfif.Error) as failure:
        work(*arguments, **options)
    return failure.value


def test_an_error_names_the_file_and_the_cause_and_pickles(tmp_path: Path) -> None:
    (path := tmp_path / "cut\x1b[2J.jpg").write_bytes(CUT_FILE)
    with path.open("rb") as file:
        errors = [failure_of(jfif.decode, data, strict=True) for data in (path, file)]
    for error in [*errors, pickle.loads(pickle.dumps(errors[0]))]:
        assert type(error) is jfif.Error and isinstance(error, ValueError)
        assert (error.code, error.id, error.offset, error.filename) == ("corrupt", "short-data", len(CUT_FILE), str(path))
        assert str(error).startswith(f"{tmp_path}/cut\\x1b[2J.jpg: ")


def test_codes() -> None:
    files = (b"", b"\x89PNG\r\n\x1a\n", FILE[:100], FILE.replace(b"\xff\xc0", b"\xff\xc5"))
    assert [failure_of(jfif.decode, file).code for file in files] == ["not-jpeg", "not-jpeg", "truncated", "unsupported"]


def test_damage_is_a_warning_at_the_callers_line() -> None:
    with pytest.warns(jfif.DamageWarning) as caught:
        pixels = jfif.decode(CUT_FILE)
    warning = pickle.loads(pickle.dumps(caught[0].message))
    assert caught[0].filename == __file__
    assert warning.id == "short-data" and 0 < warning.first_lost_row == 75 - warning.lost_rows
    intact = warning.first_lost_row - 1  # Upsampling blends the last one's chroma with the next's.
    assert_array_equal(pixels[:intact], PIXELS[:intact])


def test_collected_warnings_are_not_issued() -> None:
    with jfif.collect_warnings() as found:
        assert_array_equal(jfif.decode(FILE[:-2]), PIXELS)
    assert [(type(warning), warning.id) for warning in found] == [(jfif.JpegWarning, "missing-eoi")]
    with pytest.warns(jfif.JpegWarning):
        jfif.decode(FILE[:-2])


@pytest.mark.parametrize("work, kind, expected", [
    (lambda: encode(SMALL / 255), TypeError, "pixels must have the dtype uint8, not float64"),
    (lambda: encode(SMALL > 9), TypeError, "uint8, not bool"),
    (lambda: encode(SMALL.astype(object)), TypeError, "dtype uint8.* of dtype.'O'"),
    (lambda: encode(SMALL.tolist()), TypeError, "an array of uint8, not list"),
    (lambda: encode(None), TypeError, "an array of uint8, not NoneType"),
    (lambda: encode(Image.fromarray(SMALL)), TypeError, r"numpy.asarray\(image.convert\('RGB'\)\)"),
    (lambda: encode(SMALL.transpose(2, 0, 1)), jfif.Error, r"\(height, width, 3 or 4\), not \(3, 75, 101\)"),
    (lambda: encode(b"abc"), jfif.Error, r"not \(3,\)"),
    (lambda: encode(SMALL, format="bgra"), jfif.Error, r"\(height, width, 4\) for the format 'bgra'"),
    (lambda: encode(SMALL[:0]), jfif.Error, "no pixels"),
    (lambda: encode(SMALL, qualty=3), TypeError, "'qualty'. Did you mean 'quality'"),
    (lambda: encode(SMALL, quality=0.9), TypeError, "quality must be an int, not float"),
    (lambda: encode(SMALL, quality=101), jfif.Error, "1 to 100"),
    (lambda: encode(SMALL, quality=-1), jfif.Error, "1 to 100"),
    (lambda: encode(SMALL, subsampling=420), TypeError, "one of '444', '422'"),
    (lambda: encode(SMALL, tune="best"), jfif.Error, "'psnr', 'visual', not 'best'"),
    (lambda: encode(SMALL, optimize="no"), TypeError, "optimize must be True or False"),
    (lambda: encode(SMALL, restart_interval=65536), jfif.Error, "at most 65535"),
    (lambda: encode(SMALL, quantization_tables=[[1] * 63]), jfif.Error, "a list of 64, not of 63"),
    (lambda: encode(SMALL, metadata=b"Exif"), TypeError, "a jfif.Metadata, not bytes"),
    (lambda: encode(SMALL, metadata={"comments": "one"}), TypeError, "comments must be a list, not str"),
    (lambda: encode(SMALL, metadata=jfif.Metadata(exif=b"hello")), jfif.Error, "exif must be a TIFF header"),
    (lambda: jfif.encode_many(SMALL), jfif.Error, r"the shape of one picture, \(75, 101, 3\)"),
    (lambda: decode(FILE, orient=6), jfif.Error, "orient must be True or False, not 6"),
    (lambda: decode(None), TypeError, "a bytes-like object, a path or a binary file, not NoneType"),
    (lambda: decode(io.TextIOWrapper(io.BytesIO(FILE))), TypeError, "binary mode"),
    (lambda: decode("no such.jpg"), FileNotFoundError, "no such.jpg"),
    (lambda: decode(FILE, size=224), TypeError, r"size must be \(width, height\), not int"),
    (lambda: decode(FILE, crop=(1, 2, 3)), jfif.Error, r"\(x, y, width, height\), not \(1, 2, 3\)"),
    (lambda: decode(FILE, crop=(-1, 2, 3, 4)), jfif.Error, "crop.x must be 0 or more, not -1"),
    (lambda: decode(FILE, crop=(1 << 32, 2, 3, 4)), jfif.Error, "crop.x must be at most"),
    (lambda: decode(FILE, scale=2), jfif.Error, "1/2, 1/4 or 1/8, not 2"),
    (lambda: decode(FILE, out=np.zeros((101, 75, 3), np.uint8)), jfif.Error, r"out must be \(75, 101, 3\), not"),
    (lambda: decode(FILE, out=np.zeros(PIXELS.shape, np.float32)), TypeError, "out must have the dtype uint8"),
])
def test_a_wrong_argument_says_what_was_expected(work: Callable[[], object], kind: type[Exception], expected: str) -> None:
    with pytest.raises(kind, match=expected):
        work()


READERS: list[Any] = [jfif.decode, jfif.decode_yuv, jfif.transform, jfif.reencode, jfif.check, jfif.map_bits,
                      lambda file, **options: list(jfif.Reader(file, **options)),
                      lambda file, **options: jfif.decode_many([file], **options)]


@pytest.mark.parametrize("read", READERS)
def test_the_limits_apply(read: Any) -> None:
    file = saved(PHOTO, progressive=True, comment=b"x" * 1000)
    cases = {"too-many-pixels": jfif.Limits(max_pixels=1000), "too-many-scans": jfif.Limits(max_scans=3),
             "too-much-metadata": jfif.Limits(max_metadata_bytes=500),
             "too-much-memory": jfif.Limits(max_memory_bytes=100_000)}
    for id, limits in cases.items():
        error = failure_of(read, file, limits=limits)
        assert (error.code, error.id) == ("limit-exceeded", id)
    assert failure_of(read, with_size(FILE, 65000, 65000)).id == "too-many-pixels"


def test_the_memory_limit_counts_the_pixels_and_a_file_that_is_read() -> None:
    just_enough = jfif.Limits(max_memory_bytes=PIXELS.size + 1000)
    assert_array_equal(jfif.decode(FILE, limits=just_enough), PIXELS)
    assert failure_of(jfif.decode, io.BytesIO(FILE), limits=just_enough).id == "too-much-memory"
    assert failure_of(jfif.decode, FILE, limits=jfif.Limits(max_memory_bytes=PIXELS.size - 1)).id == "too-much-memory"


def test_the_encoder_of_reencode_has_a_memory_limit_of_its_own() -> None:
    just_enough = jfif.Limits(max_memory_bytes=PIXELS.size + 1000)
    assert jfif.reencode(FILE, progressive=True, limits=just_enough) == jfif.reencode(FILE, progressive=True)
    assert failure_of(jfif.reencode, FILE, progressive=True, max_memory_bytes=PIXELS.size).id == "too-much-memory"


def test_input_without_end() -> None:
    class Endless:
        def read(self, size: int) -> bytes:
            return (b"\xff\xd8" * size)[:size]

    with open("/dev/zero", "rb") as zeros:
        assert failure_of(jfif.decode, zeros).code == failure_of(jfif.decode, "/dev/zero").code == "not-jpeg"
    assert failure_of(jfif.decode, Endless(), limits=jfif.Limits(max_memory_bytes=1 << 20)).id == "too-much-memory"


def test_mangled_files_give_a_result_or_an_error() -> None:
    chance = random.Random(1)
    seeds = [saved(SMALL[:24, :24], exif=exif(6), comment="é", progressive=progressive) for progressive in (False, True)]
    outcomes = set()
    for _ in range(300):
        file = bytearray(chance.choice(seeds))
        for _ in range(chance.randint(1, 4)):
            file[chance.randrange(len(file))] = chance.randrange(256)
        for read in (*READERS, jfif.read_contents, lambda file, limits: list(jfif.segments(file))):
            try:
                with jfif.collect_warnings() as found:
                    read(file, limits=jfif.Limits(max_pixels=100_000))
                outcomes.add("warned" if found else "read")
            except jfif.Error:
                outcomes.add("refused")
    assert outcomes == {"read", "warned", "refused"}
