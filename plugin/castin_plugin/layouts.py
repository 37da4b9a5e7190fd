"""What placing did, in the words that its outputs and the hosts share."""

from collections import Counter, defaultdict

from castin_proto import placing_pb2 as pb


def outcome_word(layout: pb.Layout) -> str:
    """Such as "no layout"."""
    return pb.Outcome.Name(layout.outcome).removeprefix("OUTCOME_").replace("_", " ").lower()


def products_of(layout: pb.Layout) -> str:
    """Such as "2 × DWL Rd30, 12 × Connector pin"."""
    counts = Counter(anchor.product for anchor in layout.anchors)
    return ", ".join(f"{count} × {product}" for product, count in counts.items())


def by_reason(report: pb.PlacingReport, outcome: int) -> list[list[pb.Layout]]:
    """Those with this outcome, together where they have the same reason and the same way out."""
    found: dict[tuple[str, ...], list[pb.Layout]] = defaultdict(list)
    for layout in report.layouts:
        if layout.outcome == outcome:
            found[layout.reason, layout.way_out].append(layout)
    return list(found.values())
