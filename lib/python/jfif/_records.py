"""The library's structs. src/records.hpp fills and reads them by the order and the names of their fields."""
from dataclasses import dataclass, field, fields
from typing import Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

Pixels: TypeAlias = NDArray[np.uint8]
DeepPixels: TypeAlias = NDArray[np.uint16]

PixelFormat = Literal["gray", "rgb", "bgr", "rgba", "bgra", "cmyk", "argb", "abgr"]
ColourSpace = Literal["gray", "ycbcr", "rgb", "cmyk", "ycck", "unknown"]
Subsampling = Literal["444", "422", "440", "420", "411", "auto"]
DensityUnit = Literal["none", "per_inch", "per_centimetre"]
AttachmentKind = Literal["data", "padding", "video", "sound", "picture", "preview", "gain_map", "depth_map"]
Severity = Literal["note", "warning", "violation"]
Verdict = Literal["valid", "unchecked", "nonconforming", "damaged", "unreadable"]
SegmentKind = Literal["marker", "scan_data", "fill", "stray", "trailing"]


def _brief_repr(record: "Metadata | Header | Attachment | ApplicationSegment | ExifSummary | Segment") -> str:
    """Gives the length of long bytes and text, of which there may be megabytes."""
    def shown(value: object) -> str:
        is_long = isinstance(value, (bytes, str)) and len(value) > 60
        return f"<{type(value).__name__} of {len(value)}>" if is_long else repr(value)  # type: ignore[arg-type]

    return f"{type(record).__name__}({', '.join(f'{f.name}={shown(getattr(record, f.name))}' for f in fields(record))})"


class Size(NamedTuple):
    width: int
    height: int


class Rendition(NamedTuple):
    """One of the files of reencode_widths()."""

    width: int
    height: int
    data: bytes


class Rectangle(NamedTuple):
    x: int
    y: int
    width: int
    height: int


class Planes(NamedTuple):
    """Y, Cb and Cr, as the file samples them. A gray file has only the first."""

    y: Pixels
    u: Pixels | None
    v: Pixels | None


@dataclass(slots=True, frozen=True)
class Limits:
    """A file past one of these is refused before anything large is allocated.

    max_memory_bytes counts all that grows with one picture's area or its file's size, and None is no limit.
    """

    max_pixels: int = 512_000_000
    max_scans: int = 500
    max_metadata_bytes: int = 64 << 20
    max_memory_bytes: int | None = None


class Density(NamedTuple):
    """With the unit "none", it gives only the shape of a pixel."""

    unit: DensityUnit = "none"
    x: int = 1
    y: int = 1


@dataclass(slots=True)
class ApplicationSegment:
    """An APPn segment that has no field of its own in Metadata, such as IPTC's. number is the n."""

    number: int
    payload: bytes
    __repr__ = _brief_repr


@dataclass(slots=True)
class Metadata:
    """What a file holds beside the picture. An empty field is absent.

    exif starts at the TIFF header, though you may put b"Exif\\0\\0" before it, as Pillow does. Text is UTF-8, and bytes
    that are not come as lone surrogates, so that they are written back as they were.
    """

    density: Density = Density()
    icc_profile: bytes = b""
    exif: bytes = b""
    xmp: str = ""
    comments: list[str] = field(default_factory=list)
    other_segments: list[ApplicationSegment] = field(default_factory=list)
    jfif_thumbnail: bytes = b""
    __repr__ = _brief_repr


@dataclass(slots=True)
class Header:
    """What comes before the picture's data.

    width and height are those of the decoded picture, after all that the options ask for. stored_size is the
    file's, and area the part that is decoded. orientation is Exif's, 1 to 8. The profile of a CMYK or YCCK file is
    in cmyk_profile. plane_sizes are those of decode_yuv(). subsampling is None for gray, or if it has no name.
    precision is the bits of a sample. With 2 or more than 4 components, the colour space is "unknown".
    """

    width: int
    height: int
    colour_space: ColourSpace
    progressive: bool
    orientation: int
    metadata: Metadata
    cmyk_profile: bytes
    stored_size: Size
    area: Rectangle
    plane_sizes: list[Size]
    subsampling: Subsampling | None
    precision: int = 8
    components: int = 3
    arithmetic: bool = False
    lossless: bool = False
    __repr__ = _brief_repr


@dataclass(slots=True)
class Attachment:
    """Something that follows the picture in its file. index_number is its place in the MPF index, or 0."""

    kind: AttachmentKind
    data: bytes
    index_number: int = 0
    offset: int = 0
    __repr__ = _brief_repr


@dataclass(slots=True)
class Contents:
    """All that a file holds beside its picture. lacks_attachments says that a Reader could not hold them.

    exif_offset is where the Exif data stood in the file, which maker notes count from.
    """

    metadata: Metadata = field(default_factory=Metadata)
    attachments: list[Attachment] = field(default_factory=list)
    lacks_attachments: bool = False
    exif_offset: int = field(default=0, compare=False)


