"""Has Pillow read and write JPEG with this codec, where the drop-in libjpeg cannot be preloaded.

    import jfif.pillow
    jfif.pillow.register()
    Image.open("photo.jpg").save("small.jpg", quality=85, tune="visual")

Pillow still parses the headers, checks the options and writes the metadata. Whatever is not covered here, such as a
damaged file, goes to its own code, and so behaves as before.
"""
from __future__ import annotations

import io
import struct
import warnings
from collections.abc import Callable, Iterator
from types import SimpleNamespace
from typing import IO, Any, cast

import numpy as np
from PIL import Image, ImageFile, JpegImagePlugin

from ._errors import Error
from ._inspecting import segments
from ._options import EncodeOptions
from ._records import FrameHeader, PixelFormat, Pixels, QuantizationTable, RestartInterval, Segment, Subsampling
from ._streams import Reader, Writer

__all__ = ["register", "unregister"]

_DHT, _DQT, _SOF2, _SOS = 0xC4, 0xDB, 0xC2, 0xDA
_BAND_HEIGHT = 16  # Whole MCUs, which Writer need not copy.
# Pillow keeps colour in four bytes.
_FORMATS: dict[str, PixelFormat] = {"L": "gray", "RGB": "rgba", "CMYK;I": "cmyk"}
_SUBSAMPLINGS: dict[tuple[tuple[int, int], ...], Subsampling] = {
    ((1, 1),): "444", ((1, 1), (1, 1), (1, 1)): "444", ((2, 1), (1, 1), (1, 1)): "422", ((2, 2), (1, 1), (1, 1)): "420"}

_pillows: dict[str, Callable[..., Any]] = {}


def register() -> None:
    """From now on Pillow's JPEG and MPO work runs here, and save() takes tune="visual" or "psnr"."""
    if not _pillows:
        _pillows.update(load=JpegImagePlugin.JpegImageFile.load, save=ImageFile._save)
    setattr(JpegImagePlugin.JpegImageFile, "load", _load)
    setattr(ImageFile, "_save", _save)


def unregister() -> None:
    """Gives the work back to Pillow."""
    if _pillows:
        setattr(JpegImagePlugin.JpegImageFile, "load", _pillows["load"])
        setattr(ImageFile, "_save", _pillows["save"])


def _is_jpeg(tile: list[Any]) -> bool:
    return len(tile) == 1 and tile[0][0] == "jpeg"


def _is_tuned(info: dict[str, Any]) -> bool:
    return info.get("tune") not in (None, "none")


def _load(image: Any) -> Any:
    pixels = _decoded(image) if _is_jpeg(image.tile) and image.fp else None
    if pixels is not None:
        # The array becomes the image's memory. The rest is how Pillow ends a load.
        image.im = getattr(Image, "core").map_buffer(pixels, image.size, "raw", 0, (image.mode, 0, 1))
        image.tile, image.readonly = [], 0
        if image._exclusive_fp and image._close_exclusive_fp_after_loading:
            image.fp.close()
        image.fp = None
    return _pillows["load"](image)


def _decoded(image: Any) -> Pixels | None:
    _, extents, offset, (raw_mode, stored_mode) = image.tile[0]
    format = _FORMATS.get(raw_mode)
    is_whole = extents in (None, (0, 0, *image.size))  # Pillow 13.1 no longer spells it out.
    if not format or stored_mode or not is_whole or not raw_mode.startswith(image.mode):
        return None
    getattr(image, "load_seek", image.fp.seek)(offset)
    try:
        # As a stream, since a video or a container may follow the picture.
        with Reader(cast(IO[bytes], SimpleNamespace(read=image.fp.read)), strict=True, format=format,
                    scale=1 / (image.decoderconfig or (1,))[0]) as reader:
            if reader.header.lossless or (reader.header.width, reader.header.height) != image.size:
                return None
            pixels = reader.read(image.height)
    except Error:
        return None
    return np.invert(pixels, out=pixels) if format == "cmyk" else pixels


def _save(image: Any, file: IO[bytes], tile: list[Any], bufsize: int = 0) -> None:
    if _is_jpeg(tile):
        image.load()
        if data := _encoded(image, tile[0][3], bufsize):
            file.write(data)
            getattr(file, "flush", lambda: None)()
            return
        if _is_tuned(image.encoderinfo):
            warnings.warn("tune= is ignored, as Pillow's own code writes this mode or these options", stacklevel=4)
    _pillows["save"](image, file, tile, bufsize)


