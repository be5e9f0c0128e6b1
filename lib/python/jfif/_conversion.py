"""The conversion of a tree of files, apart from who runs it."""
import posixpath
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, NamedTuple

from ._errors import DamageWarning, collect_warnings
from ._trees import Tree, cause_of

JPEG_SUFFIXES = (".jpg", ".jpeg", ".jpe", ".jfif")


class Result(NamedTuple):
    """What became of a file. path is relative to the source, and message has the failure or the warnings."""

    path: str
    status: Literal["written", "skipped", "failed"]
    bytes_before: int | None = None
    bytes_after: int | None = None
    message: str = ""


@dataclass(frozen=True)
class Conversion:
    source: Tree
    destination: Tree
    job: Callable[[bytes], bytes]

    def run(self, names: list[str]) -> list[Result]:
        return [self._convert(name) for name in names]

    def _convert(self, name: str) -> Result:
        size = None
        try:
            data = self.source.read(name)
            size = len(data)
            with collect_warnings() as found:
                result = self.job(data)
            if not isinstance(result, (bytes, bytearray)):
                raise TypeError(f"the job must give bytes, not {type(result).__name__}")
            message = "; ".join(map(str, found))
            if any(isinstance(warning, DamageWarning) or warning.id == "cut-attachment" for warning in found):
                return Result(name, "failed", size, None, message)
            self.destination.write(output_name(name), result)
        except Exception as error:
            return Result(name, "failed", size, None, cause_of(error))
        return Result(name, "written", size, len(result), message)


def output_name(name: str) -> str:
    return name if name.lower().endswith(JPEG_SUFFIXES) else posixpath.splitext(name)[0] + ".jpg"
