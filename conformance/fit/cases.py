"""Endless pictures to fit on: the corpus's, cut and changed at random, and drawn ones that it has too few of."""
import string
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw, ImageFilter, ImageFont

SIDE = 512
LARGE_SHARE = 0.2
DRAWN_SHARE = 0.06


@dataclass(frozen=True)
class Case:
    picture: Image.Image
    quality: int
    is_drawn: bool


def colour(random: np.random.Generator) -> tuple[int, ...]:
    return tuple(int(level) for level in np.clip(random.integers(-120, 376, 3), 0, 255))


def drawn(random: np.random.Generator) -> Image.Image:
    """Panels of text, fine patterns and noise, in strong colours."""
    picture = Image.new("RGB", (SIDE, SIDE), colour(random))
    for _ in range(random.integers(3, 14)):
        width, height = (int(side) for side in random.integers(60, 400, 2))
        kind = random.random()
        if kind < 0.7:
            paper = (int(random.choice((255, 255, 240, 30))),) * 3 if random.random() < 0.6 else colour(random)
            panel = Image.new("RGB", (width, height), paper)
            size = int(random.integers(10, 30))
            for top in range(4, height, size * 3 // 2):
                words = "".join(random.choice(list(string.ascii_letters + 10 * " "), random.integers(5, 60)))
                ImageDraw.Draw(panel).text((4, top), words, colour(random), ImageFont.load_default(size))
        elif kind < 0.85:
            down, across = (np.arange(side) // random.integers(1, 6) for side in (height, width))
            panel = Image.fromarray(np.array([colour(random), colour(random)], np.uint8)[np.add.outer(down, across) % 2])
        else:
            noise = random.normal(colour(random), 2 ** random.uniform(1, 7), (height, width, 3))
            panel = Image.fromarray(noise.clip(0, 255).astype(np.uint8))
        left, top = (int(place) for place in random.integers(-50, SIDE - 50, 2))
        picture.paste(panel, (left, top))
    return picture


def varied(photo: Image.Image, random: np.random.Generator) -> Image.Image:
    """A crop on another grid of blocks, turned, and at times of another exposure, colour, grain or sharpness."""
    pixels = np.pad(np.asarray(photo), ((8, 8), (8, 8), (0, 0)), "symmetric")
    top, left = (random.integers(side - SIDE + 1) for side in pixels.shape[:2])
    crop = pixels[top:top + SIDE, left:left + SIDE]
    levels: NDArray[np.floating] = np.rot90(crop, int(random.integers(4))).astype(np.float32)
    if random.random() < 0.4:
        levels = 255 * (levels / 255) ** (2 ** random.normal(-0.15, 0.25) * 2 ** random.normal(0, 0.08, 3))
    if random.random() < 0.15:
        levels = levels[..., random.permutation(3)]
    if random.random() < 0.25:
        grain = random.normal(size=(SIDE, SIDE, 1)) + 0.4 * random.normal(size=levels.shape)
        levels = levels + random.uniform(0.5, 3) * grain
    picture = Image.fromarray(levels.round().clip(0, 255).astype(np.uint8))
    if random.random() < 0.2:
        picture = picture.filter(ImageFilter.UnsharpMask(0.8, int(random.integers(30, 120)), 0))
    return picture


def cases(paths: list[Path], random: np.random.Generator) -> Iterator[Case]:
    photos = [Image.open(path).convert("RGB") for path in paths]
    small = [photo for photo in photos if photo.width == SIDE]
    large = [photo for photo in photos if photo.width > SIDE]
    while True:
        kind = random.random()
        choices = large if kind < LARGE_SHARE else small
        is_drawn = kind > 1 - DRAWN_SHARE
        picture = drawn(random) if is_drawn else varied(choices[random.integers(len(choices))], random)
        # Evenly in the logarithm of libjpeg's scale, over qualities 28 to 98.
        percentage = 2 ** random.uniform(2, 7.5)
        yield Case(picture, round(5000 / percentage if percentage > 100 else 100 - percentage / 2), is_drawn)
