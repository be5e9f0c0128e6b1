"""Where a file lies, as plain data that any thread or process can open for itself."""
from __future__ import annotations

import contextlib
import os
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import fsspec
from fsspec.archive import AbstractArchiveFileSystem
from fsspec.implementations.cached import CachingFileSystem


@dataclass(frozen=True)
class Store:
    """How to open a file system. An archive or a wrapper has an inner store, and the path that it stands for there."""

    protocol: str
    options: dict[str, Any] = field(default_factory=dict, repr=False)  # They may hold a password.
    inner: Store | None = None
    inner_path: str = ""

    @property
    def is_in_archive(self) -> bool:
        return issubclass(self._kind, AbstractArchiveFileSystem) or self.inner is not None and self.inner.is_in_archive

    @contextlib.contextmanager
    def open(self) -> Iterator[fsspec.AbstractFileSystem]:
        """Gives a file system for the calling thread, and closes it."""
        with naming(self.inner_path or f"{self.protocol}://{self.options.get('host', '')}"):
            system = self._kind(**self._arguments())
        try:
            yield system
        finally:
            self._close(system)

    @property
    def _kind(self) -> Any:
        return fsspec.get_filesystem_class(self.protocol)

    @property
    def _is_shared(self) -> bool:
        """An asynchronous one, such as S3's, is made for all threads to share, and is slow to start."""
        return bool(self._kind.async_impl and self._kind.cachable and not self.inner)

    def _arguments(self) -> dict[str, Any]:
        # An instance in fsspec's cache may be in another's hands, or have lost its connection, and is not ours to close.
        arguments = dict(self.options) if self._is_shared else {**self.options, "skip_instance_cache": True}
        if self.inner:
            arguments.update(fo=self.inner_path, target_protocol=self.inner.protocol,
                             target_options=self.inner._arguments())
        return arguments

    def _close(self, system: fsspec.AbstractFileSystem) -> None:
        """fsspec has no call for this. An archive keeps its file in "of", and SFTP and FTP their connections."""
        if self._is_shared:
            return
        parts = object.__getattribute__(system, "__dict__")  # A cache passes even vars() on to what it wraps.
        # Elsewhere, "client" and "of" may be the caller's.
        names = ["client", "ftp"] if "ftp" in parts else ["of"] if self.inner else []
        with contextlib.ExitStack() as stack:
            if self.inner and (inner := parts["of"].fs if "of" in parts else parts.get("fs")):
                stack.callback(self.inner._close, inner)
            for part in (*map(parts.get, names), system):
                if hasattr(type(part), "close"):
                    stack.callback(_close_quietly, part)


def _close_quietly(part: Any) -> None:
    # The work is done, and a connection that has broken since must not undo it.
    with contextlib.suppress(OSError, EOFError):
        part.close()


def locate(url: str | os.PathLike[str], storage_options: dict[str, Any] | None) -> tuple[Store, str]:
    """The store and the path in it. It opens nothing, and the files of one server or archive get equal stores."""
    if "://" not in (url := os.fspath(url)):
        return Store("file"), os.path.abspath(os.path.expanduser(url))  # fsspec would split "a::b.jpg".
    # This is the half of url_to_fs() that only parses. It writes to the options of each protocol.
    own = {key: dict(value) if isinstance(value, dict) else value for key, value in (storage_options or {}).items()}
    *outer, (path, protocol, options) = fsspec.core._un_chain(url, own)
    store = Store(protocol, options)
    for outer_path, protocol, options in reversed(outer):
        is_cache = issubclass(fsspec.get_filesystem_class(protocol), CachingFileSystem)
        store, path = Store(protocol, options, store, "" if is_cache else path), outer_path
    return store, path


def content_of(system: fsspec.AbstractFileSystem, path: str) -> bytes:
    with naming(path):
        return bytes(system.cat_file(path))  # On memory://, open() gives every reader the same position.


@contextlib.contextmanager
def naming(name: str) -> Iterator[None]:
    """Turns whatever a store's library raises into an OSError that has the name, as many of theirs do not."""
    try:
        yield
    except Exception as error:
        if isinstance(error, OSError) and error.errno:
            raise OSError(error.errno, error.strerror, name) from error
        kind = next((kind for kind in (FileNotFoundError, PermissionError) if isinstance(error, kind)), OSError)
        cause = type(error).__name__ if str(error) in ("", name) else error  # Some say nothing but the name.
        raise kind(f"{name}: {cause}") from error
