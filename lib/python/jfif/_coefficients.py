"""A file's blocks and tables."""
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._calls import call
from ._cancellation import Cancellation
from ._errors import Error
from ._options import AnyFile
from ._records import Abbreviated, Coefficients, Limits


def read_coefficients(data: AnyFile, *, tables: "AnyFile | None" = None, strict: bool = False, limits: Limits | None = None,
                      threads: int = 1, cancellation: Cancellation | None = None) -> Coefficients:
    """Gives the quantized DCT coefficients of any file but a lossless one. The options are as in decode().

        found = jfif.read_coefficients("photo.jpg")
        luma = found.blocks[0] * found.tables[0]        # dequantized: (rows, columns, 8, 8)
    """
    options = {"tables": tables, "strict": strict, "limits": limits, "threads": threads, "cancellation": cancellation}
    return call(data, _core.read_coefficients, data, options)


def write_coefficients(coefficients: Coefficients, *, optimize: bool = False, progressive: bool = False,
                       restart_interval: int = 0, threads: int = 1, cancellation: Cancellation | None = None) -> bytes:
    """Writes 8-bit coefficients as a JPEG file, with their contents. The options are as in encode().

    DC must be -1024 to 1023, and AC -1023 to 1023. If you have changed the picture, adapt() the contents.
    """
    if not isinstance(coefficients, Coefficients):
        raise TypeError(f"coefficients must be a jfif.Coefficients, not {type(coefficients).__name__}")
    blocks = tuple(_whole_numbers(each, np.int16, "blocks", "(rows, columns, 8, 8)") for each in coefficients.blocks)
    tables = tuple(_whole_numbers(each, np.uint16, "tables", "(8, 8)").ravel().tolist() for each in coefficients.tables)
    if len(tables) != len(blocks):
        raise Error(f"tables must have an entry for each of the {len(blocks)} components, not {len(tables)}")
    options = {"optimize": optimize, "progressive": progressive, "restart_interval": restart_interval, "threads": threads,
               "cancellation": cancellation}
    return call(None, _core.write_coefficients, coefficients, blocks, tables, options)


def abbreviate(data: AnyFile, *, shared: "AnyFile | None" = None) -> Abbreviated:
    """Takes a file's quantization and Huffman tables out of it, as TIFF wants them. decode() takes them as tables.

        tables, first = jfif.abbreviate(jfif.encode(tiles[0]))
        second = jfif.abbreviate(jfif.encode(tiles[1]), shared=tables).picture

    With shared, only the tables go that are the same there.
    """
    return call(data, _core.abbreviate, data, {"tables": shared})


def _whole_numbers(given: ArrayLike, dtype: Any, name: str, shape: str) -> NDArray[Any]:
    array = np.asarray(given)
    if array.ndim != shape.count(",") + 1 or array.shape[-2:] != (8, 8):
        raise Error(f"the shape of each of {name} must be {shape}, not {array.shape}")
    if array.dtype.kind not in "iu":
        raise TypeError(f"each of {name} must be an array of integers, not of {array.dtype}")
    converted: NDArray[Any] = np.ascontiguousarray(array, dtype)
    if converted.dtype != array.dtype and not np.array_equal(converted, array):
        raise Error(f"one of {name} has a value that does not fit {converted.dtype}")
    return converted
