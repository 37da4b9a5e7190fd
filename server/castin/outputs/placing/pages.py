"""The drawings: a first page with the quantities and what has no layout, and then a page for each type."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from markupsafe import Markup

from castin import __version__
from castin.outputs.drawing.svg import legend_symbol, style_sheet, to_svg
from castin.outputs.html.page import css_string, render, templates
from castin.outputs.placing.pieces import Piece, direction, pieces_of, quantities_of, side_of
from castin.outputs.placing.views import section, three_views
from castin_plugin.layouts import by_reason, products_of
from castin_plugin.wording import figure_text, file_name
from castin_proto import placing_pb2
from castin_proto import report_pb2 as pb
from castin_proto.placing_pb2 import NewAnchor, PlacingReport

_MOST_SECTIONS = 2


class Page(NamedTuple):
    # All that its pieces share.
    body: Markup
    pieces: list[Piece]


def drawings_html(report: PlacingReport) -> bytes:
    version = report.castin_version or __version__
    footer = f"{file_name(report)[:70]} · SHA-256 {report.sha256[:12]} · castin {version}"
    return render(
        "drawings.html",
        f"{style_sheet()}\n@page{{@bottom-left{{content:{css_string(footer)}}}}}",
        report=report,
        name=file_name(report),
        version=version,
        pages=_pages(pieces_of(report)),
        quantities=quantities_of(report),
        without=by_reason(report, placing_pb2.OUTCOME_NO_LAYOUT),
        left_alone=by_reason(report, placing_pb2.OUTCOME_LEFT_ALONE),
        direction=direction,
        products_of=products_of,
    ).encode()


def _pages(pieces: Sequence[Piece]) -> list[Page]:
    """Pieces of one mark share a page only if it would say the same of each."""
    found: dict[tuple[str, Markup], list[Piece]] = defaultdict(list)
    for piece in pieces:
        found[piece.layout.mark, _body(piece)].append(piece)
    return [Page(body, same) for (_, body), same in found.items()]


def _body(piece: Piece) -> Markup:
    layout, element = piece.layout, piece.element
    main = three_views(piece) if layout.views else None
    sections: dict[tuple[Markup, float], list[str]] = defaultdict(list)
    for view in layout.views[3:]:
        sheet = section(piece, view)
        sections[to_svg(sheet), sheet.scale].append(view.anchor)
    text = (
        templates()
        .get_template("drawing.html")
        .render(
            piece=piece,
            layout=layout,
            element=element,
            main=main,
            svg=to_svg(main) if main else "",
            legend={words: legend_symbol(name) for name, words in main.legend.items()} if main else {},
            sections=[(*key, tags) for key, tags in sections.items()][:_MOST_SECTIONS],
            single=[anchor for anchor in layout.anchors if anchor.type not in piece.grids],
            grids=list(_grids(piece)),
            side_of=side_of,
            lifting=list(dict.fromkeys(_lifting(element))),
            conditions=_conditions(piece),
            open_checks=_open_checks(element),
        )
    )
    return Markup(text)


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


def _lifting(element: pb.Element) -> Iterator[str]:
    yield from (c.message for c in element.checks if c.id in ("lifting.rigging", "lifting.concrete"))
    yield from (figure_text(figure) for figure in element.figures if figure.id.startswith("lifting."))


def _conditions(piece: Piece) -> dict[str, list[str]]:
    """By the anchors that rest on them."""
    resting: dict[str, list[NewAnchor]] = defaultdict(list)
    for anchor in piece.layout.anchors:
        for text in piece.conditions[anchor.global_id]:
            resting[text].append(anchor)
    found: dict[str, list[str]] = defaultdict(list)
    for text, anchors in resting.items():
        names = (piece.types[a.type].product if a.type in piece.grids else a.tag for a in anchors)
        found["All" if len(anchors) == len(piece.layout.anchors) else ", ".join(dict.fromkeys(names))].append(
            text
        )
    return found


def _open_checks(element: pb.Element) -> list[tuple[int, str, str]]:
    """What keeps the element from passing though its new anchors do, such as an unidentified part."""
    found = ((c.status, c.id, c.message) for c in element.checks if c.status != pb.STATUS_PASS)
    return sorted(dict.fromkeys(found), key=lambda each: -each[0])
