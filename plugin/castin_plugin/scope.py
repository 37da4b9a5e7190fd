"""What a pass rests on and what it leaves out, in the words that all outputs share."""

from collections.abc import Collection, Iterable

from castin_plugin.wording import counted
from castin_proto import report_pb2 as pb


def conditions_by_anchor(element: pb.Element) -> dict[str, dict[str, None]]:
    """Each anchor's different conditions in order, with those of the checks of the whole element."""
    found: dict[str, dict[str, None]] = {anchor.global_id: {} for anchor in element.anchors}
    for check in element.checks:
        if conditions := check.conditions:
            texts = dict.fromkeys(conditions[:])
            for name in check.anchors[:] or found:
                if name in found:
                    found[name].update(texts)
    return found


def conditions_of(element: pb.Element) -> list[str]:
    return list(dict.fromkeys(text for check in element.checks for text in check.conditions[:]))


def rests_on(count: int, several: bool = False) -> str:
    subject = "The passes rest" if several else "The pass rests"
    return f"{subject} on {counted(count, 'condition') if count else 'no condition'}"


def general_exclusions(model: pb.ModelReport) -> list[pb.Exclusion]:
    """Those that do not belong to single elements."""
    return [exclusion for exclusion in model.out_of_scope if not exclusion.element_count]


def out_of_scope(exclusions: Iterable[pb.Exclusion], kinds: Collection[str] | None = None) -> list[str]:
    """Those that bear on anchors of these kinds; first what is particular to the model or its project."""
    bearing = (each for each in exclusions if kinds is None or not each.kind or each.kind in kinds)
    return [exclusion_text(each) for each in sorted(bearing, key=lambda each: each.always)]


def exclusion_text(exclusion: pb.Exclusion) -> str:
    count = exclusion.element_count
    return exclusion.text + (f" ({counted(count, 'element')})" if count else "")


def other_notes(model: pb.ModelReport) -> list[str]:
    """Without those that are listed as out of scope too."""
    listed = {exclusion.text for exclusion in model.out_of_scope}
    return [note for note in model.notes if note not in listed]
