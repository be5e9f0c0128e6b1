"""The conversion of a tree of files, apart from who runs it."""
from __future__ import annotations

import contextlib
import os
import posixpath
import re
import uuid
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import fsspec
from fsspec.implementations.local import LocalFileSystem

from ._editing import transform
from ._errors import DamageWarning, Error, LossWarning, NoteWarning, collect_warnings, issue

JPEG_SUFFIXES = (".jpg", ".jpeg", ".jpe", ".jfif")

_TEMPORARY_NAME = re.compile(r"\.jfif-[0-9a-f]{32}\.part")


class Result(NamedTuple):
    """What became of a file. path is relative to the source, and message has the failure or the warnings."""

    path: str
    status: Literal["written", "skipped", "failed"]
    bytes_before: int | None = None
    bytes_after: int | None = None
    message: str = ""


def optimized(data: bytes) -> bytes:
    """The file with Huffman tables of its own, or as it is if that would not be smaller or would lose something."""
    with collect_warnings() as found:
        result = transform(data, optimize=True)
    if len(result) >= len(data) or any(isinstance(warning, LossWarning) for warning in found):
        result, found = data, [warning for warning in found if not isinstance(warning, (LossWarning, NoteWarning))]
    issue(found)
    return result


@dataclass(frozen=True)
class Tree:
    """A folder. It keeps to those calls of fsspec that do not take a name such as "a[1].jpg" for a pattern."""

    system: fsspec.AbstractFileSystem
    root: str

    @staticmethod
    def at(url: str | os.PathLike[str], storage_options: dict[str, Any] | None) -> Tree:
        system, root = fsspec.core.url_to_fs(os.fspath(url), **storage_options or {})
        return Tree(system, os.path.realpath(root) if isinstance(system, LocalFileSystem) else root.rstrip("/"))

    def holds(self, other: Tree) -> bool:
        return self.system == other.system and self._path("") == other._path("")[:len(self._path(""))]

    def files(self, folder: str = "") -> Iterator[tuple[str, int]]:
        """The name and the size of each. It does not follow links to folders, and raises if it cannot list one."""
        path = self._path(folder).rstrip("/") or "/"
        for entry in self.system.ls(path, detail=True):
            if entry["name"].rstrip("/") == path:
                continue
            name = posixpath.join(folder, posixpath.basename(entry["name"].rstrip("/")))
            if entry["type"] == "directory":
                yield from () if entry.get("islink") else self.files(name)
            elif entry["type"] == "file" or entry.get("islink"):
                yield name, entry["size"]

    def files_if_any(self) -> dict[str, int]:
        return dict(self.files()) if self.system.exists(self.root) else {}

    def read(self, name: str) -> bytes:
        with self.system.open(self._path(name), "rb") as file:
            return bytes(file.read())

    def write(self, name: str, data: bytes) -> None:
        path = self._path(name)
        self.system.makedirs(posixpath.dirname(path), exist_ok=True)
        if type(self.system).mv is fsspec.AbstractFileSystem.mv:
            # A store without a rename of its own shows an object only when its upload is complete.
            self.system.pipe_file(path, data)
            return
        temporary = posixpath.join(posixpath.dirname(path), f".jfif-{uuid.uuid4().hex}.part")
        try:
            with self.system.open(temporary, "wb") as file:
                file.write(data)
                if isinstance(self.system, LocalFileSystem):
                    file.flush()
                    os.fsync(file.fileno())
            self.system.mv(temporary, path)
        except BaseException:
            with contextlib.suppress(OSError):
                self.system.rm_file(temporary)
            raise

    def remove_leftovers(self) -> None:
        """Those of workers that were killed while they wrote."""
        for name in self.files_if_any():
            if _TEMPORARY_NAME.fullmatch(posixpath.basename(name)):
                self.system.rm_file(self._path(name))

    def _path(self, name: str) -> str:
        return f"{self.root.rstrip('/')}/{name}"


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
        existing = self.destination.files_if_any()
        source_of: dict[str, str] = {}
        waiting, results = [], []
        for name, size in sorted(self.source.files()):
            if not name.lower().endswith(endings):
                continue
            output = _output_name(name)
            if source_of.setdefault(output, name) != name:
                raise Error(f"{source_of[output]!r} and {name!r} would both become {output!r}")
            if output in existing:
                results.append(Result(name, "skipped", size, existing[output]))
            else:
                waiting.append(name)
        return waiting, results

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
