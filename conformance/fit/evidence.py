"""What each coefficient's error is worth to the metrics, from two encodes of a picture at nearby qualities.

Between the two, many coefficients change. A metric's gradient half way, times a coefficient's change, is that
coefficient's part in the metric's change. A good model's weight, times the change in squared error, predicts it.
"""
from typing import NamedTuple

import numpy as np

import objective
from cases import SIDE, Case
from models import TO_RGB, Model, Numbers, changed
from trials import encode, planes_of

APART = 0.2  # Each encode's tolerance is this many octaves from the quality's.
DCT = (np.cos(np.outer(np.arange(8), np.arange(8) + 0.5) * np.pi / 8) / 2).astype(np.float32)
DCT[0] /= np.sqrt(2)
BLOCK_DCT = np.kron(DCT, DCT)
# For each plane, which band each frequency is in, as in tune/network.hpp.
DOWN, ACROSS = np.divmod(np.arange(64), 8)
INTO_BANDS = [np.eye(len(starts) + 1, dtype=np.float32)[np.searchsorted(starts, DOWN + ACROSS, "right")]
              for starts in ([1, 2, 3, 4, 5, 6, 8], [1, 2, 4], [1, 2, 4])]


class PlaneEvidence(NamedTuple):
    """About the change of each coefficient from the worse of its two values to the better."""

    error: Numbers  # How much squared error goes, by block and frequency.
    gain_by_band: Numbers  # What the metrics gain, by block and band. Their whole change is 1.
    gain_by_frequency: Numbers


class Evidence(NamedTuple):
    features: Numbers  # By MCU and luma block.
    circumstances: Numbers
    planes: list[PlaneEvidence]


def in_mcus(blocks: Numbers, factor: int) -> Numbers:
    """From rows and columns of blocks to MCUs of `factor` blocks a side."""
    count = len(blocks) // factor
    return blocks.reshape(count, factor, count, factor, -1).swapaxes(1, 2).reshape(count**2, factor**2, -1)


def as_blocks(plane: Numbers, factor: int) -> Numbers:
    count = len(plane) // 8
    return in_mcus(plane.reshape(count, 8, count, 8).swapaxes(1, 2), factor)


def before_doubling(slope: Numbers) -> Numbers:
    """Takes a gradient back through the decoder's upsampling, which filters with (1 3 3 1) / 4."""
    for _ in range(2):
        wide = np.pad(slope, ((1, 1), (0, 0)), "edge")
        slope = np.asarray((wide[0:-2:2] + 3 * wide[1:-1:2] + 3 * wide[2::2] + wide[3::2]) / 4, np.float32).T
    return slope


def by_coefficients(slope: Numbers, factor: int, model: Model) -> Numbers:
    """Takes a gradient by R, G and B back through the decoder. What chroma does to brightness counts as luma."""
    shares = np.array([model["red_share"], 1 - model["red_share"] - model["blue_share"], model["blue_share"]])
    to_rgb = TO_RGB - shares @ TO_RGB * np.array([0, 1, 1], np.float32)
    luma, *chroma = np.tensordot(to_rgb.T, slope, 1)
    blocks = [as_blocks(luma, factor), *(as_blocks(before_doubling(plane) if factor == 2 else plane, 1) for plane in chroma)]
    return np.asarray(np.concatenate(blocks, 1) @ BLOCK_DCT.T)


def with_overshoot(original: Numbers, coded: Numbers) -> Numbers:
    """The encoder is free to aim beyond white and black, so there that is no error."""
    wanted, got = original @ BLOCK_DCT, coded @ BLOCK_DCT
    is_free = ((wanted > 126.5) & (got > wanted)) | ((wanted < -127.5) & (got < wanted))
    return np.asarray(np.where(is_free, got, wanted) @ BLOCK_DCT.T)


def with_steady_quarters(original: Numbers, coded: Numbers, strength: Numbers) -> Numbers:
    """Where tune::QuarterMeans has the lowest frequencies aim."""
    halves = DCT[:, :4].sum(axis=1) / DCT[1, :4].sum() * (np.arange(8) > 0)
    leaks = np.zeros((64, 64), np.float32)
    leaks[:8, 1] = leaks[::8, 8] = halves
    leaks[:, 9] = np.kron(halves, halves)
    np.fill_diagonal(leaks, 0)
    return np.array(original - strength * (coded - original) @ leaks)


def gather(case: Case, model: Model, subsampling: str) -> Evidence:
    factor = 2 if subsampling == "420" else 1
    trials = [encode(case.picture, changed(model, {"tolerance": by}), case.quality, subsampling, True)
              for by in (APART, -APART)]
    coarse, fine, original = (values.reshape(-1, factor**2 + 2, 64) for values in (
        trials[0].workings["coded"], trials[1].workings["coded"], trials[0].workings["original"]))
    luma = (coarse + fine)[:, :-2] / 2
    original[:, :-2] = with_steady_quarters(with_overshoot(original[:, :-2], luma), luma, model["quarter_means"])

    halfway = (trials[0].decoded + trials[1].decoded) / 2
    slopes = objective.gradients("visual", planes_of(case.picture), halfway) * ((halfway > 0) & (halfway < 255))
    # The same bytes bought each metric's whole change, so as shares of that they are all in one currency.
    totals = np.maximum((slopes * (trials[0].decoded - trials[1].decoded)).sum(axis=(1, 2, 3)), APART / 2)
    slope = by_coefficients(np.tensordot(objective.shares("visual") / totals, slopes, 1), factor, model)

    error = (coarse - original) ** 2 - (fine - original) ** 2
    gain = np.sign(error) * slope * (coarse - fine)
    planes = [PlaneEvidence(abs(error[:, blocks]).reshape(-1, 64), gain[:, blocks].reshape(-1, 64) @ into_bands,
                            gain[:, blocks].sum(axis=(0, 1)))
              for blocks, into_bands in zip((slice(-2), slice(-2, -1), slice(-1, None)), INTO_BANDS)]
    features, circumstances = np.split((trials[0].workings["features"] + trials[1].workings["features"]) / 2, [-4])
    return Evidence(in_mcus(features.reshape(SIDE // 8, -1, SIDE // 8).swapaxes(1, 2), factor), circumstances, planes)
