"""Resizing against Pillow: resizing.py quality|speed"""
import io
import math
import os
import sys
import time
from pathlib import Path
from typing import Any, Callable, Iterable, Iterator

import numpy as np
import PIL
from PIL import Image, ImageDraw

import jfif

ROOT = Path(__file__).resolve().parents[1]
CORPUS = Path(os.environ.get("JFIF_CORPUS", ROOT.parent / "shared/corpus"))
RATIOS = (0.4, 1.01, 1.5, 2.5, 4, 7.9, 8.1, 12, 16.2, 24, 32.5, 40)
SETTINGS = ((75, "4:2:0"), (90, "4:2:0"), (95, "4:4:4"))
LEAST_PSNR = 42

Size = tuple[int, int]


def ours(file: bytes, size: Size, drafts: bool) -> Any:
    return jfif.decode(file, size=size, draft=drafts, strict=True)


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


def graphics() -> list[Any]:
    """Coloured text, a grid of single pixels, and noise: the worst for averaging before the filter."""
    text = Image.new("RGB", (1000, 700), "white")
    for line in range(58):
        ImageDraw.Draw(text).text((line % 7, 12 * line), "Sphinx of black quartz " * 8, ("red", "blue", "black")[line % 3])
    grid = np.full((700, 1000, 3), 255, np.uint8)
    grid[::2], grid[:, ::3] = 0, 0
    noise = np.random.default_rng(1).integers(0, 256, grid.shape, np.uint8)
    return [text, Image.fromarray(grid), Image.fromarray(noise)]


def least_psnr(pictures: list[Any], ratios: Iterable[float], drafts: bool) -> float:
    scores = []
    for index, picture in enumerate(pictures):
        file = encoded(picture, *SETTINGS[index % len(SETTINGS)])
        for ratio in ratios:
            size = (round(picture.width / ratio), round(picture.height / ratio))
            scores.append(psnr(ours(file, size, drafts), pillows(file, size, False)))
    return min(scores)


def check_quality() -> bool:
    print(f"The least PSNR against Pillow {PIL.__version__}'s LANCZOS resize of the whole picture, in dB")
    passed = True
    for name, pictures in (("photos", photos("photos", "large")), ("graphics", graphics())):
        exact = least_psnr(pictures, RATIOS, False)
        drafted = least_psnr(pictures, [ratio for ratio in RATIOS if ratio > 8], True)
        print(f"| {len(pictures)} {name} | {exact:.1f} | with draft: {drafted:.1f} |")
        passed = passed and exact >= LEAST_PSNR and (drafted >= LEAST_PSNR or name == "graphics")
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


def measure_speed() -> bool:
    files = list(large_files())
    print(f"{len(files)} files of 12 megapixels. Times in ms, for jfif and Pillow {PIL.__version__}'s draft and resize.")
    for size, drafts in (((1600, 1200), False), ((256, 192), False), ((256, 192), True)):
        best = [np.min([(milliseconds(lambda: ours(file, size, drafts)),
                         milliseconds(lambda: pillows(file, size, True))) for _ in range(5)], axis=0) for file in files]
        our_time, their_time = np.exp(np.mean(np.log(best), axis=0))
        name = f"to {size[0]}x{size[1]}" + ", draft" * drafts
        print(f"| {name} | {our_time:.1f} | {their_time:.1f} | {their_time / our_time:.2f}x |")
    return True


if __name__ == "__main__":
    sys.exit(0 if {"quality": check_quality, "speed": measure_speed}[sys.argv[1]]() else 1)
