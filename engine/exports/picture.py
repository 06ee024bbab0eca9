"""A plan as an SVG picture. Each state has its own shape as well as its own colour."""

import math
from collections.abc import Iterator, Mapping

from engine.exports import wording
from engine.exports.findings import Findings
from engine.exports.labels import LETTER_WIDTH, label_centres
from engine.exports.markup import safe

MOST_LABELLED = 300
LONGEST_LABEL = 14
MARGIN = 56
LEAST_WIDTH, MOST_WIDTH = 860, 1800
INK, LINE, HALO, PAPER = "#1b2430", "#a7b0bd", "#e9e4f7", "#ffffff"
PMU, EXISTING, MEASURED, INFERRED, DARK = "#1259b5", "#3d4858", "#7db7ee", "#e69f00", "#c4380f"

MARKS = {
    "pmu": ("New PMU", f'<rect x="-10" y="-10" width="20" height="20" rx="4" fill="{PMU}"/>'),
    "existing": ("Existing PMU", f'<rect x="-10" y="-10" width="20" height="20" fill="{EXISTING}"/>'),
    "doubled": (
        "Two PMUs",
        f'<rect x="-14" y="-14" width="28" height="28" rx="7" fill="none" stroke="{PMU}"/>',
    ),
    "neighbour": ("Measured", f'<circle r="7" fill="{MEASURED}" stroke="{PMU}" stroke-width="1"/>'),
    "inferred": ("Inferred", f'<path d="M0-10 10 0 0 10-10 0Z" fill="{INFERRED}"/>'),
    "dark": ("Dark", f'<path d="M0-10 10 8H-10Z" fill="{DARK}"/>'),
    "zin": ("Zero injection", f'<circle r="3" fill="{PAPER}" stroke="{INK}" stroke-width="1.5"/>'),
    "critical": ("Critical", f'<circle r="16" fill="none" stroke="{INK}" stroke-dasharray="3 3"/>'),
    "forbidden": ("Forbidden", f'<path d="M-9-9 9 9M9-9-9 9" stroke="{INK}"/>'),
    "cluster": ("Cluster", f'<rect x="-13" y="-8" width="26" height="16" rx="8" fill="{HALO}"/>'),
}
"""Each mark's words in the legend, and its shape around the origin."""


def svg_file(found: Findings) -> bytes:
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{svg(found)}\n'.encode()


def svg(found: Findings) -> str:
    plan = found.plan
    points, width, height = _fitted(found.positions)
    marks = _marks(found)
    size = _mark_size(points, width, height)
    legend, legend_height = _legend(found, marks, width, height)
    total = f"{height + legend_height:.0f}"
    title = safe(f"{plan.grid.name}: {wording.headline(plan)}. {wording.plan_observability(plan)}")
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width:.0f} {total}" width="{width:.0f}" '
        f'height="{total}" role="img" aria-label="{title}" font-family="system-ui, sans-serif" fill="{INK}">',
        f'<desc>{safe(plan.grid.credit)}</desc><rect width="100%" height="100%" fill="{PAPER}"/>',
        *_lines(found, points, size),
        *_buses(found, points, marks, size),
        *(_labels(found, points, marks, size) if len(points) <= MOST_LABELLED else ()),
        legend,
        "</svg>",
    ]
    return "\n".join(parts)


def _fitted(positions: Mapping[str, tuple[float, float]]) -> tuple[dict[str, complex], float, float]:
    """The buses on a canvas that is no taller than it is wide, and its width and height."""
    xs, ys = zip(*positions.values(), strict=True)
    corner, span = complex(min(xs), min(ys)), complex(max(xs) - min(xs), max(ys) - min(ys))
    longest = max(span.real, span.imag, 1)
    width = min(max(longest + 2 * MARGIN, LEAST_WIDTH), MOST_WIDTH)
    scale = min((width - 2 * MARGIN) / longest, 1.25)
    origin = complex((width - span.real * scale) / 2, MARGIN)
    points = {bus: origin + (complex(*place) - corner) * scale for bus, place in positions.items()}
    return points, width, span.imag * scale + 2 * MARGIN


def _mark_size(points: Mapping[str, complex], width: float, height: float) -> float:
    """Marks grow on a wide canvas, which is seen from afar, and shrink where buses crowd."""
    room = math.sqrt(width * height / len(points))
    return min(math.sqrt(width / LEAST_WIDTH), room / 75)


