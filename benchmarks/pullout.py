"""Sets the opinion's 121 pull-out tests against the load that castin permits in each set-up.

    python benchmarks/pullout.py [PLOT.png]

Each specimen is built as an element and goes through the same measuring and checks as a user's.
"""

from __future__ import annotations

import math
import re
import sys
import tomllib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from manifold3d import Manifold

from castin_geometry.measure import measure
from castin_geometry.model.anchors import Anchor, Identity, Markings
from castin_geometry.model.elements import Element, Part
from castin_geometry.model.sites import Site
from castin_geometry.model.steel import SteelGrade
from castin_geometry.model.strength import parse_strength_class
from castin_geometry.solids.frame import Frame
from castin_geometry.solids.mesh import Mesh
from castin_geometry.solids.solid import Solid
from castin_rules.context import Context
from castin_rules.lifting.check import check
from castin_rules.lifting.products import Lifter, SphericalHead, built_in
from castin_rules.lifting.settings import Settings
from castin_rules.result import Check, Status

SERIES = tomllib.loads((Path(__file__).parent / "data" / "pullout_tests.toml").read_text(encoding="utf-8"))
PRODUCTS = {product.name: product for product in built_in() if isinstance(product, Lifter)}
LEAST_STRENGTH = 15.0
RIGGING: dict[str, dict[str, Any]] = {
    "axial": {"sling_angle": 0},
    "inward": {"sling_angle": 45},
    "outward": {"sling_angle": 45, "sling_direction": "outward"},
    "transverse": {"sling_angle": 0},
}
BARS = {"stirrup": r"stirrup ø(\d+)", "straight_bars": r"straight bars ø(\d+)", "u_bars": r"U-bars ø(\d+)"}


@dataclass(frozen=True)
class Outcome:
    series: str
    strength: float
    load: float
    # At the tested strength, or at 15 N/mm² if that was lower.
    permitted: float
    # Distances and conditions that the set-up does not meet.
    objections: tuple[str, ...]
    young: bool

    @property
    def accepted(self) -> bool:
        return not self.objections and not self.young

    @property
    def ratio(self) -> float:
        return self.load / self.permitted

    @property
    def ratio_at_15(self) -> float:
        """By eq. 5.2, but never scaled up."""
        return self.ratio * min(math.sqrt(LEAST_STRENGTH / self.strength), 1.0)


def specimen(series: dict[str, Any], as_modelled: bool = False) -> Context:
    """Two anchors far apart, each at the tested distances, so that slings can pull at them."""
    product, (along, beside) = PRODUCTS[series["product"]], series["edges"]
    assert product.reach and product.embedment
    # One series is listed as deep as its slab is thick; an anchor needs a surface that it does not touch.
    reach = min(
        series["h_ef"] + product.reach - product.embedment,
        math.inf if product.narrow else series["thickness"] - 2,
    )
    length = 2 * along + 6 * reach
    half, height = (series["thickness"] / 2, 3 * reach) if product.narrow else (beside, series["thickness"])
    solid = Solid.box((0, -half, -height), (length, half, 0))
    rod = Manifold.cylinder(reach - product.sunk, 5).translate((0, 0, -reach))
    mesh = Solid(rod + Manifold.cylinder(2, 12).translate((0, 0, -reach)), Frame.at()).mesh
    if product.sunk:
        # The recess tells which end is the outer one.
        for x in (along, length - along):
            solid = solid.minus(Solid.box((x - 15, -15, -product.sunk - 5), (x + 15, 15, 1)))
    identity = Identity(product.kind, product.name, product.embedment)
    markings = Markings()
    if as_modelled:
        assert isinstance(product, SphericalHead)
        identity, mesh = Identity(product.kind), _true_shape(product, series["h_ef"], reach)
        markings = Markings(SteelGrade("as tested", product.f_uk, product.f_uk))
    anchors = tuple(
        Anchor(f"at {x}", "", "", identity, mesh, Frame.at((x, 0, 0)), markings=markings)
        for x in (along, length - along)
    )
    part = Part("concrete", "", solid, strength_class=parse_strength_class("C30/37"))
    element = Element("specimen", "", "", (part,), anchors, solid)
    sites = [site for site in measure(element) if isinstance(site, Site)]
    assert len(sites) == 2
    return Context(element, solid, sites, products=PRODUCTS)


