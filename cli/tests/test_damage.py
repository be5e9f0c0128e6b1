"""A damaged file is called so, and is never changed in place."""
import samples
from harness import PHOTO, ProgramTest, save

IN_PLACE = (["transform", "--force"], ["transform", "--strip", "--force"], ["encode", "--force"], ["optimize"],
            ["optimize", "--strip"], ["optimize", "--strict"])


class Damage(ProgramTest):
    def require_untouched(self, file: bytes) -> None:
        source = save("in.jpg", file)
        self.dump("--check", source, status=1)
        for words in IN_PLACE:
            with self.subTest(words):
                self.jfif(*words, source, status=3 if words == ["optimize"] else 1)
                self.assertEqual(source.read_bytes(), file)

    def test_a_scan_whose_marker_is_broken(self) -> None:
        file = self.jfif("encode", PHOTO, "--progressive", "--fit", 100, "-o", "-")
        for at in (file.index(b"\xff\xda"), file.rindex(b"\xff\xda"), file.rindex(b"\xff\xc4")):
            flipped = file[:at + 1] + bytes([file[at + 1] ^ 0x20]) + file[at + 2:]
            self.require_untouched(flipped)
            self.jfif("transform", "-", input=flipped, status=3)

    def test_a_file_that_ends_inside_an_attachment(self) -> None:
        picture = self.encoded(samples.texture(48, 32))
        photo = samples.with_segment(picture, 0xE1, b"Exif\0\0" + samples.exif(1))
        self.require_untouched(photo + picture[:-99])
        self.jfif("transform", "in.jpg", "-o", "out.jpg", "--quiet", status=3)
        self.assertRegex(self.messages, r"damage at offset \d+: the further picture is cut short.*\[cut-attachment\]")
        self.jfif("decode", "in.jpg")
