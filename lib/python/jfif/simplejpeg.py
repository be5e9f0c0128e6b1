"""The functions of the simplejpeg package, on this codec: from jfif import simplejpeg

Arguments, shapes, sizes and errors are that package's. fastdct and fastupsample are accepted, and give the accurate result.
"""
import traceback
from typing import Any

import numpy as np

from . import _core, _eighths, _libjpeg_errors
from ._errors import Error, JpegWarning
from ._inspecting import segments
from ._records import FrameHeader, Header, Pixels

__all__ = ["decode_jpeg", "decode_jpeg_header", "encode_jpeg", "encode_jpeg_yuv_planes", "is_jpeg"]

# Of the release that this stands in for, as callers test it for features.
__version__ = "1.9.0"
__version_info__ = __version__.split(".")

_LONGEST_SIDE = 65500


def _in_any_case(names: dict[str, str]) -> dict[str, str]:
    return {spelling: value for name, value in names.items() for spelling in (name, name.lower(), name.upper())}


_FORMATS = _in_any_case({
    "RGB": "rgb", "BGR": "bgr", "Gray": "gray", "CMYK": "cmyk",
    "RGBA": "rgba", "BGRA": "bgra", "ABGR": "abgr", "ARGB": "argb",
    "RGBX": "rgba", "BGRX": "bgra", "XBGR": "abgr", "XRGB": "argb",
})
_SUBSAMPLINGS = _in_any_case({"444": "444", "422": "422", "420": "420", "440": "440", "411": "411", "Gray": "gray"})
_NAMES_OF_FACTORS = {(1, 1): "444", (2, 1): "422", (2, 2): "420", (1, 2): "440", (4, 1): "411"}
_COLOUR_SPACES = {"rgb": "RGB", "ycbcr": "YCbCr", "gray": "Gray", "cmyk": "CMYK", "ycck": "YCCK"}


def is_jpeg(data: Any) -> bool:
    """Whether the bytes start and end as a whole JPEG file does."""
    return bool(data[:2] == b"\xff\xd8" and data[-2:] == b"\xff\xd9")


def decode_jpeg_header(data: Any, min_height: int = 0, min_width: int = 0, min_factor: float = 1,
                       strict: bool = True) -> tuple[int, int, str, str]:
    """Gives (height, width, colour space, subsampling), with the size that decode_jpeg() would scale to."""
    with _bytes_of(data) as file:
        header = _read_header(file, strict)
        subsampling = header.subsampling or _other_subsampling(file)
    width, height = _scaled(header, _least_eighths(header, min_height, min_width, min_factor))
    return height, width, _COLOUR_SPACES[header.colour_space], subsampling


def decode_jpeg(data: Any, colorspace: str = "rgb", fastdct: bool = False, fastupsample: bool = False, min_height: int = 0,
                min_width: int = 0, min_factor: float = 1, buffer: Any = None, strict: bool = True) -> Pixels:
    """Decodes to an array of (height, width, channels).

    With min_height or min_width, it shrinks by as many eighths as leave that much, if that is at least min_factor
    times. With a writable buffer, the result is a view of its start. A damaged file raises ValueError if strict.
    """
    with _bytes_of(data) as file:
        header = _read_header(file, False)
        eighths = _least_eighths(header, min_height, min_width, min_factor)
        format = _look_up(_FORMATS, colorspace, "colorspace")
        has_inks = header.colour_space in ("cmyk", "ycck")
        if format == "cmyk" and not has_inks:
            raise Error("Unsupported color conversion request: only a CMYK or YCCK file has CMYK pixels")

        width, height = _scaled(header, eighths)
        shape = (height, width, _channels(format))
        try:
            if has_inks and format != "cmyk":
                inks = _decode_scaled(file, np.empty((height, width, 4), np.uint8), "cmyk", eighths, strict)
                return _mix_inks(inks, format, _pixels_in(buffer, shape))
            return _decode_scaled(file, _pixels_in(buffer, shape), format, eighths, strict)
        except Error as error:
            traceback.clear_frames(error.__traceback__)  # Or the buffer would stay lent while the error lives.
            raise


