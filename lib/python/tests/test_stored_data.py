"""Deep samples, planes, coefficients and abbreviated files."""
import dataclasses
import pickle

import numpy as np
import pytest
from pictures import CUT_FILE, FILE, GRAY_FILE, PIXELS, opened

import jfif

# The same coefficients about a gray of 2048.
DEEP_FILE = GRAY_FILE.replace(b"\xff\xc0\0\x0b\x08", b"\xff\xc1\0\x0b\x0c")


def test_deep_samples_come_on_request() -> None:
    deep = jfif.decode(DEEP_FILE, dtype="uint16")
    assert deep.dtype == np.uint16 and jfif.read_header(DEEP_FILE).precision == 12
    assert np.abs(np.clip(deep.astype(int) - 1920, 0, 255) - opened(GRAY_FILE)).max() <= 1
    assert np.array_equal(jfif.decode(DEEP_FILE), np.round(deep / 4095 * 255))
    assert np.array_equal(jfif.decode(FILE, dtype=np.uint16), PIXELS)
    batch = np.zeros((2, *deep.shape), np.uint16)
    jfif.decode_many([DEEP_FILE] * 2, dtype="uint16", out=batch)
    assert np.array_equal(batch, [deep, deep])
    with pytest.raises(jfif.Error, match="uint8 or uint16"):
        jfif.decode(FILE, dtype="float32")


def test_planes_are_as_sampled() -> None:
    planes = jfif.decode_planes(FILE)
    assert [plane.dtype for plane in planes] == [np.uint8] * 3
    np.testing.assert_equal(planes, list(jfif.decode_yuv(FILE)))
    assert np.array_equal(jfif.decode_planes(DEEP_FILE), [jfif.decode(DEEP_FILE, dtype="uint16")])


def test_coefficients_are_in_natural_order() -> None:
    found = jfif.read_coefficients(GRAY_FILE)
    assert found.blocks[0].shape == (10, 13, 8, 8) and found.blocks[0].dtype == np.int16
    basis = np.cos(np.outer(np.arange(8), np.arange(8) + 0.5) * np.pi / 8) / 2
    basis[0] /= np.sqrt(2)
    samples = np.einsum("rcvu,vy,ux->rycx", found.blocks[0] * found.tables[0], basis, basis).reshape(80, 104) + 128
    assert np.abs(samples[:75, :101].clip(0, 255) - opened(GRAY_FILE)).max() < 1


def test_coefficients_are_written_back() -> None:
    found = pickle.loads(pickle.dumps(jfif.read_coefficients(FILE)))
    assert np.array_equal(opened(jfif.write_coefficients(found, progressive=True)), PIXELS)
    found.blocks[1][2, 3, 0, 1] = 99
    assert jfif.read_coefficients(jfif.write_coefficients(found)).blocks[1][2, 3, 0, 1] == 99
    for blocks, cause in (([each[1:] for each in found.blocks], "rows of"),
                          ([each.astype(int) << 16 for each in found.blocks], "does not fit")):
        with pytest.raises(jfif.Error, match=cause):
            jfif.write_coefficients(dataclasses.replace(found, blocks=blocks))
    with pytest.warns(jfif.DamageWarning):
        assert not jfif.read_coefficients(CUT_FILE).blocks[0][-1].any()


def test_abbreviated_files_and_verdicts() -> None:
    tables, picture = jfif.abbreviate(FILE)
    assert np.array_equal(opened(tables[:-2] + picture[2:]), PIXELS)
    assert np.array_equal(jfif.decode(picture, tables=tables), PIXELS)
    assert np.array_equal(jfif.decode_planes(picture, tables)[0], jfif.decode_yuv(FILE)[0])
    assert np.array_equal(list(jfif.frames(tables + picture + picture)), [PIXELS, PIXELS])
    findings = (jfif.check(picture, tables=tables), jfif.check(picture), jfif.check(CUT_FILE))
    assert list(map(jfif.verdict_of, findings)) == ["valid", "unreadable", "damaged"]
