#!/usr/bin/python3
"""Bytes at equal quality against libjpeg-turbo, as Bjontegaard delta rates over its qualities 40 to 94."""
import argparse
import math
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np

import corpus
from curves import METRICS, REFERENCE, SPAN, Point, curve, delta_rate, measure, recorded

NAMES = {"visual": "`--tune visual`", "psnr": "`--tune psnr`"}
SETS = {"photos": lambda: corpus.whole_folder("photos", 39), "large": lambda: corpus.named("large", corpus.LARGE_HELD_OUT),
        "graphics": lambda: corpus.named("fit", corpus.GRAPHICS_IN_FIT)}
COLOURS = {REFERENCE: "#888", "mozjpeg-progressive": "#8a5fb0", "jpegli-420-progressive": "#2e8b57",
           "psnr": "#2a6fb0", "visual": "#d2691e"}

Results = dict[str, list[list[Point]]]  # By encoder, then by picture.


def results_for(pictures: list[Path], modes: list[str], metrics: list[str], shift: int) -> Results:
    """With the other encoders that have recorded curves for these pictures."""
    known = {encoder: [curves[picture.stem] for picture in pictures] for encoder, curves in recorded().items()
             if shift == 0 and all(picture.stem in curves for picture in pictures)}
    with ThreadPoolExecutor(2) as pool:
        return {encoder: list(pool.map(lambda picture: measure(picture, encoder, metrics, shift), pictures))
                for encoder in (*modes, REFERENCE) if encoder not in known} | known


def print_rows(name: str, results: Results, metrics: list[str]) -> None:
    for encoder, curves in results.items():
        if encoder != REFERENCE:
            means = [np.mean([delta_rate(*pair, metric) for pair in zip(results[REFERENCE], curves)], axis=0)
                     for metric in metrics]
            rates = " | ".join(f"{math.expm1(delta):+.1%}" for delta, _ in means)
            span = min(share for _, share in means)
            print(f"| {name} | {NAMES.get(encoder, encoder)} | {rates} | {span:.0%} |", flush=True)


def panel(results: Results, metric: str, left: int) -> str:
    """Each encoder's size, as a share of the reference's at the score of each of its qualities."""
    def x(quality: int) -> float:
        return left + (quality - 40) * 170 / 54

    def y(share: float) -> float:
        return 40 + (1.2 - share) * 250

    svg = f"<text x='{left + 85}' y='24' font-weight='bold'>equal {metric}</text>"
    for share in (0.6, 0.8, 1.0, 1.2):
        svg += f"<path d='M{left} {y(share):.0f}h170' stroke='#ddd'/>"
        svg += f"<text x='{left - 22}' y='{y(share) + 4:.0f}'>{share:.0%}</text>"
    svg += "".join(f"<text x='{x(quality):.0f}' y='228'>{quality}</text>" for quality in SPAN)
    references = [curve(points, metric) for points in results[REFERENCE]]
    for encoder in (encoder for encoder in COLOURS if encoder in results):
        ratios = [np.interp(scores, *curve(points, metric)) - sizes
                  for points, (scores, sizes) in zip(results[encoder], references)]
        line = " ".join(f"{x(quality):.0f},{y(share):.0f}" for quality, share in zip(SPAN, np.exp(np.mean(ratios, axis=0))))
        svg += f"<polyline points='{line}' fill='none' stroke='{COLOURS[encoder]}' stroke-width='2'/>"
    return svg + "\n"


def chart(results: Results, metrics: list[str]) -> str:
    width = 230 * len(METRICS) + 10
    legend = "".join(f"<text x='{130 + 170 * i}' y='278' fill='{colour}' font-weight='bold'>"
                     f"{NAMES.get(encoder, encoder).strip('`')}</text>"
                     for i, (encoder, colour) in enumerate(COLOURS.items()))
    return (f"<svg xmlns='http://www.w3.org/2000/svg' width='{width}' height='290' font-family='sans-serif' font-size='12' "
            f"text-anchor='middle'>\n<rect width='{width}' height='290' fill='#fff'/>\n"
            + "".join(panel(results, metric, 50 + 230 * i) for i, metric in enumerate(metrics)) + legend
            + f"<text x='{width // 2}' y='252'>File size, by the libjpeg-turbo quality that is matched</text></svg>\n")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--metrics", nargs="+", choices=METRICS, default=list(METRICS))
    parser.add_argument("--modes", nargs="*", choices=list(NAMES), default=list(NAMES))
    parser.add_argument("--sets", nargs="+", choices=list(SETS), default=list(SETS))
    parser.add_argument("--shift", type=int, default=0, help="cut so many pixels off the top left before scoring")
    parser.add_argument("--chart", type=Path, help="write the first set's curves to this SVG file")
    args = parser.parse_args()
    sets = {name: SETS[name]() for name in args.sets}
    print("| Pictures | Encoder | " + " | ".join(args.metrics) + " | Range |\n|---|---|" + "--:|" * (len(args.metrics) + 1))
    for name, pictures in sets.items():
        results = results_for(pictures, args.modes, args.metrics, args.shift)
        print_rows(name, results, args.metrics)
        if args.chart and name == args.sets[0]:
            args.chart.write_text(chart(results, args.metrics))


if __name__ == "__main__":
    main()
