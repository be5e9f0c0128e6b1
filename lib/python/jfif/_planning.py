"""What the client does before and after a conversion, so that each file has one Result."""
import collections
import posixpath
from collections.abc import Iterable, Sequence
from pathlib import PurePosixPath

from ._conversion import Result, output_name
from ._errors import Error
from ._trees import Entry, Tree, cause_of


def plan(source: Tree, destination: Tree, suffixes: Sequence[str]) -> tuple[list[str], list[Result]]:
    """The files that are still to do, and the results of the others."""
    if source.holds(destination) or destination.holds(source):
        raise Error("the source and the destination must lie apart, neither within the other")
    for tree in (source, destination):
        tree.system.invalidate_cache()
        if tree.system.isfile(tree.root):
            raise NotADirectoryError(f"{tree.root!r} is not a folder")
    destination.require_bucket()
    endings = tuple(suffix.lower() for suffix in ([suffixes] if isinstance(suffixes, str) else suffixes))
    sources_of: dict[str, list[Entry]] = collections.defaultdict(list)
    waiting, results = [], []
    for entry in sorted(source.walk()):
        if entry.is_folder or entry.name.lower().endswith(endings):
            if entry.fault:
                results.append(Result(entry.name, "failed", message=entry.fault))
            else:
                sources_of[_output_of(entry.name)].append(entry)
    folders = {str(folder) for output in sources_of for folder in PurePosixPath(output).parents}
    existing, unlisted = _survey(destination, sources_of)
    for output, entries in sources_of.items():
        if len(entries) > 1:
            fault = f"{entries[0].name!r} and {entries[1].name!r} would both become {output!r}"
        elif output in folders:
            fault = f"it would become {output!r}, which is the folder of other outputs"
        elif output in existing and not existing[output].is_file:
            fault = "what has its output's name is not a file"
        else:
            fault = unlisted.get(posixpath.dirname(output), "")
        if fault:
            results += [Result(entry.name, "failed", entry.size, None, fault) for entry in entries]
        elif output in existing:
            results.append(Result(entries[0].name, "skipped", entries[0].size, existing[output].size))
        else:
            waiting.append(entries[0].name)
    return waiting, results


def confirm(destination: Tree, results: list[Result]) -> list[Result]:
    """Tidies the destination, and believes of the results only what it finds there."""
    outputs = [_output_of(result.path) for result in results]
    existing, unlisted = _survey(destination, (output for output in outputs if not output.startswith(("/", "../"))))
    destination.remove_leftovers(existing)
    lost = "its output is not in the destination, which the client and the workers must share"
    return [result if output in existing else doubted(result, unlisted.get(posixpath.dirname(output), lost))
            for result, output in zip(results, outputs)]


def doubted(result: Result, message: str) -> Result:
    return Result(result.path, "failed", result.bytes_before, None, message) if result.status == "written" else result


def _survey(destination: Tree, outputs: Iterable[str]) -> tuple[dict[str, Entry], dict[str, str]]:
    """What is in the outputs' folders, and the fault of each folder that cannot be listed."""
    existing, unlisted = {}, {}
    for folder, output in {posixpath.dirname(output): output for output in outputs}.items():
        try:
            existing.update(destination.beside([output]))
        except Exception as error:
            unlisted[folder] = f"its output's folder cannot be listed: {cause_of(error)}"
    return existing, unlisted


def _output_of(name: str) -> str:
    return posixpath.normpath(output_name(name))
