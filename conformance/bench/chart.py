"""Draws a page's first table of ratios: python3 conformance/bench/chart.py < docs/performance.md > docs/speed.svg"""
import sys

LEFT, UNIT, ROW = 190, 120, 28
COLOURS = {"encode": "#d2691e", "decode": "#2a6fb0"}


def main() -> None:
    table = next(part for part in sys.stdin.read().split("\n\n") if "x** |" in part)
    rows = [[cell.strip() for cell in line.split("|")] for line in table.splitlines()[2:]]
    height = 60 + ROW * len(rows)
    print(f"<svg xmlns='http://www.w3.org/2000/svg' width='760' height='{height}' font-family='sans-serif' font-size='12'>")
    print(f"<rect width='760' height='{height}' fill='#fff'/><text x='10' y='20'>Times libjpeg-turbo's speed:</text>")
    for side, (name, colour) in enumerate(COLOURS.items()):
        print(f"<text x='{200 + 70 * side}' y='20' fill='{colour}' font-weight='bold'>{name}</text>")
    for index, cells in enumerate(rows):
        top = 36 + ROW * index
        print(f"<text x='{LEFT - 8}' y='{top + 15}' text-anchor='end'>{cells[1]}</text>")
        for side, (cell, colour) in enumerate(zip((cells[4], cells[7]), COLOURS.values())):
            if cell:
                ratio, y = float(cell.strip("*x")), top + 11 * side
                print(f"<rect x='{LEFT}' y='{y}' width='{ratio * UNIT:.0f}' height='10' fill='{colour}'/>"
                      f"<text x='{LEFT + ratio * UNIT + 4:.0f}' y='{y + 9}' font-size='10'>{ratio:.1f}</text>")
    print(f"<path d='M{LEFT + UNIT} 30V{height - 22}' stroke='#000' stroke-dasharray='3'/>"
          f"<text x='{LEFT + UNIT}' y='{height - 8}' text-anchor='middle'>libjpeg-turbo</text></svg>")


if __name__ == "__main__":
    main()
