#!/usr/bin/python3
"""Bytes at equal quality against libjpeg-turbo, as Bjontegaard delta rates over its qualities 40 to 94."""
import argparse
import math
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np

from scoring import LIBJPEG_QUALITIES, Point, as_ppm, curve, delta_rate, encode, is_held_out, photos

QUALITIES = (20, 40, 55, 70, 80, 88, 94, 98)
METRICS = ("psnr", "butteraugli", "ssimulacra")
LINES = {"libjpeg": ("libjpeg-turbo", "#888"), "psnr": ("--tune psnr", "#2a6fb0"), "visual": ("--tune visual", "#d2691e")}

Curves = dict[str, list[Point]]


def measure(photo: Path, metrics: list[str]) -> Curves:
    with tempfile.TemporaryDirectory() as folder:
        source = as_ppm(photo, folder)
        return {mode: [encode(source, mode, q, metrics) for q in (LIBJPEG_QUALITIES if mode == "libjpeg" else QUALITIES)]
                for mode in LINES}


def print_table(results: list[Curves], metrics: list[str]) -> None:
    groups = {"all": results, "in the fit": [r for i, r in enumerate(results) if not is_held_out(i)],
              "held out": [r for i, r in enumerate(results) if is_held_out(i)]}
    print("| | photos | " + " | ".join(metrics) + " | range |\n|---|---|" + "--:|" * (len(metrics) + 1))
    for mode in ("psnr", "visual"):
        for name, group in groups.items():
            means = [np.mean([delta_rate(r["libjpeg"], r[mode], metric) for r in group], axis=0) for metric in metrics]
            rates = " | ".join(f"{math.expm1(delta):+.1%}" for delta, _ in means)
            print(f"| `{LINES[mode][0]}` | {len(group)} {name} | {rates} | {min(share for _, share in means):.0%} |")


def panel(results: list[Curves], metric: str, left: int) -> str:
    """Each mode's size, as a share of libjpeg's at the score of each of its qualities."""
    def x(quality: int) -> float:
        return left + (quality - 40) * 220 / 54

    def y(share: float) -> float:
        return 40 + (1.2 - share) * 250

    svg = f"<text x='{left + 110}' y='24' font-weight='bold'>equal {metric}</text>"
    for share in (0.6, 0.8, 1.0, 1.2):
        svg += f"<path d='M{left} {y(share):.0f}h220' stroke='#ddd'/>"
        svg += f"<text x='{left - 22}' y='{y(share) + 4:.0f}'>{share:.0%}</text>"
    svg += "".join(f"<text x='{x(quality):.0f}' y='228'>{quality}</text>" for quality in LIBJPEG_QUALITIES)
    libjpeg_curves = [curve(result["libjpeg"], metric) for result in results]
    for mode, (_, colour) in LINES.items():
        ratios = [np.interp(scores, *curve(r[mode], metric)) - sizes for r, (scores, sizes) in zip(results, libjpeg_curves)]
        shares = np.exp(np.mean(ratios, axis=0))
        points = " ".join(f"{x(quality):.0f},{y(share):.0f}" for quality, share in zip(LIBJPEG_QUALITIES, shares))
        svg += f"<polyline points='{points}' fill='none' stroke='{colour}' stroke-width='2'/>"
    return svg + "\n"


def chart(results: list[Curves], metrics: list[str]) -> str:
    width = 280 * len(metrics) + 10
    legend = "".join(f"<text x='{90 + 120 * i}' y='256' fill='{colour}' font-weight='bold'>{name}</text>"
                     for i, (name, colour) in enumerate(LINES.values()))
    return (f"<svg xmlns='http://www.w3.org/2000/svg' width='{width}' height='270' font-family='sans-serif' font-size='12' "
            f"text-anchor='middle'>\n<rect width='{width}' height='270' fill='#fff'/>\n"
            + "".join(panel(results, metric, 50 + 280 * i) for i, metric in enumerate(metrics))
            + legend + "<text x='620' y='256'>File size, by the libjpeg-turbo quality that is matched</text></svg>\n")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--metrics", nargs="+", choices=METRICS, default=list(METRICS))
    parser.add_argument("--chart", type=Path, help="write the curves to this SVG file")
    args = parser.parse_args()
    with ThreadPoolExecutor(2) as pool:
        results = list(pool.map(lambda photo: measure(photo, args.metrics), photos()))
    print_table(results, args.metrics)
    if args.chart:
        args.chart.write_text(chart(results, args.metrics))


if __name__ == "__main__":
    main()
