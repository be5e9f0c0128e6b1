"""Fits the numbers that no gradient reaches, by trying them in the encoder."""
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from itertools import product
from typing import TypeVar

import numpy as np

import objective
from cases import Case
from models import Model, Numbers, changed
from trials import Trial, encode, encode_plainly, planes_of

Item = TypeVar("Item")
Result = TypeVar("Result")

# The numbers that set how coarse a quality is.
TOLERANCE = {"psnr": ("tolerance_at_unit_noise", "noise_power"), "visual": ("tolerance", "tolerance_power")}


def for_each(function: Callable[[Item], Result], items: Sequence[Item]) -> list[Result]:
    with ThreadPoolExecutor(2) as pool:
        return list(pool.map(function, items))


def distances(mode: str, case: Case, trial: Trial) -> Numbers:
    return objective.log_distances(mode, planes_of(case.picture), trial.decoded)


@dataclass(frozen=True)
class Yardstick:
    """Turns a case's distances into bytes, at the rate that changing the quality does."""

    mode: str
    case: Case
    subsampling: str
    rates: Numbers

    def cost(self, trial: Trial) -> float:
        """The log size at equal distance, plus a constant."""
        return trial.log_size + float(self.rates @ distances(self.mode, self.case, trial))

    def cost_of(self, model: Model) -> float:
        return self.cost(encode(self.case.picture, model, self.case.quality, self.subsampling))


def yardsticks(mode: str, model: Model, cases: Sequence[Case], subsampling: str | None = None) -> list[Yardstick]:
    def one(case: Case) -> Yardstick:
        # It is held fixed, as a switch would drown the small differences that are being looked for.
        chosen = subsampling or encode(case.picture, model, case.quality, "auto").subsampling
        coarse, fine = (encode(case.picture, changed(model, {TOLERANCE[mode][0]: by}), case.quality, chosen)
                        for by in (0.35, -0.35))
        gains = np.maximum(distances(mode, case, coarse) - distances(mode, case, fine), 0.12)
        return Yardstick(mode, case, chosen, objective.shares(mode) * (fine.log_size - coarse.log_size) / gains)

    return for_each(one, cases)


def polish(mode: str, model: Model, cases: Sequence[Case], strides: dict[str, float]) -> Model:
    """Moves each number in turn to the foot of the parabola through three tries."""
    sticks = yardsticks(mode, model, cases)

    def cost(candidate: Model) -> float:
        return float(np.mean(for_each(lambda stick: stick.cost_of(candidate), sticks)))

    here = cost(model)
    for name, stride in strides.items():
        below, above = (cost(changed(model, {name: by})) for by in (-stride, stride))
        # Where the cost is nearly flat, its bend is mostly noise. The floor keeps such numbers where they are.
        bend = max(below + above - 2 * here, 0) + 0.0005
        moved = changed(model, {name: stride * float(np.clip((below - above) / 2 / bend, -1.5, 1.5))})
        there = cost(moved)
        print(f"  {name}: {below - here:+.2%} below, {above - here:+.2%} above, {there - here:+.2%} at {moved[name]:.3f}",
              flush=True)
        if there < here:
            model, here = moved, there
    return model


def match_qualities(mode: str, model: Model, cases: Sequence[Case]) -> Model:
    """One Gauss-Newton step towards the distances that libjpeg-turbo gives at the same quality."""
    names, nudge = TOLERANCE[mode], 0.15
    tries = [model, *(changed(model, {name: nudge}) for name in names)]

    def excess(case: Case) -> Numbers:
        theirs, *ours = (objective.shares(mode) @ distances(mode, case, trial) for trial in (
            encode_plainly(case.picture, case.quality), *(encode(case.picture, m, case.quality, "420") for m in tries)))
        return np.array([each - theirs for each in ours])

    # In the others, most of the distance is what subsampling loses, which no tolerance changes.
    results = np.array(for_each(excess, [case for case in cases if not case.is_drawn and case.quality <= 96]))
    slopes = (results[:, 1:] - results[:, :1]) / nudge
    return changed(model, dict(zip(names, np.linalg.lstsq(slopes, -results[:, 0], rcond=None)[0])))


def choose_subsampling(mode: str, model: Model, cases: Sequence[Case]) -> Model:
    """Finds the numbers with which tune::ChromaDetail would have saved the most, had it seen every row."""
    levels = np.arange(-9, 3, 0.5)
    is_fine = np.maximum(*np.divmod(np.arange(64), 8)) >= 4

    def outcome(stick: Yardstick) -> tuple[float, Numbers]:
        quality = stick.case.quality
        full = encode(stick.case.picture, model, quality, "444", True)
        percentage = 5000 / quality if quality < 50 else 200 - 2 * quality
        tolerance = 2 ** (model["tolerance"] + model["tolerance_power"] * np.log2(percentage / 100))
        fine = full.workings["original"].reshape(-1, 3, 64)[:, 1:, is_fine] ** 2 / tolerance**2
        worths = [np.maximum(2**level * fine - 7, 0).sum(axis=(0, 2)) / len(fine) / 2 for level in levels]
        return stick.cost(full) - stick.cost_of(model), np.array(worths)

    outcomes = for_each(outcome, yardsticks(mode, model, cases, "420"))
    # A picture that 4:2:0 ruins has no size at equal distance, and would outvote all the others.
    costs = np.clip([cost for cost, _ in outcomes], -0.2, 0.2)
    worths = np.array([worths for _, worths in outcomes])

    def mean_cost(choice: tuple[int, int, float]) -> float:
        """With a soft threshold, so that no single case decides."""
        cb, cr, price = choice
        odds = ((worths[:, cb, 0] + worths[:, cr, 1]) / 2**price) ** 2
        return float(np.mean(costs * odds / (1 + odds)))

    best = min(product(range(len(levels)), range(len(levels)), np.arange(-6, 8, 0.25)), key=mean_cost)
    print(f"  choosing 4:4:4 changes the size by {mean_cost(best):+.2%}, and at best by {np.minimum(costs, 0).mean():+.2%}")
    return model | {"fine_cb_level": np.array(levels[best[0]]), "fine_cr_level": np.array(levels[best[1]]),
                    "full_chroma_price": np.array(best[2])}
