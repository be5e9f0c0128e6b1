from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from . import _core
from ._calls import call
from ._options import AnyArray, AnyFile, DecodeOptions, OptimizeOptions, ReencodeOptions, TransformOptions, _StrippingOptions
from ._records import Change, Contents, Header, Metadata, Pixels, Rectangle, Rendition, Size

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

    These are about the metadata:

    strip           Keep only what changes how the picture looks.
    keep_rights     With strip, also keep the creator, the copyright and the credit.
    strip_location  Remove only where it was taken. What could hide that, such as a video or a maker note, is lost.

    tables, strict, limits, threads and cancellation are as in decode(). What the result lacks gives a LossWarning or a
    NoteWarning. It is always Huffman-coded, and has its tables. Lossless and 12-bit files are refused.
    """
    return call(data, _core.transform, data, options)


def optimize(data: AnyFile, **options: Unpack[OptimizeOptions]) -> bytes:
    """Gives a smaller JPEG file with the same picture, metadata and attachments, or else the file as it is.

        smaller = jfif.optimize("photo.jpg", progressive=True)

    progressive         True makes the file progressive and False baseline, if that shrinks it. None keeps it as it is.
    orient              Turn the picture upright by its Exif orientation, even if the file then grows. If that would lose
                        anything, the file comes back as it is, with the NoteWarning "not-upright".
    strip               As in transform(), and so are keep_rights and strip_location. A damaged file then raises Error.
    target_ssimulacra2  Allow loss: encode the picture anew to this score of ssimulacra2(), if that saves a further tenth.
                        A NoteWarning with the id "re-encoded" then gives the score. No file is degraded twice.

    strict, limits, threads and cancellation are as in decode(). The result is read back and its coefficients are compared.
    A damaged file comes back as it is, with a DamageWarning. A NoteWarning says what went, or what kept a file from
    shrinking.
    """
    return call(data, _core.optimize, data, options)


def reencode(data: AnyFile, **options: Unpack[ReencodeOptions]) -> bytes:
    """Decodes a JPEG file and encodes it again, with its metadata and attachments put right by adapt().

        small = jfif.reencode("photo.jpg", orient=True, fit=(1600, 1600), tune="visual", strip=True)

    It takes the options of decode() and of encode(), but for format, out, metadata and attachments, and these:

    strip         As in transform(), and so are keep_rights and strip_location.
    convert_cmyk  Make YCbCr of CMYK, by plain multiplication. Otherwise CMYK stays CMYK, unless it is tuned, made gray
                  or given target_ssimulacra2.

    limits bound the decoder's memory, and max_memory_bytes the encoder's.
    """
    return call(data, _core.reencode, data, options)


def reencode_widths(data: AnyFile, widths: Sequence[int], **options: Unpack[ReencodeOptions]) -> list[Rendition]:
    """Makes a file of each width from one decoding, the narrowest first. The options are those of reencode().

        for width, height, file in jfif.reencode_widths("photo.jpg", [400, 800, 1600], strip=True): ...

    The picture is turned upright unless orient is False. It is never enlarged: the widths that reach its own give one file.
    """
    files = call(data, _core.reencode_widths, data, widths, {"orient": True, **options})
    return [Rendition(*each) for each in files]


def oriented(pixels: AnyArray, orientation: int) -> Pixels:
    """A copy of the picture as a viewer shows one of this Exif orientation, 1 to 8."""
    return _core.oriented(pixels, orientation)


def fitted(picture: tuple[int, int], box: tuple[int | None, int | None]) -> Size:
    """The (width, height) that fit=box leads to: in proportion, and no larger than the picture."""
    return _core.fitted(picture, box)


def filling(picture: tuple[int, int], box: tuple[int, int]) -> Rectangle:
    """The (x, y, width, height) that fill=box keeps: the most from the centre that has the box's proportions."""
    return _core.filling(picture, box)


def geometry_of(header: Header, **options: Unpack[DecodeOptions]) -> Change:
    """What decoding with these options does to the picture, for adapt(). Read the header with the same options."""
    return _core.geometry_of(header, options)


def adapt(contents: Contents, change: Change) -> Contents:
    """Makes metadata and attachments true of a changed picture, and warns of what has to go.

    Orientation, dimensions and density are put right, a crop erases previews, and gain maps follow the picture.
    """
    return call(None, _core.adapt, contents, change)


def needs_stripping(contents: Contents, **options: Unpack[_StrippingOptions]) -> bool:
    """Whether strip or strip_location, as in transform(), would take something from what read_contents() gave."""
    return _core.needs_stripping(contents, Change((1, 1), **options))


def stripped(metadata: Metadata) -> Metadata:
    """Only what changes how the picture looks: the profile, the orientation and the density."""
    return _core.stripped(metadata)
