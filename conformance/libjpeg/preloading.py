"""Runs programs with and without the drop-in."""
import os
import re
import subprocess
from collections.abc import Sequence
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BIN = Path(os.environ.get("JFIF_BIN", ROOT / "build/release/bin"))

Words = Sequence[str | Path]


def on_ours(command: Words, *flags: str) -> Words:
    return [BIN / "jfif", "exec", *flags, "--", *command]


def run(command: Words, **variables: str) -> subprocess.CompletedProcess[bytes]:
    return subprocess.run(command, capture_output=True, timeout=300, env={**os.environ, **variables})


def require_ours_is_loaded(command: Words, soname: str = "libjpeg.so.62", **variables: str) -> None:
    """By the loader's own account, every call that makes a struct must go to the drop-in."""
    account = run(on_ours(command), LD_DEBUG="bindings", **variables).stderr.decode(errors="replace")
    bindings = re.findall(r"binding file (\S+) .* to (\S+) .*symbol `jpeg_Create", account)
    libraries = {Path(library) for client, library in bindings if client != library}
    if libraries != {(BIN / "../lib/jfif" / soname).resolve()}:
        raise SystemExit(f"{command[0]} calls {libraries or 'no libjpeg'}, and not the drop-in")
