"""What is raised, and what is warned of."""
import contextlib
import contextvars
import os
import sys
import warnings
from collections.abc import Iterable, Iterator, Sequence
from types import FrameType


class _Remark(Exception):
    """A sentence about a file."""

    filename: str | None = None
    index: int | None = None

    def __str__(self) -> str:
        places = [] if self.index is None else [f"item {self.index}"]
        if self.filename is not None:
            places.append(self.filename)
        # Names and messages may quote a file, and must not steer a terminal.
        text = ": ".join([*places, super().__str__()])
        return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in text)


class Error(_Remark, ValueError):
    """A file cannot be used, or an argument has a wrong value. Its wording may change, so match on code or id.

    code      "invalid-argument", "not-jpeg", "truncated", "corrupt", "unsupported", "limit-exceeded",
              "unreachable-target", "not-lossless" or "cancelled". Later releases may add some.
    id        A narrower name for the cause, such as "too-many-pixels".
    offset    Where in the file the fault lies, or 0 when it is not about a place.
    filename  The file's name, if it has one.
    index     The item's place in a batch, or None.
    """

    __module__ = "jfif"

    def __init__(self, message: str, code: str = "invalid-argument", id: str | None = None, offset: int = 0) -> None:
        super().__init__(message)
        self.code = code
        self.id = id or code
        self.offset = offset


class JpegWarning(_Remark, UserWarning):
    """A fault in a file that did no harm, and the base of the package's other warnings.

    It has id, offset, filename and index, as Error has.
    """

    __module__ = "jfif"

    def __init__(self, message: str, id: str = "", offset: int = 0, first_lost_row: int = 0, lost_rows: int = 0) -> None:
        super().__init__(message)
        self.id = id
        self.offset = offset
        self.first_lost_row = first_lost_row
        self.lost_rows = lost_rows


class DamageWarning(JpegWarning):
    """Some of the picture is wrong: lost_rows rows from first_lost_row on, as it is stored and at full scale."""

    __module__ = "jfif"


class LossWarning(JpegWarning):
    """The output lacks something that the input had, and nobody asked for that."""

    __module__ = "jfif"


class NoteWarning(JpegWarning):
    """What else an edit had to do, such as erasing the previews of a picture that it cropped."""

    __module__ = "jfif"


_collected: contextvars.ContextVar[list[JpegWarning] | None] = contextvars.ContextVar("jfif.collected", default=None)


@contextlib.contextmanager
def collect_warnings() -> Iterator[list[JpegWarning]]:
    """Gives a list that takes this package's warnings, in place of issuing them.

    Unlike warnings.catch_warnings(), it concerns only the thread or task that it is used in.

        with jfif.collect_warnings() as found:
            pixels = jfif.decode(data)
        is_damaged = any(warning.lost_rows for warning in found)
    """
    found: list[JpegWarning] = []
    token = _collected.set(found)
    try:
        yield found
    finally:
        _collected.reset(token)


def issue(found: Iterable[JpegWarning]) -> None:
    """Warns in the name of the first caller outside the package."""
    if (collected := _collected.get()) is not None:
        collected.extend(found)
        return
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame and os.path.dirname(frame.f_code.co_filename) == os.path.dirname(__file__):
        level, frame = level + 1, frame.f_back
    for warning in found:
        warnings.warn(warning, stacklevel=level)


def unknown_keyword(given: object, known: Sequence[str]) -> TypeError:
    import difflib  # Only mistakes should pay for it.
    hint = "".join(f" Did you mean {name!r}?" for name in difflib.get_close_matches(str(given), known, 1))
    return TypeError(f"unexpected keyword argument {given!r}.{hint} The options are {', '.join(known)}.")
