"""What the web, an archive and a data loader need."""
import hashlib
import struct

import numpy as np
import pytest
from PIL import Image
from pictures import CUT_FILE, FILE, PHOTO, PIXELS, exif, opened, saved

import jfif


@pytest.mark.parametrize("size", [(224, 224), (37, 29), (599, 401), (700, 900), (5, 3)])
def test_the_bilinear_filter_is_pillows(size: tuple[int, int]) -> None:
    camera = Image.Exif()
    camera[0x8769] = {0x829A: 0.01}
    file = saved(PHOTO, quality=92, exif=camera)
    for x, y, width, height in ((0, 0, *PHOTO.shape[1::-1]), (13, 7, 301, 250)):
        theirs = Image.fromarray(opened(file)).crop((x, y, x + width, y + height)).resize(size, Image.Resampling.BILINEAR)
        ours = jfif.decode(file, crop=(x, y, width, height), size=size, filter="bilinear")
        errors = np.abs(ours - np.asarray(theirs, int))
        # Each of the two passes may round a tie the other way, and enlarging by 9/4 is full of ties.
        assert errors.max() <= 2 and errors.mean() < (0.05 if size == (700, 900) else 0.02)


def test_a_box_may_have_one_side() -> None:
    file = saved(PHOTO[:200, :300])
    assert jfif.decode(file, fit=(150, None)).shape == jfif.decode(file, fit=(None, 100)).shape == (100, 150, 3)
    assert jfif.fitted((300, 200), (30, None)) == (30, 20)
    assert jfif.filling((300, 200), (9, 9)) == (50, 0, 200, 200)
    with pytest.raises(TypeError, match="size.height"):
        jfif.decode(file, size=(150, None))  # type: ignore[arg-type]


def test_each_file_has_its_flip() -> None:
    across, down = PIXELS[:, ::-1], PIXELS[::-1]
    assert np.array_equal(jfif.decode_many([FILE] * 2, flips=np.array([True, False])), [across, PIXELS])
    assert np.array_equal(jfif.decode_many([FILE] * 3, flips=["vertical", None, False], flip="horizontal"),
                          [down, across, PIXELS])
    with pytest.raises(jfif.Error, match="an entry for each"):
        jfif.decode_many([FILE], flips=[])


def test_damage_may_be_an_error_while_oddities_are_not() -> None:
    with jfif.collect_warnings() as found:
        odd, cut = jfif.decode_many([FILE[:-2], CUT_FILE], fail_on_damage=True, errors="return")
    assert np.array_equal(np.asarray(odd), PIXELS) and [each.id for each in found] == ["missing-eoi"]
    assert isinstance(cut, jfif.Error) and (cut.code, cut.id) == ("corrupt", "short-data")


def test_the_fingerprint_is_as_documented() -> None:
    zigzag = sorted(range(64), key=lambda i: (i // 8 + i % 8, i // 8 if (i // 8 + i % 8) % 2 else i % 8))
    for width in range(1, 70, 3):  # Many lengths, for the hash's padding.
        file = saved(PHOTO[100:119, 200:200 + width])
        found = jfif.read_coefficients(file)
        message = struct.pack(">11H", width, 19, 8, 0, 3, 2, 2, 1, 1, 1, 1)
        for blocks, steps in zip(found.blocks, found.tables):
            for block in (blocks.astype(int) * steps).reshape(-1, 64)[:, zigzag]:
                message += b"".join(struct.pack(">Bi", k, value) for k, value in enumerate(block) if value) + b"\x40"
        assert jfif.fingerprint(file) == hashlib.sha256(message).hexdigest()


def test_the_edits() -> None:
    tags = Image.Exif()
    tags.load(exif(6))
    tags.update({0x013B: "Artist's name", 0x8825: {2: (48.0, 1.0, 2.0)}})
    file = saved(PHOTO[:192, :320], exif=tags)
    assert jfif.needs_stripping(jfif.read_contents(file), strip_location=True)
    files = jfif.reencode_widths(file, [96, 48, 500], strip=True, keep_rights=True)
    assert [each[:2] for each in files] == [(48, 80), (96, 160), (192, 320)]
    with jfif.collect_warnings():
        upright = jfif.optimize(file, orient=True, strip_location=True)
    for result in (files[-1].data, upright):
        assert b"Artist's name" in result and opened(result).shape == (320, 192, 3)
        assert not jfif.needs_stripping(jfif.read_contents(result), strip_location=True)
