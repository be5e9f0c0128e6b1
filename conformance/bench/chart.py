"""Draws the ratios above a page's chart: python3 conformance/bench/chart.py < docs/performance.md > docs/speed.svg"""
import re
import sys
from collections.abc import Iterator

LEFT, UNIT, ROW = 230, 85, 28
COLOURS = {"encode": "#d2691e", "decode": "#2a6fb0"}


def rows_in(page: str) -> Iterator[tuple[str, dict[str, float]]]:
    """A label and its ratios. Those are the bold cells, of which the last is for decoding."""
    for table in page.split("![")[0].split("\n\n"):
        for line in table.splitlines()[2:]:
            if ratios := [float(ratio) for ratio in re.findall(r"\*\*([\d.]+)x\*\*", line)]:
                label = ": ".join(text.split("|")[1].strip() for text in (table, line))
                yield label, dict(zip(reversed(COLOURS), reversed(ratios)))


def main() -> None:
    rows = list(rows_in(sys.stdin.read()))
    height = 60 + ROW * len(rows)
    print(f"<svg xmlns='http://www.w3.org/2000/svg' width='760' height='{height}' font-family='sans-serif' font-size='12'>")
    print(f"<rect width='760' height='{height}' fill='#fff'/><text x='10' y='20'>Times libjpeg-turbo's speed:</text>")
    for side, (name, colour) in enumerate(COLOURS.items()):
        print(f"<text x='{200 + 70 * side}' y='20' fill='{colour}' font-weight='bold'>{name}</text>")
    for index, (label, ratios) in enumerate(rows):
        top = 36 + ROW * index
        print(f"<text x='{LEFT - 8}' y='{top + 15}' text-anchor='end'>{label}</text>")
        for side, (name, colour) in enumerate(COLOURS.items()):
            if name in ratios:
                ratio, y = ratios[name], top + 11 * side
                print(f"<rect x='{LEFT}' y='{y}' width='{ratio * UNIT:.0f}' height='10' fill='{colour}'/>"
                      f"<text x='{LEFT + ratio * UNIT + 4:.0f}' y='{y + 9}' font-size='10'>{ratio:.1f}</text>")
    print(f"<path d='M{LEFT + UNIT} 30V{height - 22}' stroke='#000' stroke-dasharray='3'/>"
          f"<text x='{LEFT + UNIT}' y='{height - 8}' text-anchor='middle'>libjpeg-turbo</text></svg>")


if __name__ == "__main__":
    main()