def encode_jpeg(image: Any, quality: int = 85, colorspace: str = "rgb", colorsubsampling: str = "444",
                fastdct: bool = False) -> bytes:
    """Encodes an array of (height, width, channels), whose rows are each contiguous."""
    with _bytes_of(image, 3) as pixels:
        shape, strides = pixels.shape or (), pixels.strides or ()
    quality = _quality(quality)
    format = _look_up(_FORMATS, colorspace, "colorspace")
    subsampling = "gray" if format == "gray" else _look_up(_SUBSAMPLINGS, colorsubsampling, "colorsubsampling")
    if shape[0] > 1 and strides[0] == 0:
        raise Error("broadcasting rows is not supported")
    if shape[1] > 1 and strides[1] != shape[2] or shape[2] > 1 and strides[2] != 1 or shape[0] > 1 and strides[0] < 0:
        raise Error(f"image must have C contiguous rows, but strides are {strides} for shape {shape}")
    if shape[2] != _channels(format):
        raise Error(f"{shape[2]} channels does not match given colorspace {colorspace}")
    if format == "cmyk" and subsampling == "gray":
        raise Error("Unsupported color conversion request: CMYK cannot be made gray")
    _check_size(shape)
    options = {"gray": True} if subsampling == "gray" else {"subsampling": subsampling}
    return _core.encode(image, format, {"quality": quality, **options})[0]


