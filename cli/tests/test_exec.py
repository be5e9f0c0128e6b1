"""jfif exec. conformance/libjpeg judges what runs under it."""
import os
import shutil
import struct
import sys
import unittest
from pathlib import Path

from harness import BIN, IS_SANITIZED, ProgramTest, save

FOLDER = (BIN / "../lib/jfif").resolve()


def program(header_types: list[int], rest: bytes = b"") -> Path:
    """The headers of a 64-bit ELF file, which may not be run."""
    header = b"\x7fELF\2\1\1" + bytes(25) + struct.pack("<Q14xHH6x", 64, 56, len(header_types))
    return save("program", header + b"".join(struct.pack("<I52x", each) for each in header_types) + rest).resolve()


@unittest.skipIf(IS_SANITIZED or not FOLDER.exists(), "this build has no drop-in that any program can load")
class Exec(ProgramTest):
    def test_the_command_gets_its_words_as_they_are(self) -> None:
        words = ["--help", "--", "", "[a,b]", "encode", "--tune", "a b"]
        for dashes in (["--"], []):
            self.assertEqual(self.jfif("exec", *dashes, "printf", "%s|", *words).decode(), "|".join(words) + "|")
            self.assertEqual(self.messages, "")

    def test_the_environment(self) -> None:
        libraries = f"{FOLDER}/libjpeg.so.62:{FOLDER}/libjpeg.so.8"
        show = ["sh", "-c", 'echo "$LD_PRELOAD,$JFIF_TUNE"']
        self.assertEqual(self.jfif("exec", *show).decode(), f"{libraries},\n")
        self.assertEqual(self.jfif("exec", "--tune", "psnr", *show, env={**os.environ, "LD_PRELOAD": "libm.so.6"}).decode(),
                         f"libm.so.6:{libraries},psnr\n")

    def test_the_status_and_the_signals_are_the_commands(self) -> None:
        self.jfif("exec", "sh", "-c", "exit 7", status=7)
        self.jfif("exec", "sh", "-c", "kill -PIPE $$", status=-13)
        self.jfif("exec", "sh", "-c", "kill -PIPE $$", restore_signals=False)  # Python ignores it.
        self.fails("exec", "--", "no-such-program", saying="no-such-program: No such file", status=127)
        self.fails("exec", "--", save("data", b"").resolve(), saying="Permission denied", status=126)

    def test_wrong_usage(self) -> None:
        self.fails("exec", saying="the command to run is missing", status=2)
        self.fails("exec", "--tune", "true", saying="psnr", status=2)
        self.fails("exec", "--tuen", "--", "true", saying="did you mean --tune", status=2)

    @unittest.skipUnless(sys.maxsize > 2 ** 32 and sys.byteorder == "little", "the files are for a 64-bit machine")
    def test_it_says_what_it_cannot_reach(self) -> None:
        load, interpreter = 1, 3
        across_two_reads = bytes((256 << 10) - 64 - 2 * 56 - 3) + b"JPEGMEM Bogus"
        for headers, rest, cause in (([load], b"", "it is linked statically"),
                                     ([load, interpreter], across_two_reads, "libjpeg linked into it")):
            self.jfif("exec", program(headers, rest), status=126)
            self.assertIn(cause, self.messages.splitlines()[0])
        self.jfif("exec", program([load, interpreter], b"JPEGMEM"), status=126)
        self.assertNotIn("keeps its own", self.messages)
        self.jfif("exec", BIN / "jfif", "--version")
        self.assertEqual(self.messages, "")

    def test_a_broken_installation(self) -> None:
        for prefix, saying in (("alone", "libjpeg.so.62: it is missing"), ("a b", "with a space")):
            Path(prefix, "bin").mkdir(parents=True)
            copy = Path(shutil.copy(BIN / "jfif", Path(prefix, "bin"))).resolve()
            self.run_program(str(copy), "exec", "true", status=1, env={"LD_LIBRARY_PATH": str(FOLDER.parent)})
            self.assertIn(saying, self.messages)