@dataclass(slots=True, eq=False)
class Coefficients:
    """A file's quantized DCT coefficients. The three lists have an item for each component.

    blocks        int16, (rows, columns, 8, 8), without the blocks that only fill out an MCU. DC is absolute.
    tables        (8, 8): what each coefficient is to be multiplied by. Both are in natural order, not zigzag.
    sampling      (horizontal, vertical) factors.
    is_reencoded  It has the mark of a lossy optimize(), which keeps it from another.
    """

    width: int
    height: int
    blocks: list[NDArray[np.int16]] = field(repr=False)
    tables: list[NDArray[np.uint16]] = field(repr=False)
    sampling: list[tuple[int, int]]
    colour_space: ColourSpace = "ycbcr"
    precision: int = 8
    contents: Contents = field(default_factory=Contents, repr=False)
    is_reencoded: bool = False


class Abbreviated(NamedTuple):
    """A stream of only tables, and a picture that decodes with them."""

    tables: bytes
    picture: bytes


@dataclass(slots=True)
class ExifSummary:
    orientation: int
    has_location: bool
    thumbnail: bytes
    __repr__ = _brief_repr


@dataclass(slots=True)
class Embedded:
    """A preview, or other media, inside the metadata."""

    kind: AttachmentKind
    name: str
    size: int


@dataclass(slots=True)
class Summary:
    """What metadata says, wherever in it that is stored."""

    orientation: int
    density: Density
    is_adobe_rgb: bool
    lists_attachments: bool
    embedded: list[Embedded]
    extended_xmp: str


@dataclass(slots=True)
class Change:
    """What has been done to a picture of this size, for adapt(). The steps apply in the order of the fields.

    turn         The pixels were turned as a viewer turns those of this Exif orientation.
    area         The part of the turned picture that is left. With is_trim, it only lacks a sliver at an edge.
    strip        Keep only what stripped() does. keep_rights and strip_location are as in transform().
    target_size  Attachments go if they would leave the picture too little of it.
    leaves_jpeg  The output is of another format, so it has no attachments and its XMP is one packet.
    is_srgb      The pixels were converted to sRGB, so the profile goes, and so does a marking as Adobe RGB.
    subsampling  Of the output, if it is known. Not every viewer applies a gain map at every subsampling.
    """

    size: tuple[int, int]
    from_space: ColourSpace = "ycbcr"
    to_space: ColourSpace = "ycbcr"
    turn: int | None = None
    area: tuple[int, int, int, int] | None = None
    is_trim: bool = False
    resized: tuple[int, int] | None = None
    density: Density | None = None
    strip: bool = False
    target_size: int | None = None
    leaves_jpeg: bool = False
    limits: Limits | None = None
    is_srgb: bool = False
    subsampling: Subsampling | None = None
    keep_rights: bool = False
    strip_location: bool = False


@dataclass(slots=True)
class Difference:
    """The PSNR in dB, which is infinite for equal pictures, and the largest error between any two samples."""

    psnr: float
    channel_psnr: list[float]
    largest_error: int


@dataclass(slots=True)
class Finding:
    """A broken rule, such as "missing-eoi", with its clause, such as "T.81 B.2.1".

    verdict is that of a file which has no worse finding.
    """

    rule: str
    clause: str
    severity: Severity
    offset: int
    message: str
    verdict: Verdict = "valid"


@dataclass(slots=True)
class Malformed:
    """A segment that could not be read."""

    reason: str


@dataclass(slots=True)
class FrameComponent:
    id: int
    horizontal_sampling: int
    vertical_sampling: int
    quantization_table: int


@dataclass(slots=True)
class FrameHeader:
    """SOFn. The height is 0 when a DNL segment gives it."""

    precision: int
    height: int
    width: int
    components: list[FrameComponent]


@dataclass(slots=True)
class ScanComponent:
    id: int
    dc_table: int
    ac_table: int


@dataclass(slots=True)
class ScanHeader:
    """SOS."""

    components: list[ScanComponent]
    spectral_start: int
    spectral_end: int
    approximation_high: int
    approximation_low: int


@dataclass(slots=True)
class QuantizationTable:
    """One table of a DQT, with its 64 steps row by row."""

    slot: int
    precision: int
    steps: list[int]


@dataclass(slots=True)
class HuffmanTable:
    """One table of a DHT. counts says how many codes have 1, 2, ... 16 bits."""

    is_ac: bool
    slot: int
    counts: list[int]
    symbols: bytes


@dataclass(slots=True)
class RestartInterval:
    """DRI."""

    mcus: int


@dataclass(slots=True)
class NumberOfLines:
    """DNL."""

    height: int


@dataclass(slots=True)
class JfifHeader:
    """APP0 "JFIF". A unit of density that does not exist is given as its number."""

    major_version: int
    minor_version: int
    density: Density
    thumbnail_width: int
    thumbnail_height: int


@dataclass(slots=True)
class AdobeHeader:
    """APP14 "Adobe". transform is 0 for RGB or CMYK, 1 for YCbCr and 2 for YCCK."""

    version: int
    flags0: int
    flags1: int
    transform: int


@dataclass(slots=True)
class ScanStatistics:
    """What a scan's data holds beside codes."""

    stuffed_bytes: int
    restart_markers: int


@dataclass(slots=True)
class Segment:
    """One stretch of a file. marker is the byte after FF, and payload what follows the length field."""

    kind: SegmentKind
    marker: int
    offset: int
    size: int
    payload: bytes
    fields: (None | Malformed | FrameHeader | ScanHeader | list[QuantizationTable] | list[HuffmanTable] | RestartInterval
             | NumberOfLines | JfifHeader | AdobeHeader | ScanStatistics)
    __repr__ = _brief_repr
