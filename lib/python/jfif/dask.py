"""Work on many files, over a Dask cluster. It needs the extra "dask". Paths are local, or any URL that fsspec opens."""
from __future__ import annotations

import collections
import functools
import itertools
import os
import sys
import uuid
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, cast

import numpy as np

try:
    import dask.array
    import distributed
    from dask.delayed import delayed
except ModuleNotFoundError as missing:
    raise ModuleNotFoundError(f"jfif.dask needs {missing.name}: pip install 'dask[array,distributed]'") from missing

from . import _core
from ._calls import call, items_of
from ._conversion import JPEG_SUFFIXES, Conversion, Result
from ._editing import optimize
from ._errors import DamageWarning, Error, collect_warnings, issue
from ._options import DecodeOptions
from ._planning import confirm, doubted, plan
from ._records import Pixels
from ._stores import Store, content_of, locate
from ._trees import Tree, cause_of

if TYPE_CHECKING:
    from typing_extensions import Unpack

__all__ = ["Result", "convert_tree", "read_array"]

Path = str | os.PathLike[str]
Progress = Callable[[int, int], object]
_Place = tuple[Store, str]

# A task costs the scheduler about as much as a small file costs a worker.
_MOST_FILES_IN_TASK = 16
_TASKS_FOR_EACH_THREAD = 4


def convert_tree(source: Path, destination: Path, client: distributed.Client | None = None, *,
                 job: Callable[[bytes], bytes] | None = None, suffixes: Sequence[str] = JPEG_SUFFIXES,
                 progress: Progress | bool = True, storage_options: dict[str, Any] | None = None) -> list[Result]:
    """Puts each JPEG file under source through a job, and writes the result in the same place under destination.

        results = convert_tree("photos", "smaller", client)
        results = convert_tree("s3://in/", "s3://out/", client, job=functools.partial(jfif.reencode, fit=(1600, 1600)))

    client    A distributed.Client. The default is the current one.
    job       Takes a file's bytes and gives the new ones. The default optimizes without loss, and never makes a file larger.
    suffixes  Of the files to take, in any case. An output whose suffix is not JPEG's gets ".jpg" in its place.
    progress  A function of the files done and their total. True counts on standard error, if that is a terminal.

    An output appears whole or not at all, and one that exists is skipped, so a second run continues the first. A file
    that is damaged or unreadable, whose job raises, or whose output's name is another's too, fails alone. It returns a
    Result for each file, in the order of their names, and pandas.DataFrame(results) makes a table of them. It makes
    folders, but never a bucket.
    """
    client = client or distributed.default_client()
    origin, target = locate(source, storage_options), locate(destination, storage_options)
    if target[0].is_in_archive:
        raise Error("the destination must not be in an archive, which only one task at a time could write to")
    with Tree.open(*origin) as inputs, Tree.open(*target) as outputs:
        waiting, results = plan(inputs, outputs, suffixes)
    total = len(waiting) + len(results)
    report = progress if callable(progress) else _count_on_terminal if progress else lambda done, total: None
    report(len(results), total)
    for some in _on_workers(client, functools.partial(_convert, origin, target, job or optimize), waiting):
        results += some
        report(len(results), total)
    try:
        with Tree.open(*target) as outputs:
            return sorted(confirm(outputs, results))
    except OSError as error:
        return sorted(doubted(result, f"its output cannot be confirmed: {cause_of(error)}") for result in results)


def _convert(origin: _Place, target: _Place, job: Callable[[bytes], bytes], names: list[str]) -> list[Result]:
    with Tree.open(*origin) as inputs, Tree.open(*target) as outputs:
        return Conversion(inputs, outputs, job).run(names)


