"""Butteraugli (Alakuijala) as a differentiable function, with libjxl's constants.

It only steers the fit. Published figures come from libjxl's own program.
"""
import jax.numpy as jnp
from jax import Array

from filters import Planes, clipped, energy, gaussian, halved, linear_light, mixed, norm

Ray = tuple[tuple[int, int], ...]

CONES = ((0.2995655, 0.6337309, 0.0777056), (0.2215869, 0.6939139, 0.0987314), (0.02, 0.02, 0.2048013))
DARK_LIGHT = (1.7557484, 1.7557484, 12.2264547)
NITS = 80
ASYMMETRY = 0.8  # How much less a fine error counts than a fine detail that fades or grows.
# Errors count more where they line up. Each ray from a pixel stands for all its mirror images.
SPARSE_RAYS: tuple[Ray, ...] = (((0, 2), (0, 4)), ((2, 2), (3, 3)), ((1, 2), (1, 4)), ((1, 2), (2, 3)), ((1, 2), (2, 4)))
DENSE_RAYS: tuple[Ray, ...] = (((0, 1), (0, 2), (0, 3), (0, 4)), ((1, 1), (2, 2), (3, 3)), ((1, 1), (1, 2), (2, 3)),
                               *2 * [((0, 1), (1, 2), (1, 3), (1, 4))])


def response(cone: Array) -> Array:
    adapted = gaussian(cone, 1.2)
    return cone * (19.2450133 * jnp.log(adapted + 9.9710636) - 23.1604624) / adapted


def opponent_colours(light: Planes) -> Planes:
    long, medium, short = (response(NITS * cone + dark) for cone, dark in zip(mixed(CONES, light), DARK_LIGHT))
    return long - medium, long + medium, short


def steeper(values: Array, reach: float, by: float) -> Array:
    """Changes the slope within `reach` of zero."""
    return values + by * clipped(values, -reach, reach)


def compressed(values: Array, knee: float) -> Array:
    return 0.7242161 * values + 0.2757839 * clipped(values, -knee, knee)


def bands(light: Planes) -> dict[str, Array]:
    whole = opponent_colours(light)
    low = [gaussian(plane, 7.1559334) for plane in whole]
    middle = [gaussian(whole[i] - low[i], 3.2248990) for i in range(3)]
    rest_x, rest_y = (whole[i] - low[i] - middle[i] for i in range(2))
    rest_x = rest_x * (0.6530206 + 0.3469794 * 46 / (rest_y**2 + 46))
    high_x, high_y = gaussian(rest_x, 1.5641633), compressed(gaussian(rest_y, 1.5641633), 28.4691807)
    return {"low x": 33.8328372 * low[0], "low y": 14.4582681 * low[1], "low b": 49.8798465 * (low[2] - 0.3622671 * low[1]),
            "middle x": steeper(middle[0], 0.29, -1), "middle y": steeper(middle[1], 0.1, 1), "middle b": middle[2],
            "high x": steeper(high_x, 1.5, -1), "high y": steeper(2.155 * high_y, 0.132, 1),
            "top x": steeper(rest_x - high_x, 0.04, -1), "top y": 2.6931376 * compressed(rest_y - high_y, 5.1917529)}


def outside(original: Array, distorted: Array, least: float, most: float) -> Array:
    """How far a detail has faded or grown beyond these shares of what it was."""
    ends = least * original, most * original
    return clipped(distorted, jnp.minimum(*ends), jnp.maximum(*ends)) - distorted


def along_lines(error: Array, rays: tuple[Ray, ...]) -> Array:
    lines = []
    for ray in rays:
        images = [[(flip * p[turn], p[1 - turn]) for p in ray] for flip in (1, -1) for turn in (0, 1)]
        lines += sorted({tuple(sorted([(0, 0), *image, *((-y, -x) for y, x in image)])) for image in images})
    return energy(error, [[(y, x, 1) for y, x in line] for line in lines], 4)


def busyness(band: dict[str, Array]) -> Array:
    size = jnp.sqrt((2.5 * (band["top x"] + band["high x"])) ** 2 + (0.4 * (band["top y"] + band["high y"])) ** 2 + 1e-9)
    return gaussian(jnp.sqrt(6.1942408 * (size + 12.6105059)) - (6.1942408 * 12.6105059) ** 0.5, 2.7)


def eroded(values: Array) -> Array:
    """A mean of the three least values nearby."""
    height, width = values.shape
    padded = jnp.pad(values, 3, constant_values=jnp.inf)
    least = [values, 2 * values, 2 * values]
    for top, left in ((y, x) for y in (0, 3, 6) for x in (0, 3, 6) if (y, x) != (3, 3)):
        other = padded[top:top + height, left:left + width]
        for i in range(3):
            least[i], other = jnp.minimum(least[i], other), jnp.maximum(least[i], other)
    return 0.45 * least[0] + 0.3 * least[1] + 0.25 * least[2]


def distance_map(original: Planes, distorted: Planes) -> Array:
    a, b = bands(original), bands(distorted)
    mask = busyness(a)
    fine = 10 * (mask - busyness(b)) ** 2
    for name, weight, softness in (("middle x", 8246.7532, 1.009e6), ("middle y", 37.081987, 1.3e8),
                                   ("high x", 6923.9948, 8051.1583), ("high y", 18.723741, 4.5e6),
                                   ("top x", 173.5, 5.0), ("top y", 1.1003903, 71.780028)):
        gain, rays = (0.3990582, DENSE_RAYS) if name.startswith("top") else (0.6116126, SPARSE_RAYS)
        tilt = ASYMMETRY ** {"middle": 0, "high": 0.25, "top": 0.5}[name.split()[0]]
        error = 0.5**0.5 * tilt * (a[name] - b[name]) + 0.33**0.5 / tilt * outside(a[name], b[name], 0.55, 1.05)
        fine += along_lines(error * gain * weight**0.5 / 8.5 / (1 + (abs(a[name]) + abs(b[name])) / 2 / softness), rays)
    for name, weight in (("high x", 400.0), ("high y", 1.5081570)):
        fine += 0.8 * weight * (ASYMMETRY * (a[name] - b[name]) ** 2 + outside(a[name], b[name], 0.4, 1) ** 2 / ASYMMETRY)
    for name, weight in (("middle x", 2150.0), ("middle y", 10.619543), ("middle b", 16.217604)):
        fine += weight * (a[name] - b[name]) ** 2
    coarse = sum(weight * (a[name] - b[name]) ** 2
                 for name, weight in (("low x", 29.235380), ("low y", 0.8446270), ("low b", 0.7036466)))
    mask = eroded(mask)
    return jnp.sqrt(fine * (1 + 2.5485945 / (0.4519369 * mask + 0.8295918)) ** 2
                    + coarse * (1 + 0.5050545 / (3.8744942 * mask + 0.2002558)) ** 2 + 1e-9) / 14.1


def distance(original: Planes, distorted: Planes) -> Array:
    """What libjxl calls the 3-norm, of two sRGB pictures."""
    a, b = list(map(linear_light, original)), list(map(linear_light, distorted))
    coarse = distance_map(list(map(halved, a)), list(map(halved, b)))
    both = 0.85 * distance_map(a, b) + 0.5 * coarse.repeat(2, 0).repeat(2, 1)
    return (norm(both, 3) + norm(both, 6) + norm(both, 12)) / 3
