import io
import warnings
from pathlib import Path
from typing import Any

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from pictures import CUT_FILE, FILE, GRAY_FILE, PHOTO, PIXELS, SMALL, OnlyDLPack, opened, saved

import jfif

FILES = [saved(PHOTO[:40 + 9 * index, :50 + index]) for index in range(30)]


@pytest.mark.parametrize("threads", [0, 1, 3, 100])
def test_results_keep_their_order(threads: int) -> None:
    arrays = jfif.decode_many(iter(FILES), threads=threads)
    for pixels, file in zip(arrays, FILES, strict=True):
        assert_array_equal(pixels, opened(file))
    assert jfif.encode_many(arrays, quality=70, threads=threads) == [jfif.encode(pixels, quality=70) for pixels in arrays]
    assert jfif.decode_many([], threads=threads) == [] and jfif.encode_many([], threads=threads) == []


def test_into_a_batch_with_a_crop_for_each() -> None:
    files, crops = [FILE, GRAY_FILE, FILE], [(1, 2, 30, 40), None, (50, 30, 51, 45)]
    expected = np.stack([jfif.decode(file, crop=crop, size=(20, 10), format="rgb") for file, crop in zip(files, crops)])
    batch = np.zeros((3, 10, 20, 3), np.uint8)
    channels_first = np.zeros((3, 3, 10, 20), np.uint8).transpose(0, 2, 3, 1)
    cases: list[tuple[Any, Any]] = [(batch, batch), (list(batch), batch), (batch.data, batch),
                                    (OnlyDLPack(batch), batch), (channels_first, channels_first)]
    for out, memory in cases:
        memory[...] = 0
        assert_array_equal(jfif.decode_many(files, crops=crops, size=(20, 10), out=out), expected)
        assert_array_equal(memory, expected)
    assert jfif.encode_many(batch) == [jfif.encode(pixels) for pixels in batch]
    with pytest.raises(jfif.Error, match="out must have an entry for each of the 2 files, not 3"):
        jfif.decode_many(files[:2], out=batch)


def test_the_first_failure_is_raised_with_its_index(tmp_path: Path) -> None:
    (bad := tmp_path / "bad.jpg").write_bytes(b"nothing of the kind")
    files: list[Any] = [*FILES, bad, b"worse", 5, *FILES]
    for _ in range(20):
        with pytest.raises(jfif.Error, match="^item 30: .*bad.jpg: .*not") as failure:
            jfif.decode_many(files, threads=4)
        assert (failure.value.index, failure.value.filename, failure.value.code) == (30, str(bad), "not-jpeg")
    with pytest.raises(TypeError, match="^item 1: pixels must have the dtype uint8"):
        jfif.encode_many([SMALL, SMALL / 255])


def test_failures_need_not_lose_the_rest(tmp_path: Path) -> None:
    closed = io.BytesIO()
    closed.close()
    files: list[Any] = [b"junk", FILE, tmp_path / "missing.jpg", tmp_path, None, closed, io.BytesIO(FILE)]
    results = jfif.decode_many(files, errors="return")
    assert [type(result) for result in results] == [
        jfif.Error, np.ndarray, FileNotFoundError, IsADirectoryError, TypeError, ValueError, np.ndarray]
    assert [getattr(result, "index", None) for result in results] == [0, None, 2, 3, 4, 5, None]
    assert "missing.jpg" in str(results[2])
    assert_array_equal(np.asarray(results[6]), PIXELS)
    first, second = jfif.encode_many([SMALL[:0], SMALL], errors="return")
    assert isinstance(first, jfif.Error) and second == jfif.encode(SMALL)


def test_warnings_have_their_index() -> None:
    with pytest.warns(jfif.DamageWarning, match="^item 1: ") as caught:
        assert len(jfif.decode_many([FILE, CUT_FILE, FILE])) == 3
    assert [(getattr(each.message, "index"), each.filename) for each in caught] == [(1, __file__)]


def test_a_warning_that_is_made_an_error_fails_alone() -> None:
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        results = jfif.decode_many([FILE, CUT_FILE, FILE], errors="return")
        with pytest.raises(jfif.DamageWarning, match="^item 1: "):
            jfif.decode_many([FILE, CUT_FILE])
    assert [type(result) for result in results] == [np.ndarray, jfif.DamageWarning, np.ndarray]


def test_encoding_a_batch_that_is_not_numpys() -> None:
    batch = np.stack([SMALL, SMALL[::-1]])
    assert jfif.encode_many(OnlyDLPack(batch)) == jfif.encode_many(batch.data) == [jfif.encode(each) for each in batch]


@pytest.mark.parametrize("files", [FILE, "photo.jpg", io.BytesIO(FILE), 5], ids=["bytes", "path", "file", "number"])
def test_one_file_is_not_a_batch(files: Any) -> None:
    with pytest.raises(TypeError, match="files must be a list"):
        jfif.decode_many(files)