def encode_jpeg_yuv_planes(Y: Any, U: Any, V: Any, quality: int = 85, fastdct: bool = False) -> bytes:
    """Encodes planes, whose shapes tell the subsampling. With None for U and V, the picture is gray."""
    if (U is None) != (V is None):
        u_is, v_is = ("missing", "present") if U is None else ("present", "missing")
        raise Error(f"either both U ({u_is}) and V ({v_is}) planes must be given, or neither")
    luma = _plane_shape(Y, "Y")
    if U is not None:
        chroma = _plane_shape(U, "U")
        if _plane_shape(V, "V") != chroma:
            raise Error("U and V planes must have matching shape")
        if chroma not in [(-(-luma[0] // down), -(-luma[1] // across)) for across, down in _NAMES_OF_FACTORS]:
            raise Error(f"cannot determine chroma subsampling for planes of shape {luma} and {chroma}")
    _check_size(luma)
    return _core.encode_yuv((Y, U, V), "planar", "full", {"quality": _quality(quality)})[0]


def _bytes_of(data: Any, dimensions: int = 1) -> memoryview:
    view = memoryview(data)
    if view.ndim != dimensions:
        fault = f"Buffer has wrong number of dimensions (expected {dimensions}, got {view.ndim})"
    elif view.format.lstrip("@=<>|") not in ("B", "c"):
        fault = f"Buffer dtype mismatch, expected 'const unsigned char' but got {view.format!r}"
    else:
        return view
    view.release()
    raise Error(fault)


def _look_up(names: dict[str, str], name: str, argument: str) -> str:
    if not isinstance(name, str):
        raise TypeError(f"Argument '{argument}' has incorrect type (expected str, got {type(name).__name__})")
    return names[name]


def _channels(format: str) -> int:
    return 1 if format == "gray" else len(format)


def _number(value: Any) -> float:
    if not hasattr(value, "__float__"):
        raise TypeError(f"an integer is required, not {type(value).__name__}")
    return float(value)


def _quality(value: Any) -> int:
    quality = int(_number(value))
    if not 0 <= quality <= 100:
        raise Error("Invalid argument: the quality must be 0 to 100")
    return max(quality, 1)


def _check_size(shape: tuple[int, ...]) -> None:
    if 0 in shape:
        raise Error("Invalid argument: the picture has no pixels")
    if max(shape) > _LONGEST_SIDE:
        raise Error(f"Maximum supported image dimension is {_LONGEST_SIDE} pixels")


def _plane_shape(plane: Any, name: str) -> tuple[int, ...]:
    with _bytes_of(plane, 2) as view:
        shape, strides = view.shape or (), view.strides or ()
    if shape[0] > 1 and strides[0] == 0:
        raise Error(f"broadcasting {name} plane rows is not supported")
    if shape[1] > 1 and strides[1] != 1:
        raise Error(f"{name} plane must have C contiguous rows, but strides are {strides} for shape {shape}")
    return shape


def _read_header(file: memoryview, strict: bool) -> Header:
    try:
        header = _core.read_header(file, {"strict": strict})[0]
    except Error as error:
        if strict and error.code == "corrupt":
            header = _read_header(file, False)
            if error.id != "progression":  # libjpeg looks at that only when it decodes.
                _libjpeg_errors.raise_for(error, file)
            return header
        raise _libjpeg_errors.of_header(error) from None
    if header.precision != 8:
        raise Error(f"Unsupported JPEG data precision {header.precision}", "unsupported")
    if header.colour_space == "unknown":
        raise _libjpeg_errors.of_header(Error(f"it has {header.components} components", "unsupported"))
    return header


def _other_subsampling(file: memoryview) -> str:
    """The header names only that of three components. Of four, black must be sampled as the first is."""
    frame = next(segment.fields for segment in segments(file) if isinstance(segment.fields, FrameHeader))
    factors = [(component.horizontal_sampling, component.vertical_sampling) for component in frame.components]
    if factors[1:] == [(1, 1), (1, 1), factors[0]]:
        return _NAMES_OF_FACTORS.get(factors[0], "unknown")
    return "Gray" if len(factors) == 1 else "unknown"


def _decode(file: memoryview, out: Pixels | None, options: dict[str, Any], strict: bool) -> Pixels:
    try:
        outcome: tuple[Pixels, list[JpegWarning]] = _core.decode(file, out, options)
    except Error as error:
        _libjpeg_errors.raise_for(error, file)
        raise
    pixels, faults = outcome
    for fault in faults if strict else ():
        _libjpeg_errors.raise_for(fault, file)
    return pixels


def _decode_scaled(file: memoryview, out: Pixels, format: str, eighths: int, strict: bool) -> Pixels:
    if eighths in (1, 2, 4, 8):
        return _decode(file, out, {"format": format, "scale": eighths / 8}, strict)
    return _eighths.shrink(np.atleast_3d(_decode(file, None, {"format": format}, strict)), eighths, out)


def _scaled(header: Header, eighths: int) -> tuple[int, int]:
    return (header.width * eighths + 7) // 8, (header.height * eighths + 7) // 8


def _least_eighths(header: Header, min_height: int, min_width: int, min_factor: float) -> int:
    least_width, least_height, factor = int(_number(min_width)), int(_number(min_height)), _number(min_factor)
    if least_width > 0 or least_height > 0:
        for eighths in range(1, 9):
            width, height = _scaled(header, eighths)
            if width >= min(least_width, header.width) and height >= min(least_height, header.height):
                return eighths if factor * eighths <= 8 else 8
    return 8


def _pixels_in(buffer: Any, shape: tuple[int, int, int]) -> Pixels:
    if buffer is None:
        return np.empty(shape, np.uint8)
    size = shape[0] * shape[1] * shape[2]
    with memoryview(buffer) as view:
        if not view.contiguous:
            raise Error("the buffer is not contiguous")
        if view.readonly:
            is_array = isinstance(buffer, np.ndarray)
            raise Error("buffer source array is read-only") if is_array else BufferError("Object is not writable.")
        if view.nbytes < size:
            raise Error(f"{view.nbytes} byte buffer is too small to decode {shape} image")
        is_fortran = not view.c_contiguous
    # Unlike the constructor of ndarray, this keeps the buffer from being resized under the result.
    pixels: Pixels = np.frombuffer(np.asarray(buffer).T if is_fortran else buffer, np.uint8, size)
    return pixels.reshape(shape)


def _mix_inks(inks: Pixels, format: str, out: Pixels) -> Pixels:
    """Rounds as OpenCV does, which simplejpeg follows."""
    black = inks[..., 3].astype(np.uint32)
    light = {name: black - ((255 - inks[..., place]) * black >> 8) for place, name in enumerate("rgb")}
    if format == "gray":
        out[..., 0] = (4899 * light["r"] + 9617 * light["g"] + 1868 * light["b"] + 8192) >> 14
    else:
        for place, name in enumerate(format):
            out[..., place] = light.get(name, 255)
    return out
