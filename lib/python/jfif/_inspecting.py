from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import get_args

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._calls import call
from ._options import AnyFile
from ._records import Contents, ExifSummary, Finding, HuffmanTable, Limits, Metadata, Segment, Summary, Verdict


def check(data: AnyFile, *, limits: Limits | None = None, tables: AnyFile | None = None) -> list[Finding]:
    """Validates a file's structure and coded data. It conforms unless a finding's severity is "violation".

    Bad input is a finding. Only a file past the limits raises Error. tables is as in decode().
    """
    return call(data, _core.check, data, {"limits": limits, "tables": tables})


def verdict_of(findings: Iterable[Finding]) -> Verdict:
    """What a file with these findings is: "valid", "unchecked", "nonconforming", "damaged" or "unreadable"."""
    return max((finding.verdict for finding in findings), key=get_args(Verdict).index, default="valid")


def fingerprint(data: AnyFile, *, limits: Limits | None = None, tables: AnyFile | None = None) -> str:
    """A SHA-256 of the stored picture, which no lossless recoding and no edit of the metadata changes.

    It is that of jfif-dump --fingerprint. A damaged picture has none, and raises Error.
    """
    return call(data, _core.fingerprint, data, {"limits": limits, "tables": tables})


def read_contents(data: AnyFile, *, limits: Limits | None = None) -> Contents:
    """The metadata and the attachments of any JPEG file, decodable or not."""
    return call(data, _core.read_contents, data, limits)


def read_metadata(data: AnyFile, *, limits: Limits | None = None) -> Metadata:
    """The metadata of any JPEG file, wherever in it the segments stand. Broken parts are left out."""
    return call(data, _core.read_metadata, data, limits)


def summarize(metadata: Metadata) -> Summary:
    """The orientation, the density and the previews, wherever in the metadata they are stored."""
    return _core.summarize(metadata)


def summarize_exif(exif: bytes) -> ExifSummary | None:
    """Reads Metadata.exif. Gives None if the bytes are not Exif."""
    return _core.summarize_exif(exif)


def map_bits(data: AnyFile, *, limits: Limits | None = None, tables: AnyFile | None = None) -> NDArray[np.float32]:
    """The bits that the file spends on each 8x8 pixels, with the shape (rows, columns)."""
    return call(data, _core.map_bits, data, {"limits": limits, "tables": tables})


def segments(data: AnyFile, *, limits: Limits | None = None) -> Iterator[Segment]:
    """Walks any JPEG file, decodable or not. The segments cover every byte, in order."""
    return iter(call(data, lambda: (_core.Segments(data, limits), [])).next, None)


def marker_name(marker: int) -> str:
    """The name of the byte after FF, such as "SOI", "APP0" or "SOF2"."""
    return _core.marker_name(marker)


def coding_process(marker: int) -> str:
    """What a SOFn marker stands for, such as "baseline" or "progressive, Huffman"."""
    return _core.coding_process(marker)


def standard_steps(quality: int, *, chroma: bool = False) -> list[int]:
    """The 64 quantization steps that encode() writes for this quality, row by row."""
    return _core.standard_steps(quality, chroma)


def is_standard(table: HuffmanTable) -> bool:
    """Whether this is one of the four tables of annex K."""
    return _core.is_standard(table)
