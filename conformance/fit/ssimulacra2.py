"""SSIMULACRA 2.1 (Sneyers) as a differentiable function, without the terms whose weights are under 0.003.

It only steers the fit. Published figures come from the library.
"""
import jax.numpy as jnp
from jax import Array

from filters import Planes, halved, linear_light, mixed, norm, separable

CONES = ((0.3, 0.622, 0.078), (0.23, 0.692, 0.078), (0.2434227, 0.2047674, 0.5518099))
BIAS = 0.0037930733
BLUR = (0.009414, 0.036011, 0.109335, 0.212929, 0.264622, 0.212929, 0.109335, 0.036011, 0.009414)
X, Y, B = range(3)
# For each scale from 1:1 and each plane: a map, its norm, and the weight.
TERMS: tuple[dict[int, list[tuple[str, int, float]]], ...] = (
    {Y: [("structure", 4, 7.46689), ("lost", 4, 17.44583)]},
    {X: [("structure", 4, 1.10417)], Y: [("structure", 4, 6.68368), ("lost", 4, 1.02789)]},
    {X: [("structure", 4, 1.84225), ("added", 4, 11.44117)], Y: [("structure", 1, 225.20515), ("structure", 4, 19.21324)]},
    {X: [("structure", 4, 1.87876), ("added", 4, 10.94907)],
     Y: [("structure", 1, 176.39318), ("structure", 4, 24.43301), ("added", 4, 0.28521)],
     B: [("structure", 4, 8.82698), ("added", 4, 23.19243)]},
    {X: [("added", 1, 0.96779), ("added", 4, 0.99818)], Y: [("structure", 4, 34.77906), ("added", 4, 44.83563)],
     B: [("structure", 1, 95.10805), ("added", 1, 0.98640), ("lost", 1, 0.98344), ("added", 4, 171.26673),
         ("lost", 4, 0.98079)]},
)


def xyb(light: Planes) -> Planes:
    long, medium, short = (jnp.exp(jnp.log(cone + BIAS) / 3) - BIAS ** (1 / 3) for cone in mixed(CONES, light))
    return 7 * (long - medium) + 0.42, (long + medium) / 2 + 0.01, short - (long + medium) / 2 + 0.55


def error_maps(a: Array, b: Array) -> dict[str, Array]:
    mean_a, mean_b, squares, error = (separable(plane, BLUR) for plane in (a, b, a * a + b * b, (a - b) ** 2))
    shift = (mean_a - mean_b) ** 2
    likeness = (1 - shift) * (1 - (error - shift) / (squares - mean_a**2 - mean_b**2 + 0.0009))
    edges = (1 + abs(b - mean_b)) / (1 + abs(a - mean_a)) - 1
    return {"structure": jnp.maximum(1 - likeness, 0), "added": jnp.maximum(edges, 0), "lost": jnp.maximum(-edges, 0)}


def distance(original: Planes, distorted: Planes) -> Array:
    """The weighted sum that the score falls with, of two sRGB pictures with sides a multiple of 32."""
    a, b = list(map(linear_light, original)), list(map(linear_light, distorted))
    total = jnp.zeros(())
    for scale in TERMS:
        for plane, terms in scale.items():
            maps = error_maps(xyb(a)[plane], xyb(b)[plane])
            total += sum(weight * norm(maps[name], power) for name, power, weight in terms)
        a, b = list(map(halved, a)), list(map(halved, b))
    return total


def score(distance: float) -> float:
    x = 0.9562383 * distance
    return float(100 - 10 * (2.3267656 * x - 0.0208845 * x**2 + 6.2484966e-5 * x**3) ** 0.6276336)
