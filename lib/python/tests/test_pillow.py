"""jfif.pillow against Pillow as it is. conformance/libjpeg runs Pillow's own tests on it."""
import io
from collections.abc import Callable, Iterator
from typing import Any, TypeVar
from unittest import mock

import numpy as np
import pytest
from pictures import PHOTO
from PIL import Image, ImageFile

import jfif
import jfif.pillow

Result = TypeVar("Result")
PICTURE = Image.fromarray(PHOTO[:203, :301])


@pytest.fixture(autouse=True)
def registered() -> Iterator[None]:
    jfif.pillow.register()
    yield
    jfif.pillow.unregister()


def without_plugin(work: Callable[[], Result]) -> Result:
    jfif.pillow.unregister()
    try:
        return work()
    finally:
        jfif.pillow.register()


def saved(image: Image.Image, format: str = "JPEG", **options: Any) -> bytes:
    file = io.BytesIO()
    image.save(file, format, **options)
    return file.getvalue()


def loaded(data: bytes, draft: tuple[str | None, tuple[int, int] | None] | None = None) -> Any:
    with Image.open(io.BytesIO(data)) as image:
        if draft:
            image.draft(*draft)
        return np.asarray(image, int)


def headers_of(data: bytes) -> list[bytes]:
    """Huffman tables and scans may be laid out another way."""
    return [each.payload for each in jfif.segments(data) if each.kind == "marker" and each.marker not in (0xC4, 0xDA)]


@pytest.mark.parametrize("mode", ["L", "RGB", "CMYK"])
@pytest.mark.parametrize("draft, tolerance", [(None, 0), (("L", None), 0), ((None, (70, 50)), 2)])
def test_loading_gives_pillows_pixels(mode: str, draft: Any, tolerance: int) -> None:
    data = without_plugin(lambda: saved(PICTURE.convert(mode)))
    with mock.patch("PIL.Image.core.jpeg_decoder", side_effect=AssertionError):
        ours = loaded(data, draft)
    assert np.abs(ours - without_plugin(lambda: loaded(data, draft))).max() <= tolerance


def test_a_loaded_image_can_be_drawn_on_and_its_file_is_closed(tmp_path: Any) -> None:
    PICTURE.save(tmp_path / "a.jpg")
    image = Image.open(tmp_path / "a.jpg")
    file = image.fp
    image.putpixel((0, 0), (1, 2, 3))
    assert image.getpixel((0, 0)) == (1, 2, 3) and image.mode == "RGB" and file and file.closed


def test_what_follows_the_picture_is_not_read() -> None:
    file = io.BytesIO(saved(PICTURE) + bytes(5_000_000))
    Image.open(file).load()
    assert file.tell() < 500_000


def test_a_closed_image_says_so() -> None:
    image = Image.open(io.BytesIO(saved(PICTURE)))
    image.close()
    with pytest.raises(ValueError, match="closed image"):
        image.load()


def test_what_is_not_covered_behaves_as_before(monkeypatch: pytest.MonkeyPatch) -> None:
    data = saved(PICTURE)
    assert np.array_equal(loaded(data, ("YCbCr", None)), without_plugin(lambda: loaded(data, ("YCbCr", None))))
    with pytest.raises(OSError, match="truncated"):
        loaded(data[:-2000])
    monkeypatch.setattr(ImageFile, "LOAD_TRUNCATED_IMAGES", True)
    assert np.array_equal(loaded(data[:-2000]), without_plugin(lambda: loaded(data[:-2000])))
    for image, options in ((PICTURE.convert("CMYK"), {}), (PICTURE, {"smooth": 20}), (PICTURE, {"qtables": [[300] * 64]})):
        assert saved(image, **options) == without_plugin(lambda: saved(image, **options))


@pytest.mark.parametrize("mode", ["L", "RGB"])
@pytest.mark.parametrize("options", [
    {}, {"quality": 0}, {"quality": True}, {"quality": 95, "subsampling": 0, "optimize": True}, {"progressive": True},
    {"quality": "web_high"}, {"restart_marker_blocks": 7},
    {"qtables": [list(range(1, 65))]}, {"qtables": [[40] * 64, [60] * 64], "quality": 90}, {"restart_marker_rows": 2},
    {"dpi": (300, 200), "comment": "x", "icc_profile": bytes(70_000), "exif": Image.Exif().tobytes()}])
def test_saving_keeps_pillows_segments_and_quality(mode: str, options: dict[str, Any]) -> None:
    image = PICTURE.convert(mode)
    with mock.patch("jfif.pillow.Writer", wraps=jfif.Writer) as writer:
        ours = saved(image, **options)
    theirs = without_plugin(lambda: saved(image, **options))
    errors = [np.mean((jfif.decode(data, out=np.empty_like(image)) - np.asarray(image, float)) ** 2)
              for data in (ours, theirs)]
    assert writer.called and headers_of(ours) == headers_of(theirs) and errors[0] <= errors[1] * 1.01


def test_frames_of_an_mpo_file() -> None:
    data = saved(PICTURE, "MPO", save_all=True, append_images=[PICTURE.rotate(180)])

    def frames() -> list[bytes]:
        with Image.open(io.BytesIO(data)) as image:
            return [image.seek(number) or image.tobytes() for number in (1, 0, 1)]  # type: ignore[func-returns-value]

    assert frames() == without_plugin(frames) and frames()[0] != frames()[1]


def test_tune() -> None:
    data = saved(PICTURE, quality=80, tune="visual", dpi=(300, 300))
    due = jfif.encode(np.asarray(PICTURE), quality=80, tune="visual", subsampling="auto")
    assert np.array_equal(jfif.decode(data), jfif.decode(due)) and Image.open(io.BytesIO(data)).info["dpi"] == (300, 300)
    with pytest.raises(ValueError, match="tune"):
        saved(PICTURE, tune="best")
    with pytest.raises(ValueError, match="its own quantization tables"):
        saved(PICTURE, tune="visual", quality="web_high")
    with pytest.warns(UserWarning, match="tune= is ignored"):
        saved(PICTURE.convert("CMYK"), tune="visual")
