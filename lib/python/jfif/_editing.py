from __future__ import annotations

import dataclasses
from typing import TYPE_CHECKING, Any

from . import _core
from ._calls import call
from ._errors import Error, JpegWarning, LossWarning, unknown_keyword
from ._options import AnyArray, AnyFile, DecodeOptions, OptimizeOptions, ReencodeOptions, TransformOptions, _ReadingOptions
from ._records import Change, Contents, Header, Metadata, Pixels, Size

if TYPE_CHECKING:
    from typing_extensions import Unpack


def transform(data: AnyFile, **options: Unpack[TransformOptions]) -> bytes:
    """Edits a JPEG file without loss, and keeps its metadata and attachments true of the result.

        upright = jfif.transform("photo.jpg", orient=True, trim=True)

    The steps apply in this order:

    gray         Keep only luma.
    orient       Turn the picture upright by its Exif orientation. The next three imply it.
    rotate       90, 180 or 270 degrees, clockwise.
    flip         "horizontal" or "vertical".
    crop         (x, y, width, height), with its corner on the grid of MCUs.
    trim         Drop partial blocks at an edge that a turn would move, in place of raising Error.
    optimize     Make Huffman tables for this picture.
    progressive  Write a progressive file, with scans chosen for this picture. The default is baseline.
    strip        Keep only the metadata that changes how the picture looks.

    strict, limits and threads are as in decode(). What the result lacks gives a LossWarning or a NoteWarning.
    """
    return call(data, _core.transform, data, options)


def optimize(data: AnyFile, **options: Unpack[OptimizeOptions]) -> bytes:
    """Gives a smaller JPEG file with the same picture, metadata and attachments, or else the file as it is.

        smaller = jfif.optimize("photo.jpg", progressive=True)

    progressive         True makes the file progressive and False baseline, if that shrinks it. None keeps it as it is.
    strip               Keep only the metadata that changes how the picture looks. A damaged file then raises Error.
    target_ssimulacra2  Allow loss: encode the picture anew to this score of ssimulacra2(), if that saves a further tenth.
                        A NoteWarning with the id "re-encoded" then gives the score. No file is degraded twice.

    strict, limits and threads are as in decode(). The result is read back and its coefficients are compared. A damaged
    file comes back as it is, with a DamageWarning. A NoteWarning says what went, or what kept a file from shrinking.
    """
    return call(data, _core.optimize, data, options)


def reencode(data: AnyFile, *, strip: bool = False, **options: Unpack[ReencodeOptions]) -> bytes:
    """Decodes a JPEG file and encodes it again, with its metadata and attachments put right by adapt().

        small = jfif.reencode("photo.jpg", orient=True, fit=(1600, 1600), tune="visual", strip=True)

    It takes the options of decode() and of encode(), but for format, out, metadata and attachments. strip is as in
    transform(). CMYK stays CMYK, unless it is tuned, made gray or given target_ssimulacra2.
    """
    for name in options:
        if name not in ReencodeOptions.__annotations__:
            raise unknown_keyword(name, ["strip", *ReencodeOptions.__annotations__])
    return call(data, _reencode, data, strip, options)


def _reencode(data: AnyFile, strip: bool, options: dict[str, Any]) -> tuple[bytes, list[JpegWarning]]:
    reading = {name: value for name, value in options.items() if name in _ReadingOptions.__annotations__}
    writing = {name: value for name, value in options.items() if name not in reading or name == "threads"}
    limits = options.get("limits")
    file, _ = _core.read_file(data, limits)
    contents, _ = _core.read_contents(file, limits)
    if reading.get("orient") and reading.get("orientation") is None:
        reading["orientation"] = _core.summarize(contents.metadata).orientation  # Exif after the picture counts too.
    header, _ = _core.read_header(file, reading)

    change = dataclasses.replace(_core.geometry_of(header, reading), from_space=header.colour_space, strip=strip,
                                 target_size=writing.get("target_size"), limits=limits,
                                 subsampling=writing.get("subsampling"))
    is_tuned = writing.get("tune") not in (None, "none") or writing.get("target_ssimulacra2") is not None
    if header.colour_space == "gray" or writing.get("gray"):
        change.to_space = "gray"
    elif header.colour_space in ("cmyk", "ycck") and not is_tuned:
        change.to_space, reading["format"] = "ycck", "cmyk"
    contents, changes = _core.adapt(contents, change)
    for warning in changes:
        if options.get("strict") and isinstance(warning, LossWarning):
            raise Error(str(warning), "not-lossless", warning.id)

    pixels, faults = _core.decode(file, None, reading)
    writing.update(metadata=contents.metadata, attachments=contents.attachments)
    return _core.encode(pixels, reading.get("format"), writing)[0], faults + changes


def oriented(pixels: AnyArray, orientation: int) -> Pixels:
    """A copy of the picture as a viewer shows one of this Exif orientation, 1 to 8."""
    return _core.oriented(pixels, orientation)


def fitted(picture: tuple[int, int], box: tuple[int, int]) -> Size:
    """The (width, height) that fit=box leads to: in proportion, and no larger than the picture."""
    return _core.fitted(picture, box)


def geometry_of(header: Header, **options: Unpack[DecodeOptions]) -> Change:
    """What decoding with these options does to the picture, for adapt(). Read the header with the same options."""
    return _core.geometry_of(header, options)


def adapt(contents: Contents, change: Change) -> Contents:
    """Makes metadata and attachments true of a changed picture, and warns of what has to go.

    Orientation, dimensions and density are put right, a crop erases previews, and gain maps follow the picture.
    """
    return call(None, _core.adapt, contents, change)


def stripped(metadata: Metadata) -> Metadata:
    """Only what changes how the picture looks: the profile, the orientation and the density."""
    return _core.stripped(metadata)
