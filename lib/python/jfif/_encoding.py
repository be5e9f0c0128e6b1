from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, Literal, TypeAlias, overload

import numpy as np

from . import _core
from ._calls import call, goes_on, items_of, values_of
from ._errors import Error
from ._options import AnyArray, EncodeOptions, YuvLayout, YuvRange
from ._records import PixelFormat

if TYPE_CHECKING:
    from typing_extensions import Unpack

Pictures: TypeAlias = "Iterable[AnyArray] | AnyArray"

max_side: int = _core.max_side


def encode(pixels: AnyArray, *, format: PixelFormat | None = None, **options: Unpack[EncodeOptions]) -> bytes:
    """Encodes an array of uint8 as a baseline JPEG file.

        data = jfif.encode(pixels, quality=90)
        data = jfif.encode(frame, format="bgr", tune="visual", target_size=100_000)

    pixels has the shape (height, width, 3 or 4), or (height, width) for gray, and any strides. It may be NumPy's, or
    anything else with the buffer protocol or DLPack.

    format               "rgb", "bgr", "gray", "rgba", "bgra", "argb", "abgr" or "cmyk", in which 255 is no ink.
                         Alpha is left out. Without a format, colour is RGB, and transparency gives a LossWarning.
    quality              1 to 100, as in libjpeg. The default is 85.
    subsampling          "444", "422", "440", "420" or "411". The default, "auto", is "420" unless tuning chooses.
    gray                 Write one component even from colour.
    optimize             Make Huffman tables for this picture.
    progressive          Write a progressive file, with scans and tables chosen for this picture. The default is baseline.
    tune                 "visual" or "psnr": take longer for a much smaller file.
    target_size          In place of quality: the best file of at most this many bytes.
    target_psnr          In place of quality: the smallest file that reaches this many dB.
    target_ssimulacra2   In place of quality: the smallest file that reaches this score of ssimulacra2(), such as 70 for
                         high quality or 90 for no visible loss. It implies tune="visual". Not for CMYK or YUV.
    size                 (width, height) to resample to first.
    fit                  (width, height) of a box to shrink into first, in proportion.
    metadata             A jfif.Metadata.
    attachments          A list of jfif.Attachment. Take them and the metadata from adapt().
    restart_interval     MCUs between restart markers.
    quantization_tables  Up to three lists of 64 steps, row by row. Quality scales them, and 50 leaves them as they are.
    max_memory_bytes     Raise Error, before any work, if the picture would take more by an estimate.
    threads              For this one picture. The default is 1, and 0 is every core.
    cancellation         A jfif.Cancellation, to stop the work from another thread or after a time.
    """
    return call(None, _core.encode, pixels, format, options)


@overload
def encode_many(arrays: Pictures, *, format: PixelFormat | None = None, errors: Literal["raise"] = "raise",
                **options: Unpack[EncodeOptions]) -> list[bytes]: ...


@overload
def encode_many(arrays: Pictures, *, format: PixelFormat | None = None, errors: Literal["return"],
                **options: Unpack[EncodeOptions]) -> list[bytes | Exception]: ...


def encode_many(arrays: Pictures, *, format: PixelFormat | None = None, errors: str = "raise",
                **options: Unpack[EncodeOptions]) -> list[Any]:
    """Encodes a list of pictures, or an array of them along its first axis, on every core.

    The options are those of encode(), and errors and threads are as in decode_many().
    """
    if not isinstance(arrays, np.ndarray) and (isinstance(arrays, memoryview) or hasattr(arrays, "__dlpack__")):
        arrays = _core.readable_view(arrays)
    if isinstance(arrays, np.ndarray) and arrays.ndim == 3 and arrays.shape[2] in (3, 4) and format != "gray":
        raise Error(f"arrays has the shape of one picture, {arrays.shape}: pass [arrays], or format='gray' for gray ones")
    items = items_of(arrays, "arrays")
    return values_of(_core.encode_many(items, format, goes_on(errors), options), [None] * len(items), errors)


def encode_yuv(y: AnyArray, u: AnyArray | None = None, v: AnyArray | None = None, *, layout: YuvLayout = "planar",
               range: YuvRange = "full", **options: Unpack[EncodeOptions]) -> bytes:
    """Encodes BT.601 planes as they are sampled, which their shapes tell. The options are those of encode().

    layout  "planar": y, u and v, or y alone for gray. Chroma's sides are luma's, divided and rounded up.
            "nv12": y, and pairs of Cb and Cr in u.
            "yuyv": y alone, with Y, Cb, Y, Cr for each two pixels.
            Pairs of bytes lie along a last axis of two, or side by side in the rows.
    range   "full" as in JPEG, or "video" for Y from 16 to 235, which is expanded.
    """
    return call(None, _core.encode_yuv, (y, u, v), layout, range, options)