def _on_workers(client: distributed.Client, convert: Callable[[list[str]], list[Result]],
                names: list[str]) -> Iterator[list[Result]]:
    """Keeps only a few tasks ahead of the workers, so that the scheduler's memory does not grow with the tree."""
    def room() -> int:
        return _TASKS_FOR_EACH_THREAD * max(1, int(sum(client.nthreads().values())))

    most = room()
    size = min(max(1, len(names) // most), _MOST_FILES_IN_TASK)
    waiting = collections.deque(names[start:start + size] for start in range(0, len(names), size))
    running: dict[distributed.Future[list[Result]], list[str]] = {}
    suspects: list[str] = []
    finished = distributed.as_completed(loop=client.loop)
    is_on_trial = False
    try:
        for count in itertools.count(1):
            # A death counts against every task that the worker had, so a suspect is tried again with none beside it.
            if suspects and not waiting and not running:
                waiting.append([suspects.pop()])
                is_on_trial = True
            while waiting and len(running) < most:
                task = client.submit(convert, waiting[0], key=f"jfif-convert-{uuid.uuid4().hex}")
                running[task] = waiting.popleft()
                finished.add(task)
            if not running:
                return
            task = next(finished)
            some = running.pop(task)
            try:
                yield task.result()
            except distributed.KilledWorker:
                if len(some) > 1:
                    waiting.extend([name] for name in some)  # To find the one that is to blame.
                elif not is_on_trial:
                    suspects += some
                else:
                    yield [Result(some[0], "failed", message="each worker that took it has died")]
            except Exception as error:  # The worker could not open a store or load the job, or the task was cancelled.
                yield [Result(name, "failed", message=cause_of(error)) for name in some]
            if count % most == 0:
                most = room()  # Workers come and go.
    finally:
        if running:
            client.cancel(list(running))


def _count_on_terminal(done: int, total: int) -> None:
    if sys.stderr and sys.stderr.isatty():
        print(f"\r{done} of {total} files", end="\n" if done == total else "", file=sys.stderr, flush=True)


def read_array(files: Iterable[Path], *, chunk: int = 32, storage_options: dict[str, Any] | None = None,
               **options: Unpack[DecodeOptions]) -> dask.array.Array:
    """Gives a lazy array of (files, height, width, channels), with so many files in each chunk.

    The options are those of jfif.decode(), but the format is "rgb" unless one is given. All pictures must come out in
    one size. Without the option size, that is read from the first file. A worker's warning would not reach the
    caller, so a damaged file raises Error unless you pass strict=False.
    """
    places = [locate(file, storage_options) for file in items_of(files, "files")]
    if not places or chunk < 1:
        raise ValueError("there must be at least one file, and at least one in a chunk")
    options["format"] = format = options.get("format") or "rgb"
    _core.check_decode_options(options)
    if (size := options.get("size")) is None:
        store, path = places[0]
        with store.open() as system:
            header = call(path, _core.read_header, content_of(system, path), options)
        size = header.width, header.height
    shape = (size[1], size[0]) if format == "gray" else (size[1], size[0], len(format))
    groups = [places[start:start + chunk] for start in range(0, len(places), chunk)]
    chunks = [dask.array.from_delayed(delayed(_read_chunk)(group, shape, options), (len(group), *shape), np.uint8)
              for group in groups]
    return cast(dask.array.Array, dask.array.concatenate(chunks))


def _read_chunk(places: list[_Place], shape: tuple[int, ...], options: DecodeOptions) -> Pixels:
    """Opens each store once, and one at a time."""
    pixels = np.empty((len(places), *shape), np.uint8)
    stores = [store for store, _ in places]
    for index, store in enumerate(stores):
        if stores.index(store) == index:
            with store.open() as system:
                for (other, path), out in zip(places, pixels):
                    if other == store:
                        _decode(path, content_of(system, path), out, options)
    return pixels


def _decode(path: str, data: bytes, out: Pixels, options: DecodeOptions) -> None:
    with collect_warnings() as found:
        call(path, _core.decode, data, out, options)
    for warning in found:
        if isinstance(warning, DamageWarning) and "strict" not in options:
            error = Error(warning.args[0], "corrupt", warning.id, warning.offset)
            error.filename = path
            raise error
    issue(found)
