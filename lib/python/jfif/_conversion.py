"""The conversion of a tree of files, apart from who runs it."""
import posixpath
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from ._errors import DamageWarning, Error, collect_warnings
from ._trees import Entry, Tree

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

    def plan(self, suffixes: Sequence[str]) -> tuple[list[str], list[Result]]:
        """The files that are still to do, and the results of the others."""
        if self.source.holds(self.destination) or self.destination.holds(self.source):
            raise Error("the source and the destination must lie apart, neither within the other")
        for tree in (self.source, self.destination):
            tree.system.invalidate_cache()
            if tree.system.isfile(tree.root):
                raise NotADirectoryError(f"{tree.root!r} is not a folder")
        endings = tuple(suffix.lower() for suffix in ([suffixes] if isinstance(suffixes, str) else suffixes))
        source_of: dict[str, Entry] = {}
        waiting, results = [], []
        for entry in sorted(self.source.walk()):
            if entry.is_folder:
                results.append(Result(entry.name, "failed", message="it is a link to a folder, which is not followed"))
            elif entry.name.lower().endswith(endings):
                output = _output_name(entry.name)
                if source_of.setdefault(output, entry) != entry:
                    raise Error(f"{source_of[output].name!r} and {entry.name!r} would both become {output!r}")
        existing = self.destination.beside(source_of)
        for output, entry in source_of.items():
            if output not in existing:
                waiting.append(entry.name)
            elif existing[output].is_file:
                results.append(Result(entry.name, "skipped", entry.size, existing[output].size))
            else:
                results.append(Result(entry.name, "failed", entry.size, None, "what has its output's name is not a file"))
        return waiting, results

    def finish(self, results: list[Result]) -> list[Result]:
        """Tidies the destination, and believes of the results only what it finds there."""
        existing = self.destination.beside(result.path for result in results)
        self.destination.remove_leftovers(existing)
        lost = "its output is not in the destination, which the client and the workers must share"
        return sorted(Result(result.path, "failed", result.bytes_before, None, lost)
                      if result.status == "written" and _output_name(result.path) not in existing else result
                      for result in results)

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
            if any(isinstance(warning, DamageWarning) for warning in found):
                return Result(name, "failed", size, None, message)
            self.destination.write(_output_name(name), result)
        except Exception as error:
            return Result(name, "failed", size, None, f"{type(error).__name__}: {error}")
        return Result(name, "written", size, len(result), message)


def _output_name(name: str) -> str:
    return name if name.lower().endswith(JPEG_SUFFIXES) else posixpath.splitext(name)[0] + ".jpg"
