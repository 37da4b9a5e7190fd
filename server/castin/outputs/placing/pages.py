"""The drawings: a first page with the quantities and what has no layout, and then a page for each type."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from markupsafe import Markup

from castin import __version__
from castin.outputs.drawing.svg import legend_symbol, style_sheet, to_svg
from castin.outputs.html.page import css_string, render, templates
from castin.outputs.html.rigging import rounded_up
from castin.outputs.placing.pieces import Piece, direction, pieces_of, quantities_of, side_of
from castin.outputs.placing.sections import sections
from castin.outputs.placing.views import three_views
from castin_plugin.layouts import by_reason, products_of
from castin_plugin.scope import out_of_scope
from castin_plugin.wording import PART_CHECKS, check_title, file_name, label_of
from castin_proto import placing_pb2
from castin_proto import report_pb2 as pb
from castin_proto.placing_pb2 import NewAnchor, PlacingReport

# In mm of paper: what the headings and the dimensions leave of a page, and a line of text.
_FREE, _LINE = 176.0, 4.1
_LEAST_ROOM, _MOST_ROOM = 45.0, 110.0
# Letters in a column of the conditions.
_HALF_LINE = 60


class Page(NamedTuple):
    # The mark, with a letter if that has several pages.
    name: str
    # All that its pieces share.
    body: Markup
    pieces: list[Piece]
    # By the names of the pieces, unless they hold for all.
    notes: dict[str, list[str]]


def drawings_html(report: PlacingReport) -> bytes:
    version = report.castin_version or __version__
    footer = f"{file_name(report)[:70]} · SHA-256 {report.sha256[:12]} · castin {version}"
    pages = _pages(pieces_of(report))
    return render(
        "drawings.html",
        f"{style_sheet()}\n@page{{@bottom-left{{content:{css_string(footer)}}}}}",
        report=report,
        name=file_name(report),
        version=version,
        pages=pages,
        assumptions=_holders(((page.name, _assumptions(page.pieces[0])) for page in pages), "All"),
        quantities=quantities_of(report),
        without=by_reason(report, placing_pb2.OUTCOME_NO_LAYOUT),
        left_alone=by_reason(report, placing_pb2.OUTCOME_LEFT_ALONE),
        direction=direction,
        products_of=products_of,
    ).encode()


def _pages(pieces: Sequence[Piece]) -> list[Page]:
    """Pieces of one mark share a page unless their settings give them other words or numbers."""
    found: dict[str, dict[object, list[Piece]]] = defaultdict(lambda: defaultdict(list))
    for piece in pieces:
        found[piece.layout.mark][_body(piece, svg="", sections=()), *_assumptions(piece)].append(piece)
    pages = []
    for mark, variants in found.items():
        for index, same in enumerate(variants.values()):
            name = mark + (chr(ord("a") + index % 26) * (1 + index // 26) if len(variants) > 1 else "")
            notes = _holders(((label_of(each.layout), _notes(each)) for each in same), "")
            pages.append(Page(name, _body(same[0], **_drawings(same, notes)), same, notes))
    return pages


def _assumptions(piece: Piece) -> list[str]:
    left_out = (f"Left out: {text}." for text in out_of_scope(piece.element.out_of_scope))
    return [*piece.element.assumptions, *left_out]


def _notes(piece: Piece) -> list[str]:
    removed = ", ".join(map(label_of, piece.layout.removed))
    return [*([f"Take out {removed}."] if removed else ()), *piece.layout.notes]


def _holders(texts: Iterable[tuple[str, Iterable[str]]], all_of_them: str) -> dict[str, list[str]]:
    """From each one's texts: the texts, by the names of those for which they hold."""
    holders: dict[str, list[str]] = defaultdict(list)
    given = list(texts)
    for name, own in given:
        for text in dict.fromkeys(own):
            holders[text].append(name)
    found: dict[str, list[str]] = defaultdict(list)
    for text, names in holders.items():
        found[all_of_them if len(names) == len(given) else ", ".join(dict.fromkeys(names))].append(text)
    return dict(sorted(found.items(), key=lambda item: item[0] != all_of_them))


