"""How much fine texture in luma is wrong or gone, after SSIM (Wang, Bovik, Sheikh and Simoncelli 2004).

The other metrics hardly see faint texture in calm areas, such as skin, and would let it be wiped away. So this has
a fifth of SSIM's stabilizer, and counts a change of contrast again.
"""
import jax.numpy as jnp
from jax import Array

from filters import Planes, gaussian, mixed

STABILIZER = 12


def variance(plane: Array) -> Array:
    return abs(gaussian(plane**2, 1.5) - gaussian(plane, 1.5) ** 2)


def distance(original: Planes, distorted: Planes) -> Array:
    a, b = (mixed([(0.299, 0.587, 0.114)], picture)[0] - 128 for picture in (original, distorted))
    of_a, of_b = variance(a), variance(b)
    contrast = (jnp.sqrt(of_a + 0.25) - jnp.sqrt(of_b + 0.25)) ** 2
    return jnp.mean((variance(a - b) + 2 * contrast) / (of_a + of_b + STABILIZER)) + 1e-5
