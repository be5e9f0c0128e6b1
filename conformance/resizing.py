"""Resizing against Pillow, through the C API: resizing.py MODULE quality|speed"""
import ctypes
import io
import math
import os
import sys
import time
from ctypes import byref, c_size_t, c_ssize_t, c_uint32, c_uint64, c_void_p
from pathlib import Path
from typing import Any, Callable, Iterator

import numpy as np
import PIL
from PIL import Image

ROOT = Path(__file__).resolve().parents[1]
CORPUS = Path(os.environ.get("JFIF_CORPUS", ROOT.parent / "shared/corpus"))
RATIOS = (0.4, 1.01, 1.5, 2.5, 4, 7.9, 8.1, 12, 16.2, 24, 32.5, 40)
SETTINGS = ((75, "4:2:0"), (90, "4:2:0"), (95, "4:4:4"))
LEAST_PSNR = 42
RGB = 2

Size = tuple[int, int]


class View(ctypes.Structure):
    _fields_ = [("pixels", c_void_p), ("width", c_uint32), ("height", c_uint32), ("stride", c_ssize_t), ("format", c_uint32)]


class DecodeOptions(ctypes.Structure):
    _fields_ = [("size", c_size_t), ("format_to_threads", c_uint32 * 4), ("limits", c_uint64 * 4),
                ("orient_to_crop", c_uint32 * 6), ("resize", c_uint32 * 2)]


def ours(library: Any, file: bytes, size: Size) -> Any:
    pixels = np.empty((size[1], size[0], 3), np.uint8)
    options = DecodeOptions(size=ctypes.sizeof(DecodeOptions), resize=size)
    view = View(pixels.ctypes.data, *size, 3 * size[0], RGB)
    if library.jfif_decode_into(file, c_size_t(len(file)), byref(options), byref(view), None) != 0:
        raise RuntimeError("jfif cannot decode the file")
    return pixels


def pillows(file: bytes, size: Size, drafts: bool) -> Any:
    picture = Image.open(io.BytesIO(file))
    if drafts:
        picture.draft("RGB", size)
    return picture.resize(size, Image.Resampling.LANCZOS)


def psnr(a: Any, b: Any) -> float:
    error = float(np.mean((np.asarray(a, float) - np.asarray(b, float)) ** 2))
    return 10 * math.log10(255 ** 2 / error) if error else math.inf


def photos(*folders: str) -> list[Any]:
    paths = sorted(path for folder in folders for path in (CORPUS / folder).glob("*.png"))
    return [Image.open(path).convert("RGB") for path in paths or sorted(ROOT.glob("testdata/*.png"))]


def encoded(picture: Any, quality: int, subsampling: str) -> bytes:
    file = io.BytesIO()
    picture.save(file, "JPEG", quality=quality, subsampling=subsampling)
    return file.getvalue()


def check_quality(library: Any) -> bool:
    pictures = photos("photos", "large")
    files = [(encoded(picture, *SETTINGS[index % len(SETTINGS)]), picture.size) for index, picture in enumerate(pictures)]
    print(f"PSNR against Pillow {PIL.__version__}'s LANCZOS resize of the whole picture, on {len(files)} photos")
    passed = True
    for ratio in RATIOS:
        sizes = [(round(width / ratio), round(height / ratio)) for _, (width, height) in files]
        scores = [psnr(ours(library, file, size), pillows(file, size, False)) for (file, _), size in zip(files, sizes)]
        print(f"  ratio {ratio:5}: least {min(scores):.1f} dB, median {np.median(scores):.1f} dB")
        passed = passed and min(scores) >= LEAST_PSNR
    return passed


def large_files() -> Iterator[bytes]:
    """4000x3000, each tiled from one photo, so that it has a photo's detail in every pixel."""
    for tile in photos("large"):
        picture = Image.new("RGB", (4000, 3000))
        for y in range(0, picture.height, tile.height):
            for x in range(0, picture.width, tile.width):
                picture.paste(tile, (x, y))
        yield from (encoded(picture, *setting) for setting in SETTINGS)


def milliseconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return 1000 * (time.perf_counter() - start)


def measure_speed(library: Any) -> bool:
    files = list(large_files())
    print(f"{len(files)} files of 12 megapixels. Times in ms, for jfif and Pillow {PIL.__version__}'s draft and resize.")
    for size in ((1600, 1200), (256, 192)):
        best = [np.min([(milliseconds(lambda: ours(library, file, size)), milliseconds(lambda: pillows(file, size, True)))
                        for _ in range(5)], axis=0) for file in files]
        our_time, their_time = np.exp(np.mean(np.log(best), axis=0))
        print(f"| to {size[0]}x{size[1]} | {our_time:.1f} | {their_time:.1f} | {their_time / our_time:.2f}x |")
    return True


if __name__ == "__main__":
    sys.exit(0 if {"quality": check_quality, "speed": measure_speed}[sys.argv[2]](ctypes.CDLL(sys.argv[1])) else 1)
