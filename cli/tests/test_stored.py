"""Deep samples, planes, abbreviated files and verdicts."""
import json
import struct
import zlib
from pathlib import Path

import samples
from harness import ProgramTest, save

DEEP = samples.lossless_jpeg([(0,), (4095,), (1234,)], 12)
TWO = samples.lossless_jpeg([(1, 1000), (2, 900)], 10)


class Processes(ProgramTest):
    def test_deep_samples_are_written_whole(self) -> None:
        self.assertEqual(self.jfif("decode", "-", "--format", "pgm", input=DEEP),
                         b"P5\n3 1\n4095\n" + struct.pack(">3H", 0, 4095, 1234))
        png = self.jfif("decode", "-", input=DEEP)
        self.assertIn(samples.chunk(b"sBIT", b"\x0c"), png)
        row = zlib.decompressobj().decompress(png[png.index(b"IDAT") + 4:])
        self.assertEqual((png[24], len(row)), (16, 7))
        self.assert_same_picture(png, DEEP)

    def test_what_loses_bits_says_so(self) -> None:
        for words in (("decode", "-", "--format", "bmp"), ("encode", "-")):
            self.jfif(*words, input=DEEP)
            self.assertIn("8 bits", self.messages)
        self.fails("transform", save("deep.jpg", DEEP), "-o", "out.jpg", saying="lossless JPEG")

    def test_unknown_colours_come_as_planes_or_channels(self) -> None:
        self.assertEqual(self.jfif("decode", "-", "--planes", input=TWO),
                         b"".join(b"P5\n2 1\n1023\n" + struct.pack(">2H", *row) for row in ((1, 2), (1000, 900))))
        self.assertTrue(self.jfif("decode", "-", "--format", "pam", input=TWO).endswith(struct.pack(">4H", 1, 1000, 2, 900)))
        self.fails("decode", save("two.jpg", TWO), saying="--planes")

    def test_optimize_names_what_browsers_cannot_open(self) -> None:
        self.jfif("optimize", save("deep.jpg", DEEP))
        self.assertIn("browsers cannot open it", self.messages)
        self.assertEqual(Path("deep.jpg").read_bytes(), DEEP)
        self.jfif("optimize", save("deep.jpg", DEEP[:2] + samples.segment(0xFE, b"text") + DEEP[2:]), "--strip")
        self.assertEqual(self.messages.count("browsers cannot open it"), 1)

    def test_shared_tables(self) -> None:
        for name, quality in (("a", 80), ("b", 30)):
            picture = save(f"{name}.ppm", samples.texture(40, 32))
            self.jfif("encode", picture, "-q", quality, "--tables-to", "tables")
            whole = self.encoded(picture.read_bytes(), "-q", quality)
            self.assertNotIn(b"\xff\xc4", Path(f"{name}.jpg").read_bytes())
            self.assertEqual(self.jfif("transform", f"{name}.jpg", "-o", "-", "--tables-from", "tables"),
                             self.jfif("transform", "-", input=whole))
            self.assertEqual(self.jfif("decode", f"{name}.jpg", "-o", "-", "--tables-from", "tables"),
                             self.jfif("decode", "-", input=whole))
            self.assertIn("valid", self.dump("--check", f"{name}.jpg", "--tables-from", "tables"))
        self.assertEqual(json.loads(self.dump("--json", "a.jpg", "--tables-from", "tables"))["quality"], 80)
        self.jfif("compare", "a.ppm", "a.jpg", "--tables-from", "tables")
        self.fails("transform", "a.jpg", "--tables-from", "tables", "-o", "tables", saying="file of tables")
        self.fails("decode", "a.jpg", saying="may be abbreviated")
        self.fails("decode", "a.jpg", "--tables-from", "a.ppm", saying="a.ppm")
        self.fails("encode", "a.ppm", "-o", "c.jpg", "--tables-to", "b.ppm", saying="b.ppm")

    def test_verdicts(self) -> None:
        jpeg_ls = DEEP.replace(b"\xff\xc3", b"\xff\xf7")
        for verdict, status, file in (("valid", 0, DEEP), ("unchecked", 0, jpeg_ls), ("nonconforming", 1, DEEP[:-2]),
                                      ("damaged", 1, DEEP[:-5] + DEEP[-2:]), ("unreadable", 1, b"text")):
            report = json.loads(self.dump("--check", "--json", "-", input=file, status=status))
            self.assertEqual(report["verdict"], verdict)
        self.assertNotRegex(self.dump("--check", "-", input=jpeg_ls), r"\bvalid\b")
