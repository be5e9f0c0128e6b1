"""Image filters that JAX can differentiate quickly."""
from collections.abc import Sequence
from functools import reduce
from operator import add

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array
from jax.lax import optimization_barrier

Planes = Sequence[Array]  # Not stacked: the derivative of taking an array apart is slow.
Taps = Sequence[tuple[int, int, float]]  # Down, across, and weight. They are symmetric about the centre.


def padded(plane: Array, by: int) -> Array:
    """The barriers keep the compiler from computing the plane again for each tap, and without vectors."""
    result: Array = optimization_barrier(jnp.pad(optimization_barrier(plane), by))
    return result


def filtered(plane: Array, margin: int, taps: Taps) -> Array:
    """All of it but the margin."""
    bottom, right = plane.shape[0] - margin, plane.shape[1] - margin
    return reduce(add, (weight * plane[margin + y:bottom + y, margin + x:right + x] for y, x, weight in taps))


def separable(plane: Array, weights: Sequence[float]) -> Array:
    """With zeros outside the picture. The filter is its own adjoint, which is far quicker than what JAX derives."""
    reach = len(weights) // 2

    def forward(values: Array) -> Array:
        for down in (0, 1):
            taps = [(down * place, (1 - down) * place, weight) for place, weight in enumerate(weights, -reach)]
            values = filtered(padded(values, reach), reach, taps)
        result: Array = optimization_barrier(values)
        return result

    function = jax.custom_vjp(forward)
    function.defvjp(lambda values: (forward(values), None), lambda _, slope: (forward(slope),))
    return function(plane)


def energy(plane: Array, bank: Sequence[Taps], reach: int) -> Array:
    """The sum of the squares of several filters."""
    def forward(values: Array) -> Array:
        wide = padded(values, reach)
        return reduce(add, (filtered(wide, reach, taps) ** 2 for taps in bank))

    def backward(values: Array, slope: Array) -> tuple[Array]:
        wide, twice = padded(values, 2 * reach), padded(2 * slope, reach)
        parts = optimization_barrier([twice * filtered(wide, reach, taps) for taps in bank])
        return (reduce(add, (filtered(part, reach, taps) for part, taps in zip(parts, bank))),)

    function = jax.custom_vjp(forward)
    function.defvjp(lambda values: (forward(values), values), backward)
    result: Array = optimization_barrier(function(plane))
    return result


def gaussian(plane: Array, sigma: float) -> Array:
    """A weighted mean of the pixels that lie in the picture."""
    reach = int(2.25 * sigma)
    weights = np.exp(-np.arange(-reach, reach + 1) ** 2 / (2 * sigma**2))
    down, across = (np.convolve(np.ones(side), weights)[reach:-reach].astype(np.float32) for side in plane.shape)
    return separable(plane, weights.tolist()) * (1 / down[:, None]) * (1 / across)


def halved(plane: Array) -> Array:
    """For even sides."""
    height, width = plane.shape
    return plane.reshape(height // 2, 2, width // 2, 2).mean(axis=(1, 3))


def mixed(matrix: Sequence[Sequence[float]], planes: Planes) -> Planes:
    return [row[0] * planes[0] + row[1] * planes[1] + row[2] * planes[2] for row in matrix]


def clipped(values: Array, low: Array | float, high: Array | float) -> Array:
    """jnp.clip's derivative shares ties out, which is slow."""
    return jnp.where(values < low, low, jnp.where(values > high, high, values))


def linear_light(srgb: Array) -> Array:
    """From levels of 0 to 255."""
    level = srgb / 255
    return jnp.where(level <= 0.04045, level / 12.92, jnp.exp(2.4 * jnp.log((jnp.maximum(level, 0.04) + 0.055) / 1.055)))


def norm(values: Array, power: int) -> Array:
    return (jnp.mean(values**power) + 1e-30) ** (1 / power)
