"""Runs the programs in a scratch folder."""
import json
import os
import pty
import subprocess
import tempfile
import unittest
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
BIN = Path(os.environ.get("JFIF_BIN", ROOT / "build/release/bin"))
CORPUS = Path(os.environ.get("JFIF_CORPUS", ROOT.parent / "shared/corpus"))
PHOTO = ROOT / "testdata/coffee.png"
IS_SANITIZED = "-fsanitize" in os.environ.get("JFIF_FLAGS", "")

Word = str | Path | int


class ProgramTest(unittest.TestCase):
    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(folder.name)
        self.messages = ""

    def run_program(self, program: str, *words: Word, status: int = 0, **options: Any) -> bytes:
        """Returns standard output, and leaves standard error in self.messages."""
        options.setdefault("stdout", subprocess.PIPE)
        result = subprocess.run([BIN / program, *map(str, words)], stderr=subprocess.PIPE, timeout=120, **options)
        self.messages = result.stderr.decode()
        self.assertEqual(result.returncode, status, self.messages)
        self.assertNotIn("Sanitizer", self.messages)
        return bytes(result.stdout or b"")

    def jfif(self, *words: Word, status: int = 0, **options: Any) -> bytes:
        return self.run_program("jfif", *words, status=status, **options)

    def dump(self, *words: Word, status: int = 0, **options: Any) -> str:
        return self.run_program("jfif-dump", *words, status=status, **options).decode()

    def survey(self, file: bytes) -> Any:
        return json.loads(self.dump("--json", "-", input=file))

    def encoded(self, picture: bytes, *words: Word) -> bytes:
        return self.jfif("encode", "-", *words, input=picture)

    def fails(self, *words: Word, saying: str, status: int = 1, **options: Any) -> None:
        """The command must give one sentence, and leave the folder as it was."""
        before = contents()
        self.jfif(*words, status=status, **options)
        self.assertIn(saying, self.messages)
        self.assertEqual(self.messages.count("\n"), 1, self.messages)
        self.assertEqual(contents(), before)

    def assert_same_picture(self, a: bytes, b: bytes, *words: Word) -> None:
        report = json.loads(self.jfif("compare", save("a", a), save("b", b), "--json", *words))
        self.assertEqual(report["max_error"], 0)


def save(name: str, content: bytes) -> Path:
    path = Path(name)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)
    return path


def contents(folder: str = ".") -> dict[str, bytes]:
    return {str(path.relative_to(folder)): path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


def on_terminal(command: list[Word], **environment: str) -> bytes:
    """What the command writes when both its outputs are a terminal."""
    ours, theirs = pty.openpty()
    variables = {**os.environ, "TERM": "xterm", "NO_COLOR": "", **environment}
    output = b""
    with subprocess.Popen(list(map(str, command)), stdout=theirs, stderr=theirs, env=variables):
        os.close(theirs)
        try:
            while chunk := os.read(ours, 65536):
                output += chunk
        except OSError:  # How Linux says that the other side has closed.
            pass
    os.close(ours)
    return output