def _marks(found: Findings) -> dict[str, list[str]]:
    """The marks that each bus wears, from the bottom up."""
    sites, zins = found.plan.study.sites, found.plan.grid.zero_injection
    critical, forbidden = set(sites.critical), set(sites.forbidden)
    marks = {}
    for bus, state in found.explanation.buses.items():
        extras = {
            "doubled": found.counts[bus] > 1,
            "zin": bus in zins and not (found.plan.stages and found.counts[bus]),
            "critical": bus in critical,
            "forbidden": bus in forbidden,
        }
        only_existing = 0 < found.counts[bus] == found.existing[bus]
        marks[bus] = ["existing" if only_existing else state.how, *filter(extras.get, extras)]
    return marks


def _at(point: complex) -> str:
    return f"{point.real:.1f} {point.imag:.1f}"


def _lines(found: Findings, points: Mapping[str, complex], size: float) -> Iterator[str]:
    """A branch lies within a cluster exactly when it has a zero-injection bus at an end."""
    grid = found.plan.grid
    within = [pair for pair in grid.pairs if not grid.zero_injection.isdisjoint(pair)]
    for pairs, colour, thickness in ((within, HALO, 36), (grid.pairs, LINE, 1.8)):
        path = "".join(f"M{_at(points[a])} {_at(points[b])}" for a, b in pairs)
        stroke = f'stroke="{colour}" stroke-width="{thickness * size:.2f}" stroke-linecap="round"'
        yield f'<path d="{path}" {stroke}/>'


def _buses(
    found: Findings, points: Mapping[str, complex], marks: Mapping[str, list[str]], size: float
) -> Iterator[str]:
    stage = {bought.bus: bought.stage for bought in reversed(found.purchases)}
    for bus in sorted(marks, key=lambda bus: found.counts[bus]):
        shapes = "".join(MARKS[mark][1] for mark in marks[bus]) + _stage_number(stage.get(bus))
        words = ", ".join(MARKS[mark][0] for mark in marks[bus])
        yield (
            f'<g class="{" ".join(marks[bus])}" transform="translate({_at(points[bus])}) scale({size:.2f})" '
            f'stroke-width="2"><title>Bus {safe(bus)}: {words}</title>{shapes}</g>'
        )


def _stage_number(stage: int | None) -> str:
    style = f'y="4.5" text-anchor="middle" font-size="13" font-weight="700" fill="{PAPER}"'
    return f"<text {style}>{stage}</text>" if stage else ""


def _labels(
    found: Findings, points: Mapping[str, complex], marks: Mapping[str, list[str]], size: float
) -> Iterator[str]:
    grid, font = found.plan.grid, 13 * size
    texts = {bus: bus if len(bus) <= LONGEST_LABEL else bus[: LONGEST_LABEL - 1] + "…" for bus in points}
    radii = {bus: size * (15 if {"doubled", "critical"} & {*marks[bus]} else 10) for bus in points}
    centres = label_centres(points, {bus: grid.neighbours(bus) for bus in points}, texts, radii, font)
    outline = f'stroke="{PAPER}" stroke-width="2" paint-order="stroke"'
    yield f'<g font-size="{font:.1f}" text-anchor="middle" {outline}>'
    for bus, centre in centres.items():
        weight = ' font-weight="700"' if found.counts[bus] else ""
        baseline = centre.imag + font * 0.35
        yield f'<text x="{centre.real:.1f}" y="{baseline:.1f}"{weight}>{safe(texts[bus])}</text>'
    yield "</g>"


def _legend(found: Findings, marks: Mapping[str, list[str]], width: float, top: float) -> tuple[str, float]:
    """The marks in use, in rows under the grid, and the height that they take."""
    used = {mark for worn in marks.values() for mark in worn} | (
        {"cluster"} if found.plan.grid.zero_injection else set()
    )
    scale, x, y, entries = width / LEAST_WIDTH, 36.0, 8.0, []
    for mark, (words, shape) in MARKS.items():
        if mark not in used:
            continue
        if mark == "pmu" and found.plan.stages:
            words, shape = "New PMU, with its stage", shape + _stage_number(1)
        length = 44 + len(words) * 13 * LETTER_WIDTH * 0.9
        if x + length > LEAST_WIDTH:
            x, y = 36, y + 34
        entries.append(
            f'<g transform="translate({x:.0f} {y:.0f})">{shape}<text x="21" y="4.5">{words}</text></g>'
        )
        x += length
    place = f'transform="translate(0 {top:.0f}) scale({scale:.3f})" font-size="13" stroke-width="2"'
    return f"<g {place}>{''.join(entries)}</g>", (y + 28) * scale
