"""--srgb: the pixels go through whatever describes their colours, and nothing then says otherwise."""
import struct
import zlib

import samples
from containers import Fields, box, coded, heif, nclx, packed, page, tiff
from harness import PHOTO, ProgramTest, Word

LINEAR = samples.chunk(b"gAMA", struct.pack(">I", 100000))
DISPLAY_P3 = samples.chunk(b"cICP", bytes((12, 13, 0, 1)))
# With a location, and marked as Adobe RGB: an uncalibrated colour space, and DCF's option file.
CAMERA_EXIF = b"Exif\0\0" + struct.pack(
    ">2sHI H HHII HHII I H HHIHxx HHII I H HHI4s I H HHII I", b"MM", 42, 8,
    2, 0x8769, 4, 1, 38, 0x8825, 4, 1, 86, 0, 2, 0xA001, 3, 1, 0xFFFF, 0xA005, 4, 1, 68, 0,
    1, 1, 2, 4, b"R03\0", 0, 1, 2, 4, 1, 52, 0)
EXACT = ("-q", "100", "--subsampling", "444")


def flat(pixel: bytes, chunks: bytes = b"") -> bytes:
    return samples.png([pixel * 8] * 8, (0, 4, 2, 6)[len(pixel) - 1], before=chunks, size=(8, 8))


def in_srgb(light: float) -> int:
    return round(255 * (12.92 * light if light < 0.0031308 else 1.055 * light ** (1 / 2.4) - 0.055))


