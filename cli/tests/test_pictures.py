"""Reading the formats that are not JPEG."""
import random
import struct
import zlib

import samples
from harness import ProgramTest, save
from samples import HEIGHT, RGB, WIDTH, ppm

REFERENCE = ppm(WIDTH, HEIGHT, RGB)


class Pictures(ProgramTest):
    def test_every_format_gives_the_same_file(self) -> None:
        expected = self.encoded(REFERENCE, "-q", 100, "--subsampling", 444)
        for name, content in samples.of_one_picture().items():
            with self.subTest(name):
                self.assertEqual(self.encoded(content, "-q", 100, "--subsampling", 444), expected)

    def test_gray_and_bilevel_netpbm(self) -> None:
        bilevel = ppm(9, 1, bytes((0, 255) * 4 + (0,)))
        self.assert_same_picture(b"P1 9 1 1010 10101", bilevel)
        self.assert_same_picture(b"P4 9 1\n\xaa\x80", bilevel)
        self.assert_same_picture(b"P2 3 1 7 0 3 7", ppm(3, 1, bytes((0, 109, 255))))
        self.assert_same_picture(samples.pam(1, b"BLACKANDWHITE", b"\0\1" * 5, 1), ppm(5, 2, b"\0\xff" * 5))
        self.assertEqual(self.survey(self.encoded(bilevel))["sampling"], "gray")

    def test_16_bit_samples_are_rounded(self) -> None:
        row = struct.pack(">3H", 0x00FF, 0x0080, 0xFE80)
        self.assert_same_picture(b"P5 3 1 65535\n" + row, ppm(3, 1, bytes((1, 0, 254))))
        self.assert_same_picture(samples.png([row], 0, 16, size=(3, 1)), ppm(3, 1, bytes((1, 0, 254))))

    def test_transparency_is_blended_with_a_note(self) -> None:
        clear = samples.pam(2, b"GRAYSCALE_ALPHA", bytes((0, 51)) * 10)
        self.assertEqual(self.encoded(ppm(5, 2, bytes([204] * 10))), self.encoded(clear))
        self.assertIn("transparency is blended onto white", self.messages)
        expected = self.encoded(ppm(5, 2, bytes((204, 0, 0)) * 10))
        for colour in ("red", "#f00", "FF0000", "255,0,0"):
            self.assertEqual(self.encoded(clear, "--background", colour), expected)
        self.encoded(samples.pam(4, b"RGB_ALPHA", b"\xff" * 40))
        self.assertNotIn("transparency", self.messages)

    def test_an_animation_gives_its_first_frame_with_a_note(self) -> None:
        self.assertEqual(self.encoded(REFERENCE), self.encoded(samples.gif(frames=2)))
        self.assertIn("first frame", self.messages)

    def test_further_pictures_are_a_loss(self) -> None:
        for content in (samples.gif(frames=2), REFERENCE * 2, b"P2 1 1 9 3\n\nP2 1 1 9 4\n"):
            self.encoded(content, "--quiet")
            self.assertIn("only the first", self.messages)
            self.fails("encode", save("two", content), "--strict", saying="only the first")
        self.encoded(REFERENCE + b"\n", "--strict")

    def test_gif_without_clear_codes(self) -> None:
        generator = random.Random(1)
        for height in (1, 2, 3, 5, 9, 120):
            rows = [bytes(generator.choice(b"\0\0\0\x40\x80\xff") for _ in range(200)) for _ in range(height)]
            for interlaced in (False, True):
                self.assert_same_picture(samples.packed_gif(rows, interlaced), ppm(200, height, b"".join(rows)))

    def test_a_png_whose_pixels_are_whole_opens_with_a_warning(self) -> None:
        rows = [RGB[:15], RGB[15:]]
        bad_text = samples.chunk(b"tEXt", b"Software\0x")[:-1] + b"?"
        whole = samples.png(rows)
        for content in (whole[:-12], whole[:-4], whole[:-12] + bytes(99), whole[:-1] + b"?",
                        samples.png(rows, before=bad_text, after=bad_text)):
            self.assertEqual(self.encoded(REFERENCE), self.encoded(content))
            self.assertEqual(self.messages.count("warning"), 1)
            self.jfif("encode", "-", "--strict", input=content, status=1)

    def test_a_fourth_channel_is_what_the_file_says_it_is(self) -> None:
        def flat(colour: tuple[int, int, int]) -> bytes:
            return ppm(WIDTH, HEIGHT, bytes(colour) * 10)

        red = flat((200, 40, 40))
        for content, expected in (
            (samples.pam(4, b"RGB", bytes((200, 40, 40, 0)) * 10), red),
            (samples.pam(3, b"RGB_ALPHA", bytes((200, 40, 40)) * 10), red),
            (samples.pam(4, b"RGB_ALPHA_PREMULTIPLIED", bytes((100, 20, 20, 128)) * 10), flat((227, 147, 147))),
            (samples.pam(2, b"GRAYSCALE", bytes((9, 0)) * 10), flat((9, 9, 9))),
            (samples.bmp_v5(bytes((40, 40, 200, 0)) * 10, (WIDTH, HEIGHT)), red),
            (samples.bmp_v5(bytes((0, 0, 0, 51)) * 10, (WIDTH, HEIGHT)), flat((204, 204, 204))),
            (samples.tga(2, 32, bytes((40, 40, 200, 0)) * 10, descriptor=0x28), red),
            (samples.tga_with_attribute(bytes((40, 40, 200, 9)), 2), red),
            (samples.tga_with_attribute(bytes((40, 40, 200, 0)), 3), flat((255, 255, 255))),
            (samples.tga_with_attribute(bytes((20, 20, 100, 128)), 4), flat((227, 147, 147))),
        ):
            self.assert_same_picture(content, expected)

    def test_a_cut_off_picture_is_never_encoded(self) -> None:
        for name, content in samples.of_one_picture().items():
            for size in (len(content) // 2, len(content) - (16 if name.endswith("png") else 4)):
                if name == "plain.ppm" or size < 18:
                    continue
                with self.subTest(name, size=size):
                    self.fails("encode", save("cut", content[:size]), saying="cut: the file is cut off")

    def test_a_corrupt_picture_is_never_encoded(self) -> None:
        rows = b"\0" + RGB[:15] + b"\0" + RGB[15:]
        good = samples.png([], data=zlib.compress(rows, 0))
        for cause, content in (
            ("checksum", good[:55] + b"\7" + good[56:]),
            ("corrupt", samples.png([], data=zlib.compress(rows, 0)[:-1] + b"\7")),
            ("corrupt", samples.png([RGB[:15]])),
            ("not in the palette", samples.png(samples.ROWS, 3, before=samples.chunk(b"PLTE", bytes(6)))),
            ("not in the palette", samples.bmp(8, bytes([9] * 16), table=bytes(8))),
            ("not in the palette", samples.tga(1, 8, bytes([9] * 10), palette=bytes(6))),
            ("end of its row", samples.bmp(8, b"\xff\0\0\1", 1, bytes(4))),
            ("corrupt", samples.gif(pixels=b"\1\1")),
            ("larger than the maxval", b"P5 1 1 7\n\x08"),
            ("where a number should", b"P3 1 1 255 1 2 x"),
            ("cut off", b"P3 1 1 255 1 2"),
            ("no pixels", b"P6 0 1 255\n"),
            ("empty", b""),
            ("not a picture", b"Dear reader, this is a letter."),
        ):
            with self.subTest(cause, content=content):
                self.fails("encode", save("bad.png", content), saying=cause)

    def test_other_formats_are_refused_by_name_with_a_way_round(self) -> None:
        for name, start in (("JPEG XL", b"\xff\x0a"), ("JPEG 2000", b"\xff\x4f\xff\x51"), ("PDF", b"%PDF-1.7"),
                            ("SVG", b"<?xml version='1.0'?>\n<svg/>")):
            self.fails("encode", save("photo.png", start + bytes(40)), saying=f"{name} is not supported")
            self.assertIn("| jfif encode -", self.messages)