def _room(pieces: Sequence[Piece], notes: dict[str, list[str]], beside: float) -> float:
    """The height that the page's text leaves for the concrete, in mm. A long list of pieces runs on.

    `beside` is the height of the sections, which stand beside the anchors and the rigging.
    """
    piece = pieces[0]
    rows = sum(anchor.type not in piece.grids for anchor in piece.layout.anchors)
    rows += sum(len(levels) + 1 for _, levels in _grids(piece)) + 10 * len(piece.element.rigging.lifts)
    texts = [
        f"{who}: {text}" for by in (_conditions(piece), notes) for who, own in by.items() for text in own
    ]
    texts += (2 * message for *_, message in _open_checks(piece.element))
    lines = max(rows, beside / _LINE) + sum(math.ceil(len(text) / _HALF_LINE) for text in texts) / 2
    room = _FREE - _LINE * (lines + min(len(pieces), 8))
    # Where the text runs on to a second page anyway, the drawing need not be small.
    return min(room, _MOST_ROOM) if room >= _LEAST_ROOM else _MOST_ROOM


def _drawings(pieces: Sequence[Piece], notes: dict[str, list[str]]) -> dict[str, object]:
    piece = pieces[0]
    if not piece.layout.views:
        return {"svg": "", "sections": ()}
    cuts = sections(piece)
    main = three_views(piece, _room(pieces, notes, sum(sheet.box.size[1] + 2 * _LINE for sheet, _ in cuts)))
    return {
        "svg": to_svg(main),
        "scale": main.scale,
        "left_out": main.left_out,
        "legend": {words: legend_symbol(name) for name, words in main.legend.items()},
        "sections": [(to_svg(sheet), sheet.scale, tags) for sheet, tags in cuts],
    }


def _body(piece: Piece, **drawings: object) -> Markup:
    layout = piece.layout
    single = [anchor for anchor in layout.anchors if anchor.type not in piece.grids]
    tags = {anchor.global_id: anchor.tag for anchor in piece.element.anchors}
    values = {
        "piece": piece,
        "layout": layout,
        "element": piece.element,
        "single": single,
        "lies": any(map(piece.lie, single)),
        "grids": list(_grids(piece)),
        "side_of": side_of,
        "tags_of": lambda lift: ", ".join(sorted(tags.get(leg.anchor, "") for leg in lift.legs)),
        "up": rounded_up,
        # The conditions name them.
        "clutches": {},
        "conditions": _conditions(piece),
        "open_checks": _open_checks(piece.element),
    }
    return Markup(templates().get_template("drawing.html").render(values | drawings))


def _grids(piece: Piece) -> Iterator[tuple[list[NewAnchor], dict[str, list[str]]]]:
    """The anchors of each, and for each list of x the y at which it stands."""
    for index in sorted(piece.grids):
        anchors = [anchor for anchor in piece.layout.anchors if anchor.type == index]
        rows: dict[int, list[int]] = defaultdict(list)
        for y, x in sorted((round(a.own_position_mm[1]), round(a.own_position_mm[0])) for a in anchors):
            rows[y].append(x)
        levels: dict[str, list[str]] = defaultdict(list)
        for y, row in rows.items():
            levels[", ".join(map(str, row))].append(str(y))
        yield anchors, levels


def _conditions(piece: Piece) -> dict[str, list[str]]:
    """By the anchors that rest on them."""
    anchors = piece.layout.anchors
    named = ((a.product if a.type in piece.grids else a.tag, piece.conditions[a.global_id]) for a in anchors)
    return _holders(named, "")


def _open_checks(element: pb.Element) -> list[tuple[int, str, str]]:
    """What keeps the element from passing though its new anchors do, such as an unidentified part."""
    checks = [check for check in element.checks if check.status != pb.STATUS_PASS]
    found = [(c.status, check_title(c.id), c.message) for c in checks if c.id not in PART_CHECKS]
    if statuses := [check.status for check in checks if check.id in PART_CHECKS]:
        names = dict.fromkeys(p.name for p in element.cast_in if p.role in ("channel", "unidentified"))
        text = f"{', '.join(names) or 'some'} could carry load; castin check says what to supply"
        found.append((max(statuses), "Other cast-in parts", text))
    return sorted(dict.fromkeys(found), key=lambda each: -each[0])
