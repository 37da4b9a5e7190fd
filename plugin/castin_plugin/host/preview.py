"""What a host shows of a proposal: its list, its texts in HTML, and what to draw."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from castin_plugin import changes, wording
from castin_plugin.host.details import coloured, escaped, escaped_lines, listed, sentence
from castin_plugin.host.results import Choice, Results
from castin_plugin.host.scene import Figure, Marker, Points, Style, anchor_figures, focus_of, markers_of
from castin_plugin.layouts import products_of
from castin_plugin.scope import conditions_of
from castin_proto import placing_pb2 as placing
from castin_proto import report_pb2 as pb

PROPOSED = Style("Proposed anchor", "#1463d8", 3.0, 1.0)
# In mm, around an element of which only the middle is known.
_RADIUS = 4000.0


class Row(NamedTuple):
    layout: placing.Layout
    # Unspecified for an element that is left alone.
    status: int
    label: str
    note: str


class Preview:
    """Elements are known by their layouts' GlobalIds."""

    def __init__(self, report: placing.PlacingReport) -> None:
        self._report, self._results = report, Results(report.check)
        self.layouts = {layout.global_id: layout for layout in report.layouts}

    def rows(self) -> list[Row]:
        """Those without a layout first, and those that are left alone last."""
        rows = [
            Row(each, self._status(each), wording.plain(wording.label_of(each)), self._note(each))
            for each in self.layouts.values()
        ]
        return sorted(rows, key=lambda row: -row.status)

    def tally(self) -> str:
        counts = Counter(layout.outcome for layout in self.layouts.values())
        placed = [len(layout.anchors) for layout in self.layouts.values() if layout.anchors]
        parts = []
        if placed:
            words = f"{wording.counted(sum(placed), 'anchor')} for {wording.counted(len(placed), 'element')}"
            parts.append(coloured(pb.STATUS_PASS, words))
        if without := counts[placing.OUTCOME_NO_LAYOUT]:
            parts.append(coloured(pb.STATUS_NOT_CHECKED, f"{without} without a layout"))
        if alone := counts[placing.OUTCOME_LEFT_ALONE]:
            parts.append(f"{alone}&nbsp;left&nbsp;alone")
        return " &nbsp; ".join(parts) or "No concrete element was found."

    def text(self, key: str | None) -> str:
        """About one element, or else about the whole."""
        if key is None:
            counts = Counter(a.product for layout in self.layouts.values() for a in layout.anchors)
            return (
                "<p>Nothing changes until you accept. Click an element to see its layout or its reason.</p>"
                + listed("Quantities", (f"{count} × {product}" for product, count in sorted(counts.items())))
                + listed("Notes", self._report.notes)
            )
        return "".join(self._about(self.layouts[key]))

    def markers(self) -> list[Marker]:
        """One for each new anchor, and one in the middle of each element without a layout."""
        found: list[Marker] = []
        for key, layout in self.layouts.items():
            new = {anchor.global_id for anchor in layout.anchors}
            if element := self._element(layout):
                found += (marker for marker in markers_of(key, element) if marker.choice.anchor in new)
            if layout.outcome == placing.OUTCOME_NO_LAYOUT and layout.centroid_mm:
                status, middle = pb.STATUS_NOT_CHECKED, tuple(layout.centroid_mm)
                found.append(Marker(Choice(key, key), middle, status, "no layout", (-status, 0.0)))
        return found

    def figures(self, key: str | None) -> list[Figure]:
        """The new anchors' shapes. A chosen element has only its own, over its drawing."""
        layouts = [self.layouts[key]] if key else list(self.layouts.values())
        element = self._element(layouts[0]) if key else None
        drawn = anchor_figures(element, Choice(element.global_id)) if element else []
        anchors = [anchor for layout in layouts for anchor in layout.anchors]
        # From afar a shape is thinner than a line.
        lines = [self._shank(anchor) for anchor in anchors if anchor.kind == "lifting"]
        return (
            [*drawn, Figure(PROPOSED, lines, np.vstack([*map(self._corners, anchors)]))] if anchors else drawn
        )

    def focus(self, key: str) -> tuple[Points, float, Points | None] | None:
        layout = self.layouts[key]
        if element := self._element(layout):
            found = focus_of(self._results, Choice(element.global_id))
            return found and (found[0], 1.2 * found[1], np.array(layout.frame.z))
        return (np.array(layout.centroid_mm), _RADIUS, None) if layout.centroid_mm else None

    def _element(self, layout: placing.Layout) -> pb.Element | None:
        return self._results.elements.get(layout.global_id) if layout.anchors else None

    def _status(self, layout: placing.Layout) -> int:
        if layout.outcome == placing.OUTCOME_NO_LAYOUT:
            return pb.STATUS_NOT_CHECKED
        checked = (self._results.anchor(anchor.global_id) for anchor in layout.anchors)
        return max((a.status if a else pb.STATUS_NOT_CHECKED for a in checked), default=pb.STATUS_UNSPECIFIED)

    def _shank(self, anchor: placing.NewAnchor) -> Points:
        lowest = min(self._report.types[anchor.type].shape.vertices_mm[2::3], default=0.0)
        return np.asarray(anchor.position_mm[:] + np.outer((0.0, lowest), anchor.axis[:]))

    def _note(self, layout: placing.Layout) -> str:
        note = products_of(layout) + (f", in place of {len(layout.removed)}" if layout.removed else "")
        if (element := self._element(layout)) and element.status != pb.STATUS_PASS:
            note += "; something else " + ("fails" if element.status == pb.STATUS_FAIL else "is not checked")
        return wording.plain(note or layout.reason)

    def _corners(self, anchor: placing.NewAnchor) -> Points:
        shape = changes.placed_shape(anchor, self._report)
        return np.asarray(np.reshape(shape.vertices_mm[:], (-1, 3))[shape.triangles[:]])

    def _about(self, layout: placing.Layout) -> Iterator[str]:
        yield f"<p><b>{escaped(wording.label_of(layout))}</b> {escaped(layout.mark)}</p>"
        if layout.reason:
            yield f"<p>{sentence(layout.reason)}</p>"
        if layout.way_out:
            yield f"<p><b>Way out:</b> {sentence(layout.way_out)}</p>"
        if layout.settings_toml:
            yield f"<pre>{escaped_lines(layout.settings_toml)}</pre>"
        lines = (
            f"{a.tag}: {a.product} at {', '.join(str(round(value)) for value in a.own_position_mm)}"
            for a in layout.anchors
        )
        yield listed("Takes out", map(wording.label_of, layout.removed))
        yield listed(f"From a corner of its {wording.size_text(layout.size_mm)} mm", lines)
        yield listed("Notes", layout.notes)
        if element := self._element(layout):
            open_checks = (check for check in element.checks if check.status != pb.STATUS_PASS)
            texts = (f"{wording.status_word(check.status)}: {check.message}" for check in open_checks)
            yield listed("Still open", dict.fromkeys(texts))
            yield listed("Holds only if", conditions_of(element))
            yield listed("Assumptions", element.assumptions)
