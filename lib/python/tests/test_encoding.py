import io
from typing import Any

import numpy as np
import pytest
from PIL import Image
from pictures import FILE, PHOTO, SMALL, exif, opened, psnr

import jfif


def test_a_file_that_others_open() -> None:
    file = jfif.encode(SMALL)
    assert type(file) is bytes and jfif.check(file) == []
    assert file == jfif.encode(SMALL, quality=85, subsampling="420", format="rgb", tune=None, threads=0)
    assert psnr(opened(file), SMALL) > 30
    assert psnr(opened(jfif.encode(SMALL, quality=98, subsampling="444")), SMALL) > 40


def test_formats() -> None:
    channels = dict(zip("rgb", np.moveaxis(SMALL, 2, 0)), a=SMALL[..., 0])
    format: Any
    for format in ("bgr", "rgba", "bgra", "argb", "abgr"):
        assert jfif.encode(np.dstack([channels[name] for name in format]), format=format) == jfif.encode(SMALL)
    assert jfif.encode(SMALL[..., 0]) == jfif.encode(SMALL[..., :1])
    assert opened(jfif.encode(SMALL[..., 0])).shape == opened(jfif.encode(SMALL, gray=True)).shape == (75, 101)
    inks = np.dstack([SMALL, SMALL[..., 0]])
    assert psnr(255 - opened(jfif.encode(inks, format="cmyk")), inks) > 30


def test_lost_transparency_is_said() -> None:
    pixels = np.dstack([SMALL, np.full((75, 101), 255, np.uint8)])
    assert jfif.encode(pixels) == jfif.encode(SMALL)
    pixels[-1, -1, 3] = 254
    for view in (pixels, pixels[..., ::-1].copy()[..., ::-1]):
        with pytest.warns(jfif.LossWarning, match="transparency"):
            assert jfif.encode(view) == jfif.encode(SMALL)


@pytest.mark.parametrize("subsampling", ["444", "422", "440", "420", "411"])
def test_subsampling_survives_a_trip_through_planes(subsampling: Any) -> None:
    file = jfif.encode(SMALL, subsampling=subsampling)
    again = jfif.encode_yuv(*jfif.decode_yuv(file))
    assert jfif.read_header(file).subsampling == jfif.read_header(again).subsampling == subsampling
    assert psnr(opened(again), opened(file)) > 40


def test_tuning_and_targets() -> None:
    plain = jfif.encode(PHOTO, quality=70)
    assert len(jfif.encode(PHOTO, quality=70, optimize=True)) < len(plain)
    tuned = jfif.encode(PHOTO, tune="psnr", target_size=len(plain))
    assert len(tuned) <= len(plain) and psnr(opened(tuned), PHOTO) > psnr(opened(plain), PHOTO) + 1
    assert 36 <= psnr(opened(jfif.encode(SMALL, tune="visual", target_psnr=36)), SMALL) < 37
    with pytest.raises(jfif.Error) as failure:
        jfif.encode(SMALL, target_size=10)
    assert failure.value.code == "unreachable-target"


def test_sizes_tables_and_restarts() -> None:
    assert opened(jfif.encode(SMALL, size=(30, 200))).shape == (200, 30, 3)
    assert opened(jfif.encode(SMALL, fit=(50, 50))).shape == (37, 50, 3)
    steps = list(range(1, 65))
    file = jfif.encode(SMALL, quality=50, quantization_tables=[steps], restart_interval=3)
    assert getattr(Image.open(io.BytesIO(file)), "quantization")[0] == steps
    assert jfif.RestartInterval(3) in [segment.fields for segment in jfif.segments(file)]


def test_metadata_and_attachments() -> None:
    metadata = jfif.Metadata(jfif.Density("per_inch", 300, 150), bytes(range(256)) * 300, exif(3)[6:], "<x>é</x>",
                             ["one", "not UTF-8: \udcff"], [jfif.ApplicationSegment(7, b"seven")])
    file = jfif.encode(SMALL, metadata=metadata, attachments=[jfif.Attachment("data", b"the end")])
    image = Image.open(io.BytesIO(file))
    assert (image.info["dpi"], image.info["icc_profile"], image.getexif()[0x0112]) == ((300, 150), metadata.icc_profile, 3)
    assert b"not UTF-8: \xff" in file
    assert jfif.read_contents(file) == jfif.Contents(metadata, [jfif.Attachment("data", b"the end", 0, len(file) - 7)])
    assert jfif.read_metadata(file) == metadata
    assert "icc_profile=<bytes of 76800>" in repr(metadata)


def test_video_layouts() -> None:
    y, u, v = jfif.decode_yuv(FILE, crop=(0, 0, 100, 74))
    assert u is not None and v is not None
    pairs = np.dstack([u, v])
    for chroma in (pairs, pairs.reshape(37, 100)):
        assert jfif.encode_yuv(y, chroma, layout="nv12") == jfif.encode_yuv(y, u, v)
    packed = np.dstack([y[:37], pairs.reshape(37, 100)])
    for frame in (packed, packed.reshape(37, 200)):
        assert jfif.encode_yuv(frame, layout="yuyv") == jfif.encode_yuv(y[:37], u, v)
    assert jfif.encode_yuv(y) == jfif.encode(y)
    assert opened(jfif.encode_yuv(np.full((8, 8), 235, np.uint8), range="video")).min() == 255


def test_planes_that_do_not_fit() -> None:
    y, u = np.zeros((10, 12), np.uint8), np.zeros((5, 6), np.uint8)
    cases: list[tuple[Any, Any, str]] = [
        ((y, u[:4], u[:4]), {}, "5 by 6 for '420'"), ((y, u, u[:4]), {}, r"v must be \(5, 6\)"),
        ((y, u, u), {"subsampling": "444"}, "10 by 12 for '444', not"), ((y, u, None), {}, "v must be an array"),
        ((y, u, u), {"layout": "nv12"}, "v must be None"), ((y[:, :10],), {"layout": "yuyv"}, "even in width"),
        ((np.dstack([y, y]),), {}, r"y must be \(rows, columns\)")]
    for planes, options, expected in cases:
        with pytest.raises((jfif.Error, TypeError), match=expected):
            jfif.encode_yuv(*planes, **options)


def test_exif_as_pillow_gives_it() -> None:
    file = jfif.encode(SMALL, metadata=jfif.Metadata(exif=exif(6)))
    assert jfif.read_metadata(file).exif == exif(6)[6:] and jfif.check(file) == []
    assert jfif.summarize_exif(exif(6)) == jfif.ExifSummary(6, False, b"")


def test_sizes_that_can_be_foreseen() -> None:
    assert jfif.fitted((101, 75), (40, 40)) == opened(jfif.encode(SMALL, fit=(40, 40))).shape[1::-1] == (40, 30)
    assert opened(jfif.encode(np.zeros((1, jfif.max_side), np.uint8))).shape == (1, 65500)
