"""Runs the command that each refusal of `jfif encode` suggests, and checks that it gives the upright picture."""
import io
import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from PIL import Image, ImageOps

from viewers import BIN, ROOT, Pixels, run

sys.path.append(str(ROOT / "cli/tests"))
from containers import BLOCKS, Fields, page, tiff  # noqa: E402

SIZE = (96, 64)
ORIENTATION = 274
# Of the middle of a square, in levels. A wrong turn or colour space gives over 100.
MOST_ERROR = 12
SQUARES = np.array(BLOCKS, np.uint8).reshape(2, 3, 3)
RGB = SQUARES.repeat(32, 0).repeat(32, 1)
PICTURE = Image.fromarray(RGB)

# Its name, the file, and the colours of its squares when it is upright.
Case = tuple[str, bytes, Pixels]


def upright(orientation: int) -> Pixels:
    squares = Image.fromarray(SQUARES)
    squares.getexif()[ORIENTATION] = orientation
    return np.asarray(ImageOps.exif_transpose(squares), float)


def saved(kind: str, **options: int) -> bytes:
    file = io.BytesIO()
    PICTURE.save(file, kind, **options)
    return file.getvalue()


def tiff_cases() -> Iterator[Case]:
    for name, flags in {"float": "-depth 32 -define quantum:format=floating-point -compress zip",
                        "32-bit": "-depth 32", "lab": "-colorspace Lab"}.items():
        run("convert", "source.png", "-orient", "RightTop", *flags.split(), "made.tif")
        yield f"{name}.tif", Path("made.tif").read_bytes(), upright(6)
    run("convert", "source.png", "-colorspace", "Gray", "-alpha", "opaque", "-compress", "jpeg", "made.tif")
    luma = SQUARES @ np.array([0.2126, 0.7152, 0.0722])
    yield "two-components.tif", Path("made.tif").read_bytes(), np.dstack([luma] * 3)

    ycbcr = np.asarray(PICTURE.convert("YCbCr"))
    fields, _ = page(SIZE, RGB.tobytes(), 6)
    # A unit is 2x2 samples of luma, and then one of each chroma.
    units = np.dstack([ycbcr[y::2, x::2, 0] for y in (0, 1) for x in (0, 1)] + [ycbcr[::2, ::2, 1:]])
    for orientation in range(1, 9):
        file = tiff((fields | {ORIENTATION: orientation, 530: [2, 2]}, [units.tobytes()]))
        yield f"ycbcr-{orientation}.tif", file, upright(orientation)
    for planar in (False, True):
        yield f"ycbcr-full-{planar}.tif", tiff(page(SIZE, ycbcr.tobytes(), 6, {530: [1, 1]}, planar=planar)), upright(1)
    yield "old-jpeg.tif", tiff((fields | {259: 6, ORIENTATION: 6, 530: [2, 2]}, [saved("JPEG", quality=95)])), upright(6)
    yield "icc-lab.tif", tiff(page(SIZE, bytes((137, 128, 128)) * RGB[..., 0].size, 9)), np.full(SQUARES.shape, 128.0)

    # dcraw writes BT.709's curve, and makes the brightest square white. This camera's colours are sRGB's.
    level = RGB / 255
    light = np.where(level < 0.081, level / 4.5, ((level + 0.099) / 1.099) ** (1 / 0.45))
    raw: Fields = {271: "Maker", 272: "Model", ORIENTATION: 6, 50706: b"\1\4\0\0", 50728: [1, 1, 1]}
    values = np.rint(65535 * light).astype(int).ravel().tolist()
    yield "raw.dng", tiff(page(SIZE, values, 34892, raw, 16)), upright(6) * 255 / RGB.max()


def other_cases() -> Iterator[Case]:
    run("ffmpeg", "-loop", "1", "-i", "source.png", "-frames:v", "2", "-cpu-used", "8", "-crf", "4", "sequence.avif")
    yield "sequence.avif", Path("sequence.avif").read_bytes().replace(b"meta", b"free", 1), upright(1)
    run("convert", "source.png", "turned.jp2")
    run("exiftool", "-Orientation#=6", "turned.jp2", "source.png")
    yield "turned.jp2", Path("turned.jp2").read_bytes(), upright(6)
    Path("turned.jpg").write_bytes(saved("JPEG", quality=95))
    run("exiftool", "-Orientation#=6", "turned.jpg")
    run("cjxl", "turned.jpg", "turned.jxl")
    yield "turned.jxl", Path("turned.jxl").read_bytes(), upright(6)
    yield "page.pdf", saved("PDF", resolution=150), upright(1)
    squares = "".join(f"<rect x='{i % 3 * 32}' y='{i // 3 * 32}' width='32' height='32' fill='rgb{colour}'/>"
                      for i, colour in enumerate(BLOCKS))
    drawing = f"<svg xmlns='http://www.w3.org/2000/svg' width='96' height='64'>{squares}</svg>"
    yield "drawing.svg", drawing.encode(), upright(1)


def fault_in(name: str, content: bytes, expected: Pixels) -> str:
    Path(name).write_bytes(content)
    refusal = subprocess.run([BIN / "jfif", "encode", name, "-o", "-"], capture_output=True).stderr.decode()
    suggestion = re.search("convert it (?:first|on the way): (.*)", refusal)
    if not suggestion:
        return f"nothing is suggested: {refusal}"
    Path("OUT.jpg").unlink(missing_ok=True)
    result = subprocess.run(["bash", "-o", "pipefail", "-c", suggestion[1].replace("FILE", name)], capture_output=True,
                            stdin=subprocess.DEVNULL, env={**os.environ, "PATH": f"{BIN}:{os.environ['PATH']}"})
    if result.returncode != 0:
        return f"{suggestion[1]} fails: {result.stderr.decode()}"
    shown = np.asarray(ImageOps.exif_transpose(Image.open("OUT.jpg")).convert("RGB"), float)[16::32, 16::32]
    if shown.shape != expected.shape or np.abs(shown - expected).max() > MOST_ERROR:
        return f"{suggestion[1]} gives {shown.tolist()}"
    return ""


def main() -> int:
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        PICTURE.save("source.png")
        faults = {case[0]: fault_in(*case) for case in (*tiff_cases(), *other_cases())}
    failed = {name: fault for name, fault in faults.items() if fault}
    for name, fault in failed.items():
        print(f"Suggested commands: {name}: {fault}")
    print(f"{len(faults) - len(failed)} passed, {len(failed)} failed")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
