"""Fits the network and the weights of the frequencies to evidence, by gradient descent."""
from collections.abc import Sequence

import jax
import jax.numpy as jnp
import numpy as np
from jax import Array

from evidence import ACROSS, DOWN, INTO_BANDS, Evidence
from models import PLANES, Model

Weights = dict[str, Array]

SHAPE = ("slope", "curvature", "diagonal")
MOST_OUTPUT = 6


def outputs_of(weights: Weights, evidence: Evidence) -> Array:
    """As tune::Masking, by MCU and luma block."""
    bias = weights["network.first_bias"] + evidence.circumstances @ weights["network.from_circumstances"]
    first = jax.nn.relu(evidence.features.reshape(-1, evidence.features.shape[-1]) @ weights["network.from_features"] + bias)
    second = jax.nn.relu(first @ weights["network.from_first"] + weights["network.second_bias"])
    outputs = second @ weights["network.from_second"] + weights["network.output_bias"]
    return outputs.reshape(*evidence.features.shape[:2], -1)


def weights_of(weights: Weights, plane: str, factor: int) -> Array:
    """As frequency_weights() in tune/model.cpp."""
    x, y = ACROSS / 7 / factor, DOWN / 7 / factor
    radius = np.hypot(x, y)
    slope, curvature, diagonal = (weights[f"{plane}.{name}"] for name in SHAPE)
    upsampling = (1.25 + 0.75 * np.cos(ACROSS * np.pi / 8)) * (1.25 + 0.75 * np.cos(DOWN * np.pi / 8)) if factor == 2 else 1
    return upsampling * jnp.exp2(slope * radius + curvature * radius**2 + diagonal * 2 * x * y / np.maximum(radius**2, 1e-9))


def misfit(weights: Weights, evidence: Evidence) -> Array:
    """The cross entropy between where in the picture the metrics gained and where the model says that they did.

    It is least where each weight is the mean gain over the mean error, up to one factor for the whole picture.
    """
    outputs = outputs_of(weights, evidence)
    factors = jnp.exp2(jnp.clip(outputs, -MOST_OUTPUT, MOST_OUTPUT))
    chroma = factors.mean(axis=1, keepdims=True)
    factor = 2 if factors.shape[1] == 4 else 1
    total = matched = gain = jnp.zeros(())
    for name, plane, into_bands, bands in zip(PLANES, evidence.planes, INTO_BANDS,
                                              (factors[..., :8], chroma[..., 8:12], chroma[..., 12:])):
        frequencies = weights_of(weights, name, 1 if name == "y" else factor)
        bands = bands.reshape(plane.gain_by_band.shape)
        total += (plane.error @ (frequencies[:, None] * into_bands) * bands).sum()
        matched += plane.gain_by_frequency @ jnp.log(frequencies) + (plane.gain_by_band * jnp.log(bands)).sum()
        gain += plane.gain_by_frequency.sum()
    # Bands that are never coded give no evidence, and the second term leaves them moderate.
    return gain * jnp.log(total) - matched + 2e-4 * jnp.mean(outputs**2) + 0.01 * jnp.mean(
        jax.nn.relu(abs(outputs) - MOST_OUTPUT + 0.5) ** 2)


def adam_step(state: tuple[Weights, Weights, Weights], evidence: Evidence, rate: float) -> tuple[Weights, Weights, Weights]:
    """Kingma and Ba (2015), with the network's weights decaying a little."""
    weights, means, squares = state
    slopes = jax.grad(misfit)(weights, evidence)
    length = jnp.sqrt(sum((slope**2).sum() for slope in slopes.values()))
    slopes = {name: slope / jnp.maximum(length, 1) for name, slope in slopes.items()}
    means = {name: 0.9 * means[name] + 0.1 * slopes[name] for name in weights}
    squares = {name: 0.995 * squares[name] + 0.005 * slopes[name] ** 2 for name in weights}
    weights = {name: value - rate * ((1 if value.ndim else 3) * means[name] / (jnp.sqrt(squares[name]) + 1e-7)
                                     + (0.01 * value if value.ndim == 2 else 0)) for name, value in weights.items()}
    return weights, means, squares


compiled_step = jax.jit(adam_step)


def learn(model: Model, evidence: Sequence[Evidence], steps: int, rate: float, random: np.random.Generator) -> Model:
    weights = {name: jnp.asarray(value) for name, value in model.items()
               if name.startswith("network.") or name.partition(".")[2] in SHAPE}
    zeros = {name: jnp.zeros_like(value) for name, value in weights.items()}
    state = weights, zeros, zeros
    for step in range(steps):
        case = evidence[int(random.integers(len(evidence)))]
        state = compiled_step(state, case, rate * min(step / 100, 1 - step / steps))
    return model | {name: np.array(value) for name, value in state[0].items()}
