from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, Literal, TypeVar, cast, overload

import numpy as np
from numpy.typing import DTypeLike

from . import _core
from ._calls import call, goes_on, items_of, values_of
from ._errors import Error
from ._options import AnyArray, AnyFile, DecodeOptions, Flip, _ReadingOptions
from ._records import DeepPixels, Header, Pixels, Planes

if TYPE_CHECKING:
    from typing_extensions import Unpack

Out = TypeVar("Out", bound=AnyArray)
Crops = Iterable[Sequence[int] | None]
Flips = Iterable[Flip | bool | np.bool_ | None]


def _is_deep(dtype: DTypeLike | None) -> bool:
    if dtype is not None and np.dtype(dtype) not in (np.uint8, np.uint16):
        raise Error(f"dtype must be uint8 or uint16, not {np.dtype(dtype)}")
    return dtype is not None and np.dtype(dtype) == np.uint16


def _flip_named(flip: Any) -> Any:
    """Truth values come as bool, or from NumPy or PyTorch."""
    return flip if flip is None or isinstance(flip, str) or flip not in (0, 1) else "horizontal" if flip else "none"


def _copied(pixels: DeepPixels, out: Any) -> Any:
    if out is None:
        return pixels
    if not isinstance(out, np.ndarray) or out.dtype != np.uint16:
        raise TypeError("with dtype uint16, out must be a NumPy array of uint16")
    if out.shape != pixels.shape:
        raise Error(f"the shape of out must be {pixels.shape}, not {out.shape}")
    out[...] = pixels
    return out


@overload
def decode(data: AnyFile, *, out: None = None, **options: Unpack[DecodeOptions]) -> Pixels: ...
@overload
def decode(data: AnyFile, *, out: Out, dtype: DTypeLike = ..., **options: Unpack[DecodeOptions]) -> Out: ...


@overload
def decode(data: AnyFile, *, out: None = None, dtype: DTypeLike,
           **options: Unpack[DecodeOptions]) -> Pixels | DeepPixels: ...


def decode(data: AnyFile, *, out: AnyArray | None = None, dtype: DTypeLike | None = None,
           **options: Unpack[DecodeOptions]) -> Any:
    """Decodes a JPEG file to a NumPy array of uint8: (height, width, 3), or (height, width) for a gray file.

        pixels = jfif.decode("photo.jpg")
        jfif.decode(data, format="bgr", crop=(x, y, width, height), size=(224, 224), out=batch[i])

    data is a bytes-like object, a path, or a binary file, which is read from where it stands.

    format        "rgb", "bgr", "gray", "rgba", "bgra", "argb", "abgr", or "cmyk" for a CMYK file. Alpha is 255.
    out           An array to decode into and return, with any strides. Without a format, its channels decide.
    dtype         "uint16" gives the samples at the file's precision, unscaled. The default scales them to 8 bits.
                  A file of 2 or more than 4 components needs it, and has those as its channels. Colours are converted
                  as ever, so four become RGB: decode_planes() gives them as they are stored.
    tables        For an abbreviated file: the JPEG stream that has the tables which it lacks, given as data is.
    strict        Raise Error in place of any warning.
    fail_on_damage  Raise Error in place of a DamageWarning. Oddities that harm no pixel stay warnings.
    limits        A jfif.Limits. By default, over 512 megapixels are refused.
    threads       For this one picture. The default is 1, and 0 is every core.
    cancellation  A jfif.Cancellation, to stop the work from another thread or after a time.

    These apply in this order, and read_header() gives the size that they lead to:

    scale         1/2, 1/4 or 1/8, in the DCT, which is the fastest way to shrink.
    orient        True turns the picture upright by its Exif orientation.
    orientation   Turns it as one of this orientation, 1 to 8, whatever the file says.
    crop          (x, y, width, height). The data below it is not read.
    size          (width, height) to resample to.
    fill          (width, height) of a box to cover: it crops from the centre, and resamples to that size.
    fit           (width, height) of a box to shrink into, in proportion. One side may be None.
    filter        "lanczos", the default, or "bilinear". They are Pillow's filters of those names.
    draft         Whether shrinking 8 times or more may start in the DCT. By default it does for a camera's files,
                  unless the filter is "bilinear".
    flip          "horizontal" or "vertical" mirrors the result.

    A file that cannot be decoded raises jfif.Error, a ValueError. A damaged one gives what could be recovered,
    and a jfif.DamageWarning.
    """
    if dtype is not None and _is_deep(dtype):
        return _copied(call(data, _core.decode16, data, options), out)
    return call(data, _core.decode, data, out, options)