def _pieces(image: Any, codec: str, arguments: tuple[Any, ...], size: tuple[int, int], most: int) -> Iterator[bytes]:
    """What one of Pillow's encoders makes of the top left of an image."""
    encoder = Image._getencoder(image.mode, codec, arguments)
    try:
        encoder.setimage(image.im, (0, 0, *size))
        status = 0
        while status == 0:
            _, status, piece = encoder.encode(most)
            if status < 0:
                raise OSError(f"encoder error {status} when writing image file")
            yield piece
    finally:
        encoder.cleanup()


def _encoded(image: Any, raw_mode: str, bufsize: int) -> bytes | None:
    """Pillow writes one pixel or row with the same options. Its segments stay, and say how to code the rest."""
    info = image.encoderinfo
    has_row_restarts = bool(info.get("restart_marker_rows"))
    if (image.mode not in ("L", "RGB", "RGBX") or not 0 < min(image.size) <= max(image.size) <= 65500
            or info.get("smooth") or info.get("keep_rgb") or info.get("streamtype") == 1):
        return None
    width = image.width if has_row_restarts else 1
    sample = b"".join(_pieces(image, "jpeg", (raw_mode, *image.encoderconfig), (width, 1), bufsize + 100 * width + 65536))
    found = _headers_of(sample)
    frame = next((each for each in found if isinstance(each.fields, FrameHeader)), None)
    options = frame and _options_for(info, found, frame)
    if not frame or not options or (options["progressive"] and has_row_restarts):
        return None

    ours = _written(image, options)
    if "tune" in options:
        return sample[:_offset_of(_DQT, found)] + ours[_offset_of(_DQT, _headers_of(ours)):]
    # An abbreviated file lacks the usual Huffman tables. Nothing else comes between them and the frame's header.
    ours_found = _headers_of(ours)
    tables = next(each for each in ours_found if each.marker == _DHT)
    start = tables.offset + (0 if any(each.marker == _DHT for each in found) else tables.size)
    size_at = frame.offset + 5
    return b"".join((sample[:size_at], struct.pack(">HH", image.height, image.width),
                     sample[size_at + 4:frame.offset + frame.size], memoryview(ours)[start:]))


def _headers_of(data: bytes) -> list[Segment]:
    found = []
    for each in segments(data):
        if each.marker == _SOS:
            break
        found.append(each)
    return found


def _offset_of(marker: int, found: list[Segment]) -> int:
    return next(each.offset for each in found if each.marker == marker)


def _options_for(info: dict[str, Any], found: list[Segment], frame: Segment) -> EncodeOptions | None:
    assert isinstance(frame.fields, FrameHeader)
    components = frame.fields.components
    subsampling = _SUBSAMPLINGS.get(tuple((each.horizontal_sampling, each.vertical_sampling) for each in components))
    tables = {table.slot: table.steps for each in found if isinstance(each.fields, list)
              for table in each.fields if isinstance(table, QuantizationTable)}
    quality = info.get("quality", -1)
    has_own_tables = bool(info.get("qtables")) or not isinstance(quality, int)
    if has_own_tables and _is_tuned(info):
        raise Error("tuning makes its own quantization tables, so it goes with no qtables and no preset")
    if not subsampling or (has_own_tables and not (tables and max(map(max, tables.values())) <= 255)):
        return None
    options: EncodeOptions = {
        "subsampling": subsampling, "progressive": frame.marker == _SOF2, "optimize": bool(info.get("optimize")),
        "restart_interval": next((each.fields.mcus for each in found if isinstance(each.fields, RestartInterval)), 0),
        "quality": 50 if has_own_tables else 75 if quality == -1 else min(max(int(quality), 1), 100)}
    if has_own_tables:
        options["quantization_tables"] = [tables[each.quantization_table] for each in components]
    if _is_tuned(info):
        if not tables:
            return None
        options["tune"] = info["tune"]
        if info.get("subsampling", -1) == -1 and not info.get("restart_marker_rows"):
            options["subsampling"] = "auto"
    return options


def _written(image: Any, options: EncodeOptions) -> bytes:
    """A band at a time, so that the copy of the pixels stays in cache."""
    is_gray = image.mode == "L"
    shape = (image.width,) if is_gray else (image.width, 4)
    band_size = _BAND_HEIGHT * image.width * (1 if is_gray else 4)
    file = io.BytesIO()
    with Writer(file, *image.size, format="gray" if is_gray else "rgba", **options) as writer:
        for band in _pieces(image, "raw", ("L" if is_gray else "RGBX",), image.size, band_size):
            writer.write(np.frombuffer(band, np.uint8).reshape(-1, *shape))
    return file.getvalue()
