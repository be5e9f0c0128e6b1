"""SSIMULACRA 2 in compare, encode and optimize."""
import json
from pathlib import Path
from typing import Any

import samples
from harness import PHOTO, ProgramTest, Word, save

TARGET = "--target-ssimulacra2"


class Scores(ProgramTest):
    def setUp(self) -> None:
        super().setUp()
        self.fine = self.jfif("encode", PHOTO, "-o", "-", "--fit", "180x180", "-q", 97)
        save("a.jpg", self.fine)

    def score(self, original: Word, copy: Word) -> Any:
        return json.loads(self.jfif("compare", original, copy, "--json"))["ssimulacra2"]

    def test_encode_reaches_what_compare_reports(self) -> None:
        self.jfif("encode", "a.jpg", "-o", "out.jpg", TARGET, 75)
        score = self.score("a.jpg", "out.jpg")
        self.assertTrue(75 <= score < 76)
        self.assertIn(f"SSIMULACRA 2   {score:.2f}\n", self.jfif("compare", "a.jpg", "out.jpg").decode())
        self.fails("encode", PHOTO, TARGET, 75, "-q", 80, saying="excludes", status=2)
        self.fails("encode", PHOTO, TARGET, "nan", saying="from 1 to 99", status=2)

    def test_compare_agrees_on_a_turned_picture(self) -> None:
        self.jfif("encode", PHOTO, "-o", "odd.jpg", "--fit", "190x190", "-q", 97)
        odd = Path("odd.jpg").read_bytes()
        for orientation in (3, 6, 8):
            save("turned.jpg", samples.with_segment(odd, 0xE1, b"Exif\0\0" + samples.exif(orientation)))
            report = json.loads(self.jfif("optimize", "turned.jpg", TARGET, 70, "--out-dir", "web", "--force", "--json"))
            self.assertAlmostEqual(self.score("turned.jpg", "web/turned.jpg"), report["ssimulacra2"], 4)

    def test_a_picture_can_be_too_small(self) -> None:
        tiny = save("tiny.ppm", samples.ppm(9, 7, bytes(189)))
        self.assertIsNone(self.score(tiny, tiny))
        self.assertIn(b"under 8 pixels", self.jfif("compare", tiny, tiny))
        self.fails("encode", tiny, TARGET, 75, saying="tiny.ppm: the picture is 9x7")
        self.jfif("encode", "a.jpg", "-o", "icon.jpg", "--fit", 32, TARGET, 75)
        self.assertIn("under 113 pixels", self.messages)

    def test_optimize_loses_only_when_told_where_and_only_once(self) -> None:
        self.fails("optimize", "a.jpg", TARGET, 70, saying="--out-dir", status=2)
        self.jfif("optimize", "a.jpg", TARGET, 70, "--out-dir", ".", status=1)
        self.assertIn("give --force", self.messages)
        foreseen = json.loads(self.jfif("optimize", "a.jpg", TARGET, 70, "--dry-run", "--json"))
        self.jfif("optimize", "a.jpg", TARGET, 70, "--out-dir", "web")
        self.assertRegex(self.messages, r"score of 70\.\d\d\n.*smaller, with loss\n.*1 optimized \(1 with loss\)")
        self.assertEqual(Path("a.jpg").read_bytes(), self.fine)
        self.assertAlmostEqual(foreseen["ssimulacra2"], self.score("a.jpg", "web/a.jpg"), places=5)

        copy = Path("web/a.jpg").read_bytes()
        self.jfif("optimize", "a.jpg", TARGET, 70, "--force")
        again = json.loads(self.jfif("optimize", "a.jpg", TARGET, 30, "--force", "--json"))
        self.assertEqual(Path("a.jpg").read_bytes(), copy)
        self.assertEqual((again["status"], again["notes"][0]["id"]), ("unchanged", "not-re-encoded"))
        self.assertNotIn("ssimulacra2", again)
        self.assertIn("mark of re-encoding", self.dump("a.jpg"))
        self.assertNotIn(b"jfif-lossy", self.encoded(copy))
