from __future__ import annotations

import contextlib
import errno
import io
import os
from collections.abc import Iterator
from types import SimpleNamespace
from typing import TYPE_CHECKING

import numpy as np

from . import _core
from ._calls import call
from ._errors import Error
from ._feeding import read_without_waiting
from ._options import AnyArray, AnyFile, DecodeOptions, EncodeOptions, Writable
from ._records import Contents, Header, PixelFormat, Pixels

if TYPE_CHECKING:
    from typing_extensions import Self, Unpack

_BAND_HEIGHT = 64  # Whole MCUs, at any sampling.


class Reader:
    """Decodes a file row by row, in memory that follows its width. The options are those of decode().

        with jfif.Reader("huge.jpg") as reader:
            print(reader.header.width, reader.header.height)
            for rows in reader:
                ...

    It holds all the coefficients of a progressive or arithmetic-coded file, and all the pixels of a picture that is
    turned, lossless or of 12 bits. Warnings come with the last row, or on closing. One thread at a time may use it.
    """

    header: Header
    rows_left: int

    def __init__(self, data: AnyFile, **options: Unpack[DecodeOptions]) -> None:
        with contextlib.ExitStack() as opened:
            source: object = opened.enter_context(open(data, "rb")) if isinstance(data, (str, os.PathLike)) else data
            if hasattr(source, "read1"):
                source = SimpleNamespace(read=read_without_waiting(source))
            self._reader: _core.Reader | None = call(data, lambda: (_core.Reader(source, options), []))
            self._opened = opened.pop_all()
        self._data = data
        self.header = self._reader.header()
        self.rows_left = self.header.height
        format = options.get("format") or ("gray" if self.header.colour_space == "gray" else "rgb")
        self._row_shape = (self.header.width,) if format == "gray" else (self.header.width, len(format))

    def read(self, count: int) -> Pixels:
        """Gives the next rows: so many, or as many as are left."""
        if count < 0:
            raise Error(f"count must be 0 or more, not {count}")
        rows = np.empty((min(count, self.rows_left), *self._row_shape), np.uint8)
        self.read_into(rows)
        return rows

    def read_into(self, out: AnyArray) -> None:
        """Fills an array with the next rows. It must have the picture's width, and no more rows than are left."""
        reader = self._open_reader()
        self.rows_left = call(self._data, reader.read_into, out)
        if self.rows_left == 0:
            call(self._data, reader.take_warnings)

    def read_contents(self) -> Contents:
        """Reads to the end of the file, past any rows that are left, for all its metadata and attachments."""
        return call(self._data, self._open_reader().read_contents)

    def close(self) -> None:
        """Closes the file only if it was given as a path."""
        reader, self._reader = self._reader, None
        self._opened.close()
        if reader:
            call(self._data, reader.take_warnings)

    def _open_reader(self) -> _core.Reader:
        if not self._reader:
            raise Error("the reader is closed")
        return self._reader

    def __iter__(self) -> Iterator[Pixels]:
        """Gives the rows that are left, in bands."""
        while self.rows_left:
            yield self.read(_BAND_HEIGHT)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


class Writer:
    """Encodes a picture row by row, to the same bytes as encode(), whose options it takes.

        with open("huge.jpg", "wb") as file, jfif.Writer(file, width, height) as writer:
            for rows in bands:
                writer.write(rows)

    It holds only a band of rows, except with optimize, tune or a target. One thread at a time may use it.
    """

    def __init__(self, file: Writable, width: int, height: int, *, format: PixelFormat = "rgb",
                 **options: Unpack[EncodeOptions]) -> None:
        if not hasattr(file, "write"):
            raise TypeError(f"file must be a binary file, not {type(file).__name__}")
        self._file = file
        self._writer: _core.Writer | None = _core.Writer((width, height), format, options)

    def write(self, rows: AnyArray) -> None:
        """Takes the next rows, any number of them."""
        if not self._writer:
            raise Error("the writer is closed, or its file has failed")
        self._send(self._writer.write(rows))

    def close(self) -> None:
        """Completes the picture, and leaves the file open. Raises Error if rows are missing."""
        writer, self._writer = self._writer, None
        if writer:
            self._send(writer.finish())

    def _send(self, data: bytes) -> None:
        writer, self._writer = self._writer, None  # What follows a gap would make a damaged file.
        while data:
            count = self._file.write(data)  # An unbuffered file may take only some.
            if count == 0 or count is None and isinstance(self._file, io.RawIOBase):
                raise BlockingIOError(errno.EAGAIN, "the file takes no more bytes, and Writer needs one that blocks")
            data = data[len(data) if count is None else count:]
        self._writer = writer

    def __enter__(self) -> Self:
        return self

    def __exit__(self, failure: type[BaseException] | None, *_: object) -> None:
        if failure is None:
            self.close()
