"""Small pictures in every format that is read, built byte by byte. As a script: samples.py FOLDER saves them."""
import struct
import sys
import zlib
from pathlib import Path

WIDTH, HEIGHT = 5, 2
PALETTE = [bytes(colour) for colour in ((0, 0, 0), (255, 0, 0), (0, 255, 0), (0, 0, 255))]
ROWS = [bytes((1, 1, 1, 2, 3)), bytes((0, 3, 2, 1, 0))]
RGB = b"".join(PALETTE[index] for row in ROWS for index in row)


def ppm(width: int, height: int, samples: bytes) -> bytes:
    return b"P%d\n%d %d\n255\n" % (5 if len(samples) == width * height else 6, width, height) + samples


def texture(width: int, height: int) -> bytes:
    return ppm(width, height, bytes((i // 3 % width * 3 + i // 3 // width * (i % 3 + 1) + i * i % 17) % 256
                                    for i in range(3 * width * height)))


def pam(depth: int, kind: bytes, samples: bytes, maxval: int = 255) -> bytes:
    fields = (WIDTH, HEIGHT, depth, maxval, kind)
    return b"P7\nWIDTH %d\nHEIGHT %d\nDEPTH %d\nMAXVAL %d\nTUPLTYPE %s\nENDHDR\n" % fields + samples


def chunk(kind: bytes, data: bytes) -> bytes:
    return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))


def png(rows: list[bytes], colour_type: int = 2, depth: int = 8, before: bytes = b"", after: bytes = b"",
        size: tuple[int, int] = (WIDTH, HEIGHT), data: bytes = b"") -> bytes:
    header = chunk(b"IHDR", struct.pack(">IIBBBBB", *size, depth, colour_type, 0, 0, 0))
    data = data or zlib.compress(b"".join(b"\0" + row for row in rows))
    return b"\x89PNG\r\n\x1a\n" + header + before + chunk(b"IDAT", data) + after + chunk(b"IEND", b"")


def bmp(bits: int, data: bytes, compression: int = 0, table: bytes = b"",
        size: tuple[int, int] = (WIDTH, HEIGHT)) -> bytes:
    start = 54 + len(table)
    colours = len(table) // 4 if bits <= 8 else 0
    return struct.pack("<2sI4xIIiiHHI12xI4x", b"BM", start + len(data), start, 40, *size, 1, bits, compression,
                       colours) + table + data


def tga(kind: int, bits: int, data: bytes, descriptor: int = 0x20, palette: bytes = b"",
        size: tuple[int, int] = (WIDTH, HEIGHT)) -> bytes:
    return struct.pack("<xBBHHB4xHHBB", bool(palette), kind, 0, len(palette) // 3, 24 if palette else 0, *size, bits,
                       descriptor) + palette + data


def gif(frames: int = 1, pixels: bytes = b"".join(ROWS), size: tuple[int, int] = (WIDTH, HEIGHT)) -> bytes:
    """With seven root bits every code is a byte, as long as there are few."""
    codes = b"\x80" + pixels + b"\x81"
    frame = struct.pack("<c4xHHBBB", b",", WIDTH, HEIGHT, 0, 7, len(codes)) + codes + b"\0"
    return struct.pack("<6sHHBxx", b"GIF89a", *size, 0x81) + b"".join(PALETTE) + frame * frames + b";"


def exif(orientation: int) -> bytes:
    """With a GPS latitude."""
    return struct.pack(">2sHI H HHIHxx HHII I H HHII I", b"MM", 42, 8, 2, 0x112, 3, 1, orientation, 0x8825, 4, 1, 38, 0,
                       1, 2, 4, 1, 52, 0)


def profile(size: int, space: bytes = b"RGB ", name: bytes = b"Test profile") -> bytes:
    head = struct.pack(">I12x4s108xI4sII4s4xI", size, space, 1, b"desc", 144, 13 + len(name), b"desc", len(name) + 1)
    return (head + name + b"\0").ljust(size, b"x")


def with_segment(jpeg: bytes, marker: int, payload: bytes) -> bytes:
    return jpeg[:20] + struct.pack(">BBH", 0xFF, marker, len(payload) + 2) + payload + jpeg[20:]


def of_one_picture() -> dict[str, bytes]:
    """Files that all show RGB."""
    def bgr(row: bytes) -> bytes:
        return b"".join(PALETTE[index][::-1] for index in row)

    def numbers(scale: int) -> bytes:
        return b" ".join(b"%d" % (sample // 255 * scale) for sample in RGB)

    table = b"".join(colour[::-1] + b"\0" for colour in PALETTE)
    wide = b"".join(struct.pack(">H", sample * 257) for sample in RGB)
    packed = b"".join(struct.pack("<5H2x", *((0, 0xF800, 0x7E0, 0x1F)[index] for index in row)) for row in ROWS[::-1])
    return {
        "raw.ppm": ppm(WIDTH, HEIGHT, RGB),
        "plain.ppm": b"P3 # comment\r\n5 2\n# another\n1000\n" + numbers(1000) + b"\n",
        "wide.ppm": b"P6 5 2 65535\n" + wide,
        "narrow.ppm": b"P6 5 2 15\n" + bytes(sample // 17 for sample in RGB),
        "rgb.pam": pam(3, b"RGB", RGB),
        "rgb.png": png([RGB[:15], RGB[15:]]),
        "wide.png": png([wide[:30], wide[30:]], depth=16),
        "palette.png": png(ROWS, 3, before=chunk(b"PLTE", b"".join(PALETTE))),
        "rgb.bmp": bmp(24, bgr(ROWS[1]) + b"\0" + bgr(ROWS[0]) + b"\0"),
        "top-down.bmp": bmp(8, ROWS[0] + bytes(3) + ROWS[1] + bytes(3), table=table, size=(WIDTH, -HEIGHT)),
        "fields.bmp": bmp(16, packed, 3, struct.pack("<3I", 0xF800, 0x7E0, 0x1F)),
        "runs8.bmp": bmp(8, b"\0\5" + ROWS[1] + b"\0\0\0\3\1\1\2\1\3\0\1", 1, table),
        "runs4.bmp": bmp(4, b"\0\2\1\0\0\3\x32\x10\0\0\3\x11\2\x23\0\1", 2, table),
        "rgb.tga": tga(2, 24, bgr(ROWS[1] + ROWS[0]), descriptor=0),
        "mirrored.tga": tga(2, 24, bgr(ROWS[0][::-1] + ROWS[1][::-1]), descriptor=0x30),
        "runs.tga": tga(9, 8, b"\x82\1\6\2\3" + ROWS[1], palette=bgr(bytes(range(4)))),
        "one.gif": gif(),
    }


def with_metadata(orientation: int = 6, profile_size: int = 200) -> bytes:
    """A PNG, with its Exif and XMP after the pixels."""
    before = chunk(b"iCCP", b"name\0\0" + zlib.compress(profile(profile_size)))
    before += chunk(b"pHYs", struct.pack(">IIB", 11811, 11811, 1))
    after = chunk(b"eXIf", exif(orientation)) + chunk(b"iTXt", b"XML:com.adobe.xmp\0\1\0\0\0" + zlib.compress(b"<x/>"))
    return png([RGB[:15], RGB[15:]], before=before, after=after)


if __name__ == "__main__":
    extra = {"metadata.png": with_metadata(), "bits.pbm": b"P4 9 1\n\xaa\x80", "tables.txt": b"# a\r\n" + b"16, " * 64}
    for name, content in (of_one_picture() | extra).items():
        Path(sys.argv[1], name).write_bytes(content)