class Srgb(ProgramTest):
    def assert_colour(self, jpeg: bytes, expected: tuple[int, int, int], *flags: Word) -> None:
        pixel = self.jfif("decode", "-", "--format", "ppm", *flags, input=jpeg)[-3:]
        self.assertLessEqual(max(abs(a - b) for a, b in zip(pixel, expected)), 2, tuple(pixel))

    def test_colours_follow_their_description(self) -> None:
        # The results are from the definitions of the colour spaces.
        for pixel, chunks, expected in (((200, 100, 50), DISPLAY_P3, (215, 93, 31)), ((55, 13, 128), LINEAR, (128, 64, 188)),
                                        ((13,), LINEAR, (64, 64, 64)), ((200, 100, 50), b"", (200, 100, 50))):
            with self.subTest(pixel=pixel):
                with_profile = self.encoded(flat(bytes(pixel), chunks), *EXACT)
                self.assert_colour(with_profile, expected, "--srgb")
                for source in (flat(bytes(pixel), chunks), with_profile):
                    converted = self.encoded(source, "--srgb", "--strict", *EXACT)
                    self.assertEqual("converted to sRGB" in self.messages, bool(chunks))
                    self.assertNotIn("icc_profile", self.survey(converted))
                    self.assert_colour(converted, expected)

    def test_a_profile_of_tables_is_followed(self) -> None:
        # Every colour is black but for full red, green and blue together, which is white: no sum of lights.
        corners = bytes((0, 128, 128)) * 7 + bytes((255, 128, 128))
        identity = struct.pack(">9I", *(65536 * (i % 4 == 0) for i in range(9)))
        ramps = bytes(range(256)) * 3
        table = b"mft1" + bytes((0, 0, 0, 0, 3, 3, 2, 0)) + identity + ramps + corners + ramps
        icc = struct.pack(">I4xI12s12x4s28x3I48xI4sII", 144 + len(table), 0x02100000, b"scnrRGB Lab ", b"acsp",
                          63190, 65536, 54061, 1, b"A2B0", 144, len(table)) + table
        chunk = samples.chunk(b"iCCP", b"a\0\0" + zlib.compress(icc))
        for pixel, level in (((255, 255, 0), 0), ((255, 255, 255), 255)):
            for file in (flat(bytes(pixel), chunk), tiff(page((1, 1), [257 * v for v in pixel], 2, {34675: icc}, 16))):
                self.assert_colour(self.encoded(file, "--srgb", "--strict", *EXACT), (level, level, level))

    def test_deep_samples_are_converted_before_they_are_rounded(self) -> None:
        light = 5 / 4095  # It would be 0 in 8 bits.
        rgb: Fields = {34675: samples.linear_profile()}
        gray: Fields = {34675: samples.linear_profile(b"GRAY")}
        for i, file in enumerate((
            tiff(page((1, 1), [80] * 3, 2, rgb, 16)), tiff(page((1, 1), [5] * 3 + [4095], 2, rgb, 12, planar=True)),
            tiff(page((1, 1), [80], 1, gray, 16, ">"), order=">"), tiff(page((1, 1), [4090], 0, gray, 12)),
            tiff(page((1, 1), [0], 3, rgb | {320: [80, 65535] * 3}, 1)),
            *(samples.png([packed(pixel, 16, ">")], kind, 16, LINEAR, size=(1, 1))
              for kind, pixel in ((0, [80]), (2, [80] * 3), (4, [80, 65535]), (6, [80] * 3 + [65535]))),
        )):
            with self.subTest(i):
                converted = self.encoded(file, "--srgb", *EXACT)
                self.assertNotIn("bands", self.messages)
                self.assert_colour(converted, (in_srgb(light),) * 3)
                rounded = self.encoded(file, "--strict", *EXACT)
                self.assertIn("may show as bands; --srgb", self.messages)
                self.assert_colour(rounded, (0, 0, 0))
        self.encoded(samples.png([bytes(6)], 2, 16, DISPLAY_P3, size=(1, 1)))
        self.assertNotIn("bands", self.messages)

    def test_deep_avif_is_converted_before_it_is_rounded(self) -> None:
        for described in (nclx(1, 8), box(b"colr", b"prof" + samples.linear_profile())):
            file = heif(coded("dark.avif", described))
            self.assert_colour(self.encoded(file, "--srgb", *EXACT), (in_srgb(6 / 4095),) * 3)

    def test_premultiplied_colours_are_divided_first(self) -> None:
        for bits in (8, 16):
            for photometric, space, colours in ((2, b"RGB ", (10, 20, 40)), (1, b"GRAY", (20,))):
                pixel = [value * ((1 << bits) - 1) // 255 for value in (*colours, 85)]
                file = tiff(page((1, 1), pixel, photometric, {338: 1, 34675: samples.linear_profile(space)}, bits))
                red, green, blue = (round(in_srgb(value / 85) / 3 + 170) for value in (colours * 3)[:3])
                self.assert_colour(self.encoded(file, "--srgb", *EXACT), (red, green, blue))

    def test_the_background_is_srgb_already(self) -> None:
        for pixel in (b"\x0d\x00", b"\x0d\x0d\x0d\x00"):
            converted = self.encoded(flat(pixel, LINEAR), "--srgb", "--background", "40,90,140", *EXACT)
            self.assert_colour(converted, (40, 90, 140))

    def test_a_cameras_adobe_rgb_is_converted_and_no_longer_claimed(self) -> None:
        file = samples.with_segment(self.encoded(flat(bytes((200, 100, 50))), *EXACT), 0xE1, CAMERA_EXIF)
        self.assertTrue(self.survey(file)["exif"]["is_adobe_rgb"])
        converted = self.encoded(file, "--srgb", *EXACT)
        self.assert_colour(converted, (227, 100, 42))
        self.assertIn(struct.pack(">HHIH", 0xA001, 3, 1, 1), converted)
        exif = self.survey(converted)["exif"]
        self.assertEqual((exif["is_adobe_rgb"], exif["has_location"]), (False, True))

    def test_a_web_copy_is_upright_and_bare(self) -> None:
        file = self.encoded(samples.png([bytes((200, 100, 50)) * 64] * 32, before=DISPLAY_P3, size=(64, 32)), *EXACT)
        file = samples.with_segment(file, 0xE1, b"Exif\0\0" + samples.exif(6))
        copy = self.encoded(file, "--fit", "32x32", "--srgb", "--strip", "--tune", "visual", "-q", "95")
        survey = self.survey(copy)
        self.assertEqual((survey["width"], survey["height"], {"exif", "icc_profile", "xmp"} & set(survey)), (16, 32, set()))
        self.assert_colour(copy, (215, 93, 31))

    def test_a_profile_that_cannot_be_used_is_said(self) -> None:
        converted = self.encoded(samples.with_metadata(), "--srgb")
        self.assertIn("[profile-unusable]", self.messages)
        self.assertNotIn("icc_profile", self.survey(converted))

    def test_a_jpeg_that_grows_points_to_optimize(self) -> None:
        file = self.jfif("encode", PHOTO, "-o", "-", "-q", "50")
        for quality in (30, 90):
            self.encoded(file, "-q", quality, "--strict")
            self.assertEqual("larger than the input; jfif optimize" in self.messages, quality == 90)
