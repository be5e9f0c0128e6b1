"""An archive's audit, and turning it upright in place."""
import csv
import io
import json
import os
import sys
import unittest
from pathlib import Path

import samples
from harness import PHOTO, ProgramTest, contents, save


class Archive(ProgramTest):
    def setUp(self) -> None:
        super().setUp()
        self.photo = self.encoded(samples.texture(64, 48))
        save("old/good.jpg", self.photo)
        save("old/deep/odd.jpg", self.photo[:-2])
        save("old/deep/torn.jpg", self.photo[:-300])
        save("old/empty.jpg", b"")
        save("old/notes.txt", b"words")

    def table(self, *words: str, status: int = 1) -> dict[str, dict[str, str]]:
        return {row["file"]: row for row in csv.DictReader(io.StringIO(self.dump("--csv", *words, status=status)))}

    @unittest.skipUnless(sys.platform == "linux", "only Linux can read a file unnoticed")
    def test_an_audit_keeps_access_times(self) -> None:
        paths = [Path("old/good.jpg"), Path("old/notes.txt"), save("old/unnamed", self.photo)]
        for path in paths:
            os.utime(path, (1000, 2000))
        self.dump("old", status=1)
        self.assertEqual([path.stat().st_atime for path in paths], [1000] * 3)

    def test_each_file_gets_one_verdict(self) -> None:
        expected = [("old/deep/odd.jpg", "nonconforming"), ("old/deep/torn.jpg", "damaged"),
                    ("old/empty.jpg", "unreadable"), ("old/good.jpg", "valid")]
        lines = self.dump("old", status=1).splitlines()
        self.assertEqual([(line.split()[1].rstrip(":"), line.split()[0]) for line in lines], expected)
        self.assertRegex(self.messages, "^4 files: 1 valid, 1 nonconforming, 1 damaged, 1 unreadable, .* 1 other file\n$")
        self.assertEqual(self.dump("old", "--quiet", status=1).splitlines(), lines[1:3])
        rows = self.table("old", "--fingerprint")
        self.assertEqual([(name, row["verdict"]) for name, row in rows.items()], expected)
        objects = list(map(json.loads, self.dump("old", "--json", "--fingerprint", status=1).splitlines()))
        self.assertEqual([(each["file"], each["verdict"], each.get("fingerprint", "")) for each in objects],
                         [(name, row["verdict"], row["fingerprint"]) for name, row in rows.items()])
        self.assertEqual([len(row["fingerprint"]) for row in rows.values()], [64, 0, 0, 64])

    def test_only_check_fails_on_a_broken_rule(self) -> None:
        harmless = ("old", "--exclude", "torn*", "--exclude", "empty.jpg", "--quiet")
        self.assertEqual((self.dump(*harmless), self.messages), ("", ""))
        self.dump(*harmless, "--check", status=1)
        self.assertIn("1 nonconforming", self.messages)

    def test_names_stay_text(self) -> None:
        names = {"=1+2.jpg": "'=1+2.jpg", " @a.jpg": "' @a.jpg", "1-2": "'1-2", 'a,"b".jpg': 'a,"b".jpg',
                 "a\n=b.jpg": "a\\n=b.jpg"}
        self.assertEqual(list(self.table(*(str(save(name, self.photo)) for name in names), status=0)), list(names.values()))

    def test_turning_in_place(self) -> None:
        def turned(picture: bytes) -> bytes:
            return samples.with_segment(picture, 0xE1, b"Exif\0\0" + samples.exif(6))

        sideways = save("old/sideways.jpg", turned(self.photo))
        ragged = turned(self.encoded(samples.texture(64, 44)))
        save("old/ragged.jpg", ragged)
        os.utime(sideways, (1000, 1000))
        before = self.table("old", "--fingerprint")
        self.jfif("optimize", "old", "--auto-orient", "--progressive", "--quiet", status=1)
        self.assertIn("old/ragged.jpg: note: it is not turned upright, as the turn would move partial", self.messages)
        self.assertIn("(1 turned)", self.messages)
        after = self.table("old", "--fingerprint")
        self.assertEqual([name for name in before if before[name]["fingerprint"] != after[name]["fingerprint"]],
                         [str(sideways)])
        self.assertEqual((sideways.stat().st_mtime, Path("old/ragged.jpg").read_bytes()), (1000, ragged))
        self.assertEqual(self.survey(sideways.read_bytes())["width"], 48)
        done = contents()
        self.jfif("optimize", "old", "--auto-orient", "--progressive", status=1)
        self.assertEqual(contents(), done)

    def test_a_quiet_run_tells_of_loss(self) -> None:
        self.jfif("encode", PHOTO, "-q", 98, "--fit", 200, "-o", "a.jpg")
        self.jfif("optimize", "a.jpg", "--target-ssimulacra2", 60, "--force", "--quiet")
        self.assertIn("a.jpg: note: re-encoded with loss", self.messages)
