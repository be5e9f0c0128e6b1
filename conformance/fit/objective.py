"""What a fit makes small: a mix of the logarithms of several distances."""
import os
from collections.abc import Callable
from functools import cache

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

import butteraugli
import ssimulacra2
import texture
from filters import Planes
from models import Numbers

# XLA would drop the barriers of filters.py before it fuses loops, which makes them several times slower.
os.environ["XLA_FLAGS"] = "--xla_disable_hlo_passes=cse_barrier_expander"


def squared_error(original: Planes, distorted: Planes) -> Array:
    return jnp.mean((jnp.stack(original) - jnp.stack(distorted)) ** 2) + 0.01


Distance = Callable[[Planes, Planes], Array]
# The last two keep the visual model from exploiting what both of the first overlook.
SHARES: dict[str, dict[Distance, float]] = {
    "psnr": {squared_error: 1.0},
    "visual": {ssimulacra2.distance: 0.47, butteraugli.distance: 0.42, texture.distance: 0.08, squared_error: 0.03},
}


@cache
def compiled(distance: Distance, with_gradient: bool) -> Distance:
    def logarithm(original: Planes, distorted: Planes) -> Array:
        return jnp.log(distance(original, distorted))

    result: Distance = jax.jit(jax.grad(logarithm, 1) if with_gradient else logarithm)
    return result


def shares(mode: str) -> Numbers:
    return np.array(list(SHARES[mode].values()), np.float32)


def log_distances(mode: str, original: Numbers, distorted: Numbers) -> Numbers:
    return np.array([compiled(distance, False)(list(original), list(distorted)) for distance in SHARES[mode]])


def gradients(mode: str, original: Numbers, distorted: Numbers) -> Numbers:
    """Of each of log_distances(), by the distorted pixels."""
    return np.array([compiled(distance, True)(list(original), list(distorted)) for distance in SHARES[mode]])
