from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, Literal, TypeVar, overload

from . import _core
from ._calls import call, goes_on, items_of, values_of
from ._errors import Error
from ._options import AnyArray, AnyFile, DecodeOptions, _ReadingOptions
from ._records import Header, Pixels, Planes

if TYPE_CHECKING:
    from typing_extensions import Unpack

Out = TypeVar("Out", bound=AnyArray)
Crops = Iterable[Sequence[int] | None]


@overload
def decode(data: AnyFile, *, out: None = None, **options: Unpack[DecodeOptions]) -> Pixels: ...
@overload
def decode(data: AnyFile, *, out: Out, **options: Unpack[DecodeOptions]) -> Out: ...


def decode(data: AnyFile, *, out: AnyArray | None = None, **options: Unpack[DecodeOptions]) -> Any:
    """Decodes a JPEG file to a NumPy array of uint8: (height, width, 3), or (height, width) for a gray file.

        pixels = jfif.decode("photo.jpg")
        jfif.decode(data, format="bgr", crop=(x, y, width, height), size=(224, 224), out=batch[i])

    data is a bytes-like object, a path, or a binary file, which is read from where it stands.

    format        "rgb", "bgr", "gray", "rgba", "bgra", "argb", "abgr", or "cmyk" for a CMYK file. Alpha is 255.
    out           An array to decode into and return, with any strides. Without a format, its channels decide.
    strict        Raise Error in place of any warning.
    limits        A jfif.Limits. By default, over 512 megapixels are refused.
    threads       For this one picture. The default is 1, and 0 is every core.
    cancellation  A jfif.Cancellation, to stop the work from another thread or after a time.

    These apply in this order, and read_header() gives the size that they lead to:

    scale         1/2, 1/4 or 1/8, in the DCT, which is the fastest way to shrink.
    orient        True turns the picture upright by its Exif orientation.
    orientation   Turns it as one of this orientation, 1 to 8, whatever the file says.
    crop          (x, y, width, height). The data below it is not read.
    size          (width, height) to resample to, with a Lanczos filter.
    fit           (width, height) of a box to shrink into, in proportion.
    draft         Whether shrinking 8 times or more may start in the DCT. By default it does for a camera's files.

    A file that cannot be decoded raises jfif.Error, a ValueError. A damaged one gives what could be recovered,
    and a jfif.DamageWarning.
    """
    return call(data, _core.decode, data, out, options)


@overload
def decode_many(files: Iterable[AnyFile], *, out: AnyArray | Sequence[AnyArray] | None = None, crops: Crops | None = None,
                errors: Literal["raise"] = "raise", **options: Unpack[DecodeOptions]) -> list[Pixels]: ...


@overload
def decode_many(files: Iterable[AnyFile], *, out: AnyArray | Sequence[AnyArray] | None = None, crops: Crops | None = None,
                errors: Literal["return"], **options: Unpack[DecodeOptions]) -> list[Pixels | Exception]: ...


def decode_many(files: Iterable[AnyFile], *, out: AnyArray | Sequence[AnyArray] | None = None, crops: Crops | None = None,
                errors: str = "raise", **options: Unpack[DecodeOptions]) -> list[Any]:
    """Decodes files on every core, and returns a list of their pixels. The options are those of decode().

        batch = numpy.empty((len(paths), 224, 224, 3), numpy.uint8)
        jfif.decode_many(paths, size=(224, 224), out=batch)

    out      An array whose first axis has an entry for each file, or a list of arrays.
    crops    A crop for each file.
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

    outs = for_each_file(out if out is None or isinstance(out, (list, tuple)) else _core.writable_view(out), "out")
    outcomes = _core.decode_many(files, outs, for_each_file(crops, "crops"), goes_on(errors), options)
    return values_of(outcomes, files, errors)


def decode_yuv(data: AnyFile, *, out: Sequence[AnyArray | None] | None = None, **options: Unpack[_ReadingOptions]) -> Planes:
    """Gives the planes (y, u, v) of a YCbCr or gray file as they are sampled, in full range.

    The options are those of decode(), but planes cannot be turned. out is three arrays of read_header()'s
    plane_sizes. With None for the last two, only luma is decoded.
    """
    if "format" in options:
        raise TypeError("decode_yuv() takes no format, as it gives the planes that the file has")
    return Planes(*call(data, _core.decode_yuv, data, out, options))


def read_header(data: AnyFile, **options: Unpack[DecodeOptions]) -> Header:
    """Gives the size that decode() would give with these options, the colour space, and the metadata.

    It reads all of a path or a binary file. Reader(path).header reads only the start.
    """
    return call(data, _core.read_header, data, options)
