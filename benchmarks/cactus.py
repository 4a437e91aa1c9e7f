"""Draws, as SVG, how many files each solver decides within a given time a file."""

import math
from html import escape

WIDTH, HEIGHT = 760, 420
LEFT, RIGHT, TOP, BOTTOM = 70, 570, 20, 365
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
DASHES = ("none", "7 3", "2 3")


def label(x: float, y: float, text: str, anchor: str = "middle", extra: str = "") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}" {extra}>{escape(text)}</text>'


def cactus_plot(series: dict[str, list[float]], files: int, limit: float) -> str:
    """`series` holds each solver's seconds on the files that it solved."""
    quickest = min([limit / 10, *(seconds for times in series.values() for seconds in times)])
    low, high = math.floor(math.log10(quickest)), math.log10(limit)

    def x_of(count: int) -> float:
        return LEFT + (RIGHT - LEFT) * count / files

    def y_of(seconds: float) -> float:
        return BOTTOM - (BOTTOM - TOP) * (min(math.log10(seconds), high) - low) / (high - low)

    parts = [f'<rect width="{WIDTH}" height="{HEIGHT}" fill="white"/>']
    for decade in range(low, math.floor(high) + 1):
        y = y_of(10.0**decade)
        parts.append(f'<path d="M{LEFT} {y:.1f}H{RIGHT}" stroke="#ddd"/>')
        parts.append(label(LEFT - 8, y + 4, f"{10.0**decade:g}", "end"))
    step = next(m * 10**e for e in range(10) for m in (1, 2, 5) if 10 * m * 10**e >= files)
    for count in range(0, files + 1, step):
        parts.append(f'<path d="M{x_of(count):.1f} {TOP}V{BOTTOM}" stroke="#ddd"/>')
        parts.append(label(x_of(count), BOTTOM + 18, str(count)))
    parts.append(f'<path d="M{LEFT} {TOP}V{BOTTOM}H{RIGHT}V{TOP}Z" fill="none" stroke="#555"/>')
    parts.append(label((LEFT + RIGHT) / 2, HEIGHT - 12, f"files solved, of {files}"))
    parts.append(label(-(TOP + BOTTOM) / 2, 18, "seconds a file", extra='transform="rotate(-90)"'))
    for i, (name, times) in enumerate(series.items()):
        pen = f'fill="none" stroke-width="2" stroke="{COLOURS[i % len(COLOURS)]}"'
        pen += f' stroke-dasharray="{DASHES[i % len(DASHES)]}"'
        points = [f"{x_of(count):.1f},{y_of(t):.1f}" for count, t in enumerate(sorted(times + sorted(times)[:1]))]
        parts.append(f'<polyline points="{" ".join(points)}" {pen}/>')
        parts.append(f'<path d="M{RIGHT + 14} {TOP + 12 + 22 * i}h26" {pen}/>')
        parts.append(label(RIGHT + 46, TOP + 16 + 22 * i, f"{name}: {len(times)}", "start"))
    size = f'width="{WIDTH}" height="{HEIGHT}" viewBox="0 0 {WIDTH} {HEIGHT}"'
    head = f'<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="sans-serif" font-size="13">'
    return "\n".join([head, *parts, "</svg>\n"])
