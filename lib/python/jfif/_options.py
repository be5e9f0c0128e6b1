"""The types of arguments. The native part takes its keywords from the classes here: see option_tables.py."""
import os
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Literal, Protocol, TypeAlias, TypedDict

from ._cancellation import Cancellation
from ._records import Attachment, Limits, Metadata, PixelFormat, Subsampling

if TYPE_CHECKING:
    from numpy.typing import NDArray
    from typing_extensions import Buffer

Tune = Literal["none", "psnr", "visual"]
Flip = Literal["none", "horizontal", "vertical"]
Resampling = Literal["lanczos", "bilinear"]
YuvLayout = Literal["planar", "nv12", "yuyv"]
YuvRange = Literal["full", "video"]


class Readable(Protocol):
    def read(self, size: int, /) -> bytes: ...


class Writable(Protocol):
    def write(self, data: bytes, /) -> int | None: ...


class Tensor(Protocol):
    def __dlpack__(self) -> Any: ...


AnyArray: TypeAlias = "NDArray[Any] | Buffer | Tensor"
AnyFile: TypeAlias = "AnyArray | str | os.PathLike[str] | os.PathLike[bytes] | Readable"


class _SharedOptions(TypedDict, total=False):
    size: tuple[int, int] | None
    fit: tuple[int | None, int | None] | None
    threads: int
    cancellation: Cancellation | None


class _ReadingOptions(_SharedOptions, total=False):
    scale: float
    orient: bool
    orientation: int | None
    crop: tuple[int, int, int, int] | None
    draft: bool | None
    strict: bool
    limits: Limits | None
    tables: "AnyFile | None"
    fill: tuple[int, int] | None
    filter: Resampling | None
    flip: Flip | None
    fail_on_damage: bool


class _StrippingOptions(TypedDict, total=False):
    strip: bool
    keep_rights: bool
    strip_location: bool


class _WritingOptions(_SharedOptions, total=False):
    quality: int
    subsampling: Subsampling
    gray: bool
    optimize: bool
    tune: Tune | None
    target_size: int | None
    target_psnr: float | None
    target_ssimulacra2: float | None
    restart_interval: int
    quantization_tables: Sequence[Sequence[int]] | None
    progressive: bool
    max_memory_bytes: int | None


class DecodeOptions(_ReadingOptions, total=False):
    """The keywords of decode() and its kin, for type checkers."""

    format: PixelFormat | None


class EncodeOptions(_WritingOptions, total=False):
    """The keywords of encode() and its kin, for type checkers."""

    metadata: Metadata | None
    attachments: Sequence[Attachment] | None


class ReencodeOptions(_ReadingOptions, _WritingOptions, _StrippingOptions, total=False):
    """The keywords of reencode(), for type checkers."""

    convert_cmyk: bool


class TransformOptions(_StrippingOptions, total=False):
    """The keywords of transform(), for type checkers."""

    gray: bool
    orient: bool
    rotate: int
    flip: Flip | None
    trim: bool
    crop: tuple[int, int, int, int] | None
    optimize: bool
    strict: bool
    limits: Limits | None
    threads: int
    cancellation: Cancellation | None
    progressive: bool
    tables: "AnyFile | None"


class OptimizeOptions(_StrippingOptions, total=False):
    """The keywords of optimize(), for type checkers."""

    progressive: bool | None
    target_ssimulacra2: float | None
    orient: bool
    strict: bool
    limits: Limits | None
    threads: int
    cancellation: Cancellation | None
