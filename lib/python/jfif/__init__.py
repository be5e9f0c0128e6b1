"""Reads, writes, edits and inspects JPEG files.

    pixels = jfif.decode("photo.jpg")          # a NumPy array of uint8
    data = jfif.encode(pixels, quality=90)     # bytes

Start with help(jfif.decode) and help(jfif.encode). jfif.simplejpeg stands in for that package, and jfif.dask
spreads work over a cluster. Every function releases the GIL for its work, and may be called from any thread.
"""
from . import _core
from ._cancellation import Cancellation
from ._coefficients import abbreviate, read_coefficients, write_coefficients
from ._decoding import decode, decode_many, decode_planes, decode_yuv, read_header
from ._editing import (adapt, filling, fitted, geometry_of, needs_stripping, optimize, oriented, reencode, reencode_widths,
                       stripped, transform)
from ._encoding import encode, encode_many, encode_yuv, max_side
from ._errors import DamageWarning, Error, JpegWarning, LossWarning, NoteWarning, collect_warnings
from ._feeding import StreamDecoder, frames
from ._inspecting import (check, coding_process, fingerprint, is_standard, map_bits, marker_name, read_contents,
                          read_metadata, segments, standard_steps, summarize, summarize_exif, verdict_of)
from ._measuring import measure_difference, ssimulacra2, ssimulacra2_min_side
from ._options import DecodeOptions, EncodeOptions, OptimizeOptions, ReencodeOptions, TransformOptions
from ._records import (Abbreviated, AdobeHeader, ApplicationSegment, Attachment, Change, Coefficients, Contents, Density,
                       Difference, Embedded, ExifSummary, Finding, FrameComponent, FrameHeader, Header, HuffmanTable,
                       JfifHeader, Limits, Malformed, Metadata, NumberOfLines, PixelFormat, Planes, QuantizationTable,
                       Rectangle, Rendition, RestartInterval, ScanComponent, ScanHeader, ScanStatistics, Segment, Size,
                       Subsampling, Summary)
from ._streams import Reader, Writer

__version__: str = _core.version

__all__ = [
    "decode", "decode_many", "decode_yuv", "read_header", "Reader", "DecodeOptions", "Header", "Limits", "Planes",
    "StreamDecoder", "frames", "decode_planes",
    "read_coefficients", "write_coefficients", "Coefficients", "abbreviate", "Abbreviated",
    "encode", "encode_many", "encode_yuv", "Writer", "EncodeOptions", "Subsampling", "max_side",
    "PixelFormat", "Size", "Rectangle", "fitted", "ssimulacra2", "ssimulacra2_min_side", "measure_difference", "Difference",
    "transform", "reencode", "oriented", "adapt", "geometry_of", "stripped", "Change",
    "reencode_widths", "Rendition", "filling", "needs_stripping", "fingerprint",
    "optimize", "TransformOptions", "OptimizeOptions", "ReencodeOptions",
    "read_contents", "read_metadata", "summarize", "summarize_exif",
    "Contents", "Metadata", "Density", "ApplicationSegment", "Attachment", "Summary", "ExifSummary", "Embedded",
    "check", "verdict_of", "map_bits", "segments", "marker_name", "coding_process", "standard_steps", "is_standard",
    "Finding", "Segment", "Malformed", "FrameHeader", "FrameComponent", "ScanHeader", "ScanComponent", "ScanStatistics",
    "QuantizationTable", "HuffmanTable", "RestartInterval", "NumberOfLines", "JfifHeader", "AdobeHeader",
    "Error", "JpegWarning", "DamageWarning", "LossWarning", "NoteWarning", "collect_warnings",
    "instruction_set", "default_threads", "Cancellation",
]


def instruction_set() -> str:
    """The one in use: "scalar", "sse4", "avx2", "avx512" or "neon". The environment variable JFIF_SIMD caps it."""
    return _core.instruction_set()


def default_threads() -> int:
    """What threads=0 means: the cores that the process may use, within a container's CPU quota."""
    return _core.default_threads()
