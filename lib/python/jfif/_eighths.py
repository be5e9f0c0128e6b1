"""Shrinks a picture to 3/8, 5/8, 6/8 or 7/8 as libjpeg does: each 8x8 block keeps only its lowest frequencies."""
import functools

import numpy as np
from numpy.typing import NDArray

from ._records import Pixels

_BLOCKS_DOWN_A_BAND = 4  # Its floats stay in cache.


@functools.cache
def _weights(eighths: int, channels: int) -> NDArray[np.float32]:
    """The DCT of eight pixels and then the inverse DCT of fewer, as a matrix."""
    def cosines(size: int) -> NDArray[np.float64]:
        return np.cos(np.outer(np.arange(size) + 0.5, np.arange(eighths)) * np.pi / size)

    return np.kron((2 * cosines(eighths) @ cosines(8).T - 1) / 8, np.eye(channels)).astype(np.float32)


def shrink(pixels: Pixels, eighths: int, out: Pixels) -> Pixels:
    """Both have the shape (height, width, channels), and the sides of out are rounded up."""
    height, width, channels = pixels.shape
    for first in range(0, -(-height // 8), _BLOCKS_DOWN_A_BAND):
        band = pixels[8 * first:8 * (first + _BLOCKS_DOWN_A_BAND)]
        if len(band) % 8:
            band = np.pad(band, ((0, -len(band) % 8), (0, 0), (0, 0)), "edge")
        whole = np.empty((len(band), width + -width % 8, channels), np.float32)
        whole[:, :width], whole[:, width:] = band, band[:, -1:]
        lower = _weights(eighths, 1) @ whole.reshape(len(band) // 8, 8, -1)
        small = lower.reshape(-1, 8 * channels) @ _weights(eighths, channels).T
        small = small.reshape(len(lower) * eighths, -1, channels)
        rows = out[eighths * first:][:len(small)]
        rows[...] = (small + 0.5).clip(0, 255)[:len(rows), :out.shape[1]]
    return out
