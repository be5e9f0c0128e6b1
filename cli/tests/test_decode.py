"""jfif decode and jfif transform."""
import json
import os
from pathlib import Path

import samples
from harness import PHOTO, ProgramTest, save


def pixels_of(ppm: bytes) -> list[list[bytes]]:
    _, size, _, data = ppm.split(b"\n", 3)
    width, height = map(int, size.split())
    return [[data[3 * (y * width + x):][:3] for x in range(width)] for y in range(height)]


class Decode(ProgramTest):
    def setUp(self) -> None:
        super().setUp()
        self.file = self.encoded(samples.texture(40, 32))

    def decoded(self, file: bytes, *words: str) -> list[list[bytes]]:
        return pixels_of(self.jfif("decode", "-", "--format", "ppm", *words, input=file))

    def test_all_eight_orientations(self) -> None:
        stored = self.decoded(self.file)
        transposed = [list(column) for column in zip(*stored)]
        for orientation, (rows, across, down) in enumerate((
            (stored, 1, 1), (stored, -1, 1), (stored, -1, -1), (stored, 1, -1),
            (transposed, 1, 1), (transposed, -1, 1), (transposed, -1, -1), (transposed, 1, -1),
        ), 1):
            tilted = samples.with_segment(self.file, 0xE1, b"Exif\0\0" + samples.exif(orientation))
            self.assertEqual(self.decoded(tilted), [row[::across] for row in rows[::down]])
            self.assertEqual(self.decoded(tilted, "--no-orient"), stored)
            self.assertIn(samples.exif(1), self.jfif("decode", "-", input=tilted))

    def test_formats_and_scales(self) -> None:
        source = save("in.png", self.file)
        for name, start in (("a.pgm", b"P5\n40 32"), ("a.pnm", b"P6\n40 32"), ("a.bmp", b"BM"), ("a", b"\x89PNG")):
            self.jfif("decode", source, "-o", name)
            self.assertTrue(Path(name).read_bytes().startswith(start))
        gray = self.encoded(self.file, "--gray")
        for container in ("png", "ppm", "pgm", "bmp"):
            self.assert_same_picture(self.jfif("decode", "-", "--format", container, input=gray), gray)
        self.assertEqual(len(self.decoded(self.file, "--scale", "1/8")[0]), 5)
        self.fails("decode", source, "-o", "a.tiff", saying="png, ppm", status=2)
        self.fails("decode", PHOTO, "-o", "b.png", saying="not a JPEG file: it is PNG")
        self.fails("decode", "absent.jpg", saying="absent.jpg: cannot be opened")

    def test_a_crop_is_of_the_picture_as_it_is_shown(self) -> None:
        tilted = samples.with_segment(self.file, 0xE1, b"Exif\0\0" + samples.exif(6))
        for flags in ((), ("--no-orient",), ("--scale", "1/2")):
            whole = self.decoded(tilted, *flags)
            self.assertEqual(self.decoded(tilted, "--crop", "7x11+3+5", *flags), [row[3:10] for row in whole[5:16]])
        for flags in (("--crop", "33x1"), ("--crop", "0x5+1+1"), ("--fit", "0x5")):
            self.fails("decode", save("in.jpg", tilted), *flags, saying="32x40 picture")
        self.jfif("decode", "-", "--crop", "8x8", input=self.file + b"video")
        self.assertIn("attachment-lost", self.messages)

    def test_fitting_gives_an_upright_picture_that_is_no_larger(self) -> None:
        tilted = samples.with_segment(self.file, 0xE1, b"Exif\0\0" + samples.exif(6))
        tilted_png = self.jfif("decode", "-", "--no-orient", input=tilted)
        for box, size in (("16x100", (16, 20)), ("x10", (8, 10)), ("20", (16, 20)), ("99x99", (32, 40))):
            rows = self.decoded(tilted, "--fit", box)
            self.assertEqual((len(rows[0]), len(rows)), size)
            shown = save("shown.png", self.jfif("decode", "-", "--fit", box, input=tilted))
            for source in (tilted, tilted_png):
                file = self.encoded(source, "--fit", box, "-q", 100, "--subsampling", 444)
                survey = self.survey(file)
                self.assertEqual((survey["width"], survey["height"], survey["exif"]["orientation"]), (*size, 1))
                self.assertGreater(json.loads(self.jfif("compare", shown, save("out.jpg", file), "--json"))["psnr"], 45)
        self.fails("encode", save("in.png", tilted_png), "--fit", "0", saying="32x40 picture")
        for box in ("x", "", "5x5x5", "-3", "big"):
            self.fails("decode", "out.jpg", "--fit", box, saying="1600x1200", status=2)

    def test_a_mistyped_instruction_set_is_refused(self) -> None:
        self.assertIn(b"(scalar)", self.jfif("--version", env={**os.environ, "JFIF_SIMD": "scalar"}))
        self.fails("--version", saying="JFIF_SIMD is not one of", status=2, env={**os.environ, "JFIF_SIMD": "avx"})

    def test_oddities_damage_and_strictness(self) -> None:
        odd, cut = save("odd.jpg", self.file[:-2]), save("cut.jpg", self.file[:-60])
        self.fails("decode", odd, "--strict", saying="no EOI")
        self.fails("decode", save("head.jpg", self.file[:200]), saying="head.jpg: ")
        self.jfif("decode", odd)
        self.assertIn("warning", self.messages)
        for command in ("decode", "encode", "transform"):
            self.jfif(command, cut, "-o", "saved", "--quiet", status=3)
            self.assertIn(f"damage at offset {len(self.file) - 60}: the file is cut off; rows 15 to 31", self.messages)
            self.fails(command, cut, "-o", cut, "--force", *["--format", "png"] * (command == "decode"),
                       saying="never replaced in place")

    def test_the_viewer_gets_the_name_without_a_shell(self) -> None:
        save("bin/xdg-open", b'#!/bin/sh\nprintf %s "$1" > opened\n').chmod(0o755)
        source = save("-a $(touch x); b.jpg", self.file)
        self.jfif("decode", "--open", "--", source, env={**os.environ, "PATH": str(Path("bin").absolute())})
        self.assertEqual(Path("opened").read_text(), str(source.with_suffix(".png").absolute()))
        self.jfif("decode", "-", "-o", "c.png", "--open", input=self.file, env={**os.environ, "PATH": "/absent"}, status=1)
        self.assertIn("was written", self.messages)

    def test_transform(self) -> None:
        source = save("in.jpg", self.file + b"video")
        self.fails("transform", source, "--flip", "horizontal", "-o", "out.jpg", saying="--trim")
        self.fails("transform", source, "--crop", "8x8+17+1", "-o", "out.jpg", saying="9x9+16+0")
        self.fails("transform", source, "--crop", "8by8", saying="WxH+X+Y", status=2)
        self.fails("transform", source, "--rotate", 90, saying="--force")
        self.jfif("transform", source, "--rotate", 90, "--crop", "16x20+16+0", "--gray", "--optimize", "--force")
        self.assertIn("dropped 5 bytes", self.messages)
        survey = self.survey(source.read_bytes())
        self.assertEqual([survey[key] for key in ("width", "height", "sampling")], [16, 20, "gray"])
