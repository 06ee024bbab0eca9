"""pandapower's transformer data in per unit. What a row does not give comes out as NaN."""

import cmath
import math
from collections.abc import Sequence

from engine.readers.tables.rows import Row

SIDES = ("hv", "mv", "lv")


def two_winding(row: Row, bus_kv: Sequence[float], base: float) -> tuple[complex, complex, complex]:
    """Impedance, magnetising admittance and tap, with the tap on the high-voltage side."""
    high, low = (_voltage(row, side) / kv for side, kv in zip(("hv", "lv"), bus_kv, strict=True))
    rating = row.number("sn_mva") or math.nan
    scale = abs(low) * abs(low) * base / rating or math.nan
    loss, current = row.number("pfe_kw", 0) / 1e3 / rating, row.number("i0_percent", 0) / 100
    magnetising = _with_magnitude(loss, abs(current)).conjugate() / scale
    impedance = _with_magnitude(row.number("vkr_percent") / 100, row.number("vk_percent") / 100) * scale
    return impedance, magnetising, high / (low or math.nan) * _turn(row.number("shift_degree", 0))


def three_winding(row: Row, bus_kv: Sequence[float], base: float) -> list[tuple[complex, complex]]:
    """The impedance and tap of each winding, from its bus to the star point."""
    ratings = [row.number(f"sn_{side}_mva") or math.nan for side in SIDES]
    # vk_hv is measured between hv and mv, vk_mv between mv and lv, and vk_lv between lv and hv.
    across = [
        _with_magnitude(row.number(f"vkr_{side}_percent"), row.number(f"vk_{side}_percent"))
        * (base / 100 / min(ratings[at], ratings[(at + 1) % 3]))
        for at, side in enumerate(SIDES)
    ]
    return [
        (
            (across[at] + across[at - 1] - across[at - 2]) / 2 * _seen_from_star(row, side),
            _voltage(row, side) / bus_kv[at] * _turn(-row.number(f"shift_{side}_degree", 0)),
        )
        for at, side in enumerate(SIDES)
    ]


def _voltage(row: Row, side: str) -> complex:
    """A winding's rated voltage at the present tap position."""
    rated = row.number(f"vn_{side}_kv")
    steps = row.number("tap_pos") - row.number("tap_neutral", 0)
    # From version 3, a tap changer with no type has no effect.
    inert = "tap_changer_type" in row.table.columns and not row.text("tap_changer_type")
    if row.text("tap_side") != side or not math.isfinite(steps) or inert:
        return rated
    size, angle = row.number("tap_step_percent", 0) / 100, row.number("tap_step_degree", 0)
    if row.text("tap_changer_type") == "Ideal" or row.flag("tap_phase_shifter"):
        return rated * _turn(
            steps * angle if angle else 2 * math.degrees(math.asin(max(-1, min(1, steps * size / 2))))
        )
    return rated * (1 + steps * size * _turn(angle))


def _seen_from_star(row: Row, side: str) -> float:
    """A tap at the star point stands between the star and the winding's impedance."""
    ratio = row.number(f"vn_{side}_kv") / (abs(_voltage(row, side)) or math.nan)
    return ratio * ratio if row.flag("tap_at_star_point") else 1.0


def _with_magnitude(real: float, magnitude: float) -> complex:
    return complex(
        real, math.copysign(math.sqrt(max(magnitude * magnitude - real * real, 0)), magnitude) + 0 * magnitude
    )


def _turn(degrees: float) -> complex:
    return cmath.rect(1, math.radians(degrees)) if math.isfinite(degrees) else math.nan