def _true_shape(product: SphericalHead, h_ef: float, reach: float) -> Mesh:
    """With the catalogue's shank and foot."""
    shank = Manifold.cylinder(h_ef - product.sunk, product.shank / 2, quality=48).translate((0, 0, -h_ef))
    foot = Manifold.cylinder(reach - h_ef, product.foot / 2, quality=48).translate((0, 0, -reach))
    return Solid(shank + foot, Frame.at()).mesh


def run(context: Context, series: dict[str, Any], strength: float) -> list[Check]:
    given = {"cube_strength": strength, "tilt_up": series["pull"] == "transverse"}
    settings = Settings(**given, **RIGGING[series["pull"]], erection_bars="stirrup" in series)
    first = context.sites[0].global_id
    return [found for found in check(context, settings).checks if first in found.anchors]


def unmet(conditions: list[object], series: dict[str, Any]) -> Iterator[str]:
    """Reads the conditions as a user would, against what the specimen had."""
    text = " ".join(map(str, conditions))
    mesh = re.search(r"Mesh Q(\d+)", text)
    if mesh and int(mesh[1]) > int(series["mesh"][1:]):
        yield f"mesh Q{mesh[1]}"
    bars = re.search(r"at least (\d+) mm² of B500", text)
    # A mesh Q188 has 188 mm² in each metre, and 3 h_ef of it cross the cone.
    if bars and int(bars[1]) > int(series["mesh"][1:]) * 3 * series["h_ef"] / 1000:
        yield f"{bars[1]} mm² against splitting"
    for key, pattern in BARS.items():
        if (bars := re.search(pattern, text)) and int(bars[1]) > series.get(key, 0):
            yield bars[0]
    if "swivel, type B" in text and series["gear"] != "swivel B":
        yield "swivel B"


def outcomes(as_modelled: bool = False) -> Iterator[Outcome]:
    """`as_modelled`: the spherical-head anchors alone, with no product named."""
    for name, series in SERIES.items():
        if as_modelled and not isinstance(PRODUCTS[series["product"]], SphericalHead):
            continue
        context = specimen(series, as_modelled)
        case = "tilt_up" if series["pull"] == "transverse" else "transport"
        for strength, load in zip(series["strengths"], series["loads"], strict=True):
            checks = run(context, series, strength)
            young = any(c.id == "lifting.concrete" and c.status is Status.FAIL for c in checks)
            checks = run(context, series, LEAST_STRENGTH) if young else checks
            (pull,) = (c for c in checks if c.load_case == case)
            assert pull.capacity
            missed = [_shortfall(c) for c in checks if not c.load_case and c.status is not Status.PASS]
            yield Outcome(
                name, strength, load, pull.capacity, (*missed, *unmet(pull.conditions, series)), young
            )


def _shortfall(found: Check) -> str:
    name = found.id.removeprefix("lifting.").replace("_", " ")
    return f"{name} {found.capacity:g} < {found.demand:g}" if found.demand else f"{name}: {found.message}"


