#!/usr/bin/python3
"""Fits a model from its recorded start, and writes lib/src/tune/MODE_model.cpp. docs/compression.md has the method."""
import argparse
import hashlib
from itertools import islice
from pathlib import Path

import jax
import numpy as np

import corpus
import models
import search
from cases import Case, cases
from evidence import Evidence, gather
from learning import learn
from models import PLANES, Model

# The numbers that are fitted by trying, and how far each is tried.
STEPS = {f"{plane}.{name}": stride for plane in PLANES
         for name, stride in (("step", 0.2), ("step_slope", 0.4), ("dc_step", 0.3))}
STRIDES = {
    "psnr": STEPS | {"cb.level": 0.3, "cr.level": 0.3, "subsampled_level": 0.3, "sharpening": 0.2},
    "visual": STEPS | {"y.slope": 0.4, "cb.level": 0.4, "cr.level": 0.4, "sharpening": 0.3, "subsampling_compensation": 0.3},
}
# For each round of the visual fit: the new cases, the steps of descent, and their greatest rate.
ROUNDS = ((60, 1000, 0.01), (100, 1500, 0.01), (200, 3000, 0.008), (400, 6000, 0.006),
          (600, 10000, 0.005), (700, 20000, 0.003))
ROUNDS_REMEMBERED = 4


class Fit:
    def __init__(self, mode: str, seed: int, effort: float):
        self.mode, self.effort = mode, effort
        self.random = np.random.default_rng(seed)
        self.cases = cases(corpus.in_fit(), self.random)

    def scaled(self, count: int) -> int:
        return max(round(count * self.effort), 4)

    def take(self, count: int) -> list[Case]:
        return list(islice(self.cases, self.scaled(count)))

    def train_network(self, model: Model) -> Model:
        """The weights decide where errors are, and the errors what weights are right, so it goes round."""
        rounds: list[list[Evidence]] = []
        for count, steps, rate in ROUNDS:
            print(f"Learning from {self.scaled(count)} more cases", flush=True)
            model = search.match_qualities(self.mode, model, self.take(16))
            jobs = [(case, model, "444" if i % 4 == 0 else "420") for i, case in enumerate(self.take(count))]
            rounds.append(search.for_each(lambda job: jax.device_put(gather(*job)), jobs))
            del rounds[:-ROUNDS_REMEMBERED]
            model = learn(model, sum(rounds, []), self.scaled(steps), rate, self.random)
        return model

    def run(self) -> Model:
        model = models.start(self.mode, self.random)
        if self.mode == "visual":
            model = self.train_network(model)
        for _ in range(1 if self.mode == "visual" else 2):
            print("Trying the other numbers", flush=True)
            model = search.match_qualities(self.mode, model, self.take(100))
            model = search.choose_subsampling(self.mode, model, self.take(200))
            model = search.polish(self.mode, model, self.take(80), STRIDES[self.mode])
        return search.match_qualities(self.mode, model, self.take(200))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("mode", choices=list(STRIDES))
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--effort", type=float, default=1, help="scales the cases and the steps: 0.02 is a quick try")
    parser.add_argument("--output", type=Path, help="write the model here instead")
    args = parser.parse_args()
    pictures = corpus.in_fit()
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in pictures)).hexdigest()
    recipe = (f"Seed {args.seed}, effort {args.effort:g}, from start() in conformance/fit/models.py, on the {len(pictures)} "
              f"pictures of in_fit() in conformance/fit/corpus.py, whose joined files have a SHA-256 of {digest[:16]}...")
    output = args.output or corpus.ROOT / f"lib/src/tune/{args.mode}_model.cpp"
    models.write_source(output, args.mode, Fit(args.mode, args.seed, args.effort).run(), recipe)
    print(f"Wrote {output}")


if __name__ == "__main__":
    main()