@overload
def decode_many(files: Iterable[AnyFile], *, out: AnyArray | Sequence[AnyArray] | None = None, crops: Crops | None = None,
                flips: Flips | None = None, errors: Literal["raise"] = "raise",
                **options: Unpack[DecodeOptions]) -> list[Pixels]: ...


@overload
def decode_many(files: Iterable[AnyFile], *, out: AnyArray | Sequence[AnyArray] | None = None, crops: Crops | None = None,
                flips: Flips | None = None, errors: Literal["return"],
                **options: Unpack[DecodeOptions]) -> list[Pixels | Exception]: ...


@overload
def decode_many(files: Iterable[AnyFile], *, out: AnyArray | Sequence[AnyArray] | None = None, crops: Crops | None = None,
                flips: Flips | None = None, errors: str = "raise", dtype: DTypeLike,
                **options: Unpack[DecodeOptions]) -> list[Any]: ...


def decode_many(files: Iterable[AnyFile], *, out: AnyArray | Sequence[AnyArray] | None = None, crops: Crops | None = None,
                flips: Flips | None = None, errors: str = "raise", dtype: DTypeLike | None = None,
                **options: Unpack[DecodeOptions]) -> list[Any]:
    """Decodes files on every core, and returns a list of their pixels. The options are those of decode().

        batch = numpy.empty((len(paths), 224, 224, 3), numpy.uint8)
        jfif.decode_many(paths, size=(224, 224), out=batch)

    out      An array whose first axis has an entry for each file, or a list of arrays.
    crops    A crop for each file.
    flips    A flip for each file. True is "horizontal", so it may be rng.random(len(files)) < 0.5.
    errors   "raise" raises the first failure. "return" goes on, and puts each exception in its file's place.
    threads  How many to use in place of every core.

    Exceptions and warnings have the file's place in their attribute index.
    """
    files = items_of(files, "files")

    def for_each_file(values: Iterable[Any] | None, name: str) -> tuple[Any, ...]:
        items = (None,) * len(files) if values is None else items_of(values, name)
        if len(items) != len(files):
            raise Error(f"{name} must have an entry for each of the {len(files)} files, not {len(items)}")
        return items

    is_deep = _is_deep(dtype)
    is_listed = out is None or is_deep or isinstance(out, (list, tuple))
    outs = for_each_file(cast(Any, out) if is_listed else _core.writable_view(out), "out")
    # From a list: a tuple made from a generator is resized, which fills Python's free lists call by call.
    named_flips = tuple([_flip_named(each) for each in for_each_file(flips, "flips")])
    outcomes = _core.decode_many(files, outs, for_each_file(crops, "crops"), named_flips, is_deep, goes_on(errors), options)
    for index, (value, found) in enumerate(outcomes if is_deep else ()):
        try:
            outcomes[index] = value if isinstance(value, Exception) else _copied(value, outs[index]), found
        except Error as error:
            outcomes[index] = error, []
    return values_of(outcomes, files, errors)


def decode_yuv(data: AnyFile, *, out: Sequence[AnyArray | None] | None = None, **options: Unpack[_ReadingOptions]) -> Planes:
    """Gives the planes (y, u, v) of a YCbCr or gray file as they are sampled, in full range.

    The options are those of decode(), but planes cannot be turned. out is three arrays of read_header()'s
    plane_sizes. With None for the last two, only luma is decoded.
    """
    if "format" in options:
        raise TypeError("decode_yuv() takes no format, as it gives the planes that the file has")
    return Planes(*call(data, _core.decode_yuv, data, out, options))


def decode_planes(data: AnyFile, tables: AnyFile | None = None, **options: Any) -> list[Pixels | DeepPixels]:
    """Gives a 2-D array for each of a file's 1 to 255 components, as they are sampled and unconverted.

    The samples are not scaled: they are uint16 if they have more than 8 bits, and else uint8. The options are those of
    decode(), but planes have no format and cannot be turned.
    """
    if "format" in options:
        raise TypeError("decode_planes() takes no format, as it gives the planes that the file has")
    planes, precision = call(data, _core.decode_planes, data, {**options, "tables": tables})
    return [plane if precision > 8 else plane.astype(np.uint8) for plane in planes]


def read_header(data: AnyFile, **options: Unpack[DecodeOptions]) -> Header:
    """Gives the size that decode() would give with these options, the colour space, and the metadata.

    It reads all of a path or a binary file. Reader(path).header reads only the start.
    """
    return call(data, _core.read_header, data, options)