def summary(results: list[Outcome]) -> Iterator[str]:
    weak = [r for r in results if "too_weak" in SERIES[r.series]]
    groups = {
        "Accepted as tested": [r for r in results if r.accepted],
        "Rejected only for concrete below 15 N/mm²": [r for r in results if r.young and not r.objections],
        "Rejected by a distance or a condition; the opinion accepts them": [
            r for r in results if r.objections and r not in weak
        ],
        "Too weak in the opinion, and rejected by a distance or a condition": [
            r for r in weak if r.objections
        ],
        "Too weak in the opinion, and not so rejected": [r for r in weak if not r.objections],
    }
    yield "| Set-ups | Tests | Lowest ratio | Lowest, scaled down to 15 N/mm² |\n|---|--:|--:|--:|"
    for title, group in groups.items():
        lowest = [min(group, key=lambda r: getattr(r, key), default=None) for key in ("ratio", "ratio_at_15")]
        cells = [
            f"{getattr(r, key):.2f} ({r.series})" if r else "–"
            for r, key in zip(lowest, ("ratio", "ratio_at_15"), strict=True)
        ]
        yield f"| {title} | {len(group)} | {' | '.join(cells)} |"
    yield "\n| Series | Anchor | Pull | Lowest ratio | The opinion's objection | castin's objections |"
    yield "|---|---|---|--:|---|---|"
    for name, series in SERIES.items():
        own = [r for r in results if r.series == name]
        if own[0].objections or "too_weak" in series:
            cells = [name, series["product"], series["pull"], f"{min(r.ratio for r in own):.2f}"]
            yield f"| {' | '.join([*cells, series.get('too_weak', '–'), '; '.join(own[0].objections)])} |"


def summary_as_modelled(results: list[Outcome]) -> Iterator[str]:
    yield "| Series | Anchor | Pull | Tests | Lowest ratio | castin's objections |\n|---|---|---|--:|--:|---|"
    for name in dict.fromkeys(result.series for result in results):
        own, series = [r for r in results if r.series == name], SERIES[name]
        cells = [name, series["product"], series["pull"], str(len(own)), f"{min(r.ratio for r in own):.2f}"]
        yield f"| {' | '.join([*cells, '; '.join(own[0].objections) or '–'])} |"


def plot(results: list[Outcome], path: Path) -> None:
    from matplotlib.figure import Figure

    order = sorted(SERIES, key=lambda name: min(r.ratio for r in results if r.series == name))
    figure = Figure(figsize=(11, 5.6), layout="constrained")
    axes = figure.subplots()
    weak = [r for r in results if r.objections and "too_weak" in SERIES[r.series]]
    kinds = [
        ("accepted as tested", "o", "#0072b2", "#0072b2", [r for r in results if r.accepted]),
        (
            "rejected only for concrete below 15 N/mm²",
            "o",
            "#0072b2",
            "white",
            [r for r in results if r.young and not r.objections],
        ),
        (
            "rejected by a distance or a condition",
            "s",
            "#777777",
            "#dddddd",
            [r for r in results if r.objections and r not in weak],
        ),
        ("likewise, and too weak in the opinion", "X", "#d55e00", "#d55e00", weak),
    ]
    for label, marker, edge, fill, group in kinds:
        places, ratios = [order.index(r.series) for r in group], [r.ratio for r in group]
        axes.scatter(
            places,
            ratios,
            38,
            fill,
            marker=marker,
            edgecolors=edge,
            label=f"{label} ({len(group)})",
            zorder=3,
        )
    axes.axhline(2.5, color="black", linewidth=1)
    axes.text(len(order) - 0.6, 2.46, "required against concrete failure: 2.5", ha="right", va="top")
    labels = [f"{name}  {SERIES[name]['product']}, {SERIES[name]['pull']}" for name in order]
    axes.set_xticks(range(len(order)), labels, rotation=90, fontsize=8)
    axes.set(ylim=(1, 6.5), xlim=(-0.7, len(order) - 0.3), ylabel="measured failure load / permitted load")
    axes.set_title(f"{len(results)} pull-out tests against the load that castin permits")
    axes.grid(color="#eeeeee")
    axes.legend(loc="upper left")
    figure.savefig(path, dpi=110)


if __name__ == "__main__":
    found = list(outcomes())
    print("\n".join(summary(found)))
    print("\nAs modelled:\n\n" + "\n".join(summary_as_modelled(list(outcomes(as_modelled=True)))))
    if len(sys.argv) > 1:
        plot(found, Path(sys.argv[1]))
