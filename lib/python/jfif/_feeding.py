"""Decoding bytes as they arrive."""
from __future__ import annotations

import functools
import os
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any

from . import _core
from ._calls import call, label, warn
from ._errors import DamageWarning, Error
from ._options import AnyFile, DecodeOptions
from ._records import Header, Pixels

if TYPE_CHECKING:
    from typing_extensions import Buffer, Unpack

_CHUNK_SIZE = 1 << 16


class StreamDecoder:
    """Decodes a file that arrives in pieces, to the pixels of decode(), whose options it takes.

        stream = jfif.StreamDecoder()
        while not stream.done and (chunk := connection.recv(4096)):
            stream.feed(chunk)
            show(stream.pixels)
        stream.close()

    Warnings come with the call that makes it done. One thread at a time may use it.
    """

    def __init__(self, **options: Unpack[DecodeOptions]) -> None:
        self._stream = _core.StreamDecoder(options)

    def feed(self, chunk: Buffer) -> int:
        """Never blocks. Gives how many bytes it has taken: all, or those up to the picture's EOI."""
        return call(None, self._stream.feed, chunk)

    def close(self) -> None:
        """No more will come, so what is missing is damage. Raises Error if that is the whole picture."""
        call(None, self._stream.close)

    @property
    def header(self) -> Header | None:
        """None until it has arrived."""
        return self._stream.header()

    @property
    def pixels(self) -> Pixels | None:
        """The whole picture, or None before the header. It is a view, which later calls draw into.

        Rows to come are zeros. A progressive file shows what its scans so far have made of it.
        """
        return self._stream.pixels()

    @property
    def rows(self) -> int:
        """How many rows of pixels are final. A progressive file and a turned picture have none before the end."""
        return self._stream.rows()

    @property
    def scans(self) -> int:
        """How many have been read in full."""
        return self._stream.scans()

    @property
    def done(self) -> bool:
        """Whether the picture has ended."""
        return self._stream.done()

    @property
    def size(self) -> int:
        """Once it is done, the picture's length in bytes. After a damaged one, feed() may have taken more."""
        return self._stream.size()


def frames(data: AnyFile, **options: Unpack[DecodeOptions]) -> Iterator[Pixels]:
    """Decodes Motion JPEG, bare or as HTTP multipart, a frame at a time. The options are those of decode().

        for pixels in jfif.frames(urllib.request.urlopen(camera)):
            ...

    A damaged frame gives what could be recovered, and one that cannot be decoded is left out. Both come with a
    DamageWarning whose index is the frame's number. With strict, and if no frame at all decodes, it raises Error.
    A stream of only tables serves the abbreviated frames after it.
    """
    failure = None
    has_decoded = False
    for index, frame in enumerate(_split(data, options)):
        try:
            pixels, found = _core.decode(frame, None, options)
        except Error as error:
            if error.id == "missing-scan" and any(each.rule == "only-tables" for each in _core.check(frame, {})[0]):
                options["tables"] = frame
                continue
            label(error, data, index)
            # Options that have suited other frames fail only on one whose size is damaged.
            if options.get("strict") or error.code == "cancelled" or error.code == "invalid-argument" and not has_decoded:
                raise
            failure = error
            cause = "its start is missing" if error.code == "not-jpeg" else error.args[0]
            warn([DamageWarning(f"the frame is left out: {cause}", error.id, error.offset)], data, index)
            continue
        has_decoded = True
        warn(found, data, index)
        yield pixels
    if failure and not has_decoded:
        raise failure


def _split(data: Any, options: DecodeOptions) -> Iterator[bytes]:
    splitter = _core.FrameSplitter(options)
    has_bytes = has_frames = False
    for chunk in _chunks(data):
        has_bytes = True
        splitter.feed(chunk)
        for frame in iter(splitter.next, b""):
            has_frames = True
            yield frame
    splitter.close()
    last = list(iter(splitter.next, b""))
    if has_bytes and not has_frames and not last:
        error = Error("not Motion JPEG: it holds no JPEG frame", "not-jpeg")
        label(error, data)
        raise error
    yield from last


def _chunks(data: Any) -> Iterator[Buffer]:
    if isinstance(data, (str, os.PathLike)):
        with open(data, "rb") as file:
            yield from _chunks(file)
    elif hasattr(data, "read"):
        yield from iter(functools.partial(read_without_waiting(data), _CHUNK_SIZE), b"")
    else:
        view = memoryview(data).cast("B")
        yield from (view[at:at + _CHUNK_SIZE] for at in range(0, len(view), _CHUNK_SIZE))


def read_without_waiting(file: Any) -> Callable[[int], bytes]:
    """A buffered file's read() waits for all that it is asked for, and its read1() only for something.

    That is used where one class has both, so that a subclass's or a wrapper's own read() is not passed by.
    """
    owner = next((vars(each) for each in type(file).__mro__ if "read" in vars(each)), ())
    read: Callable[[int], bytes] = file.read1 if "read1" in owner else file.read
    return read
