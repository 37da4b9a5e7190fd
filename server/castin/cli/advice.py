"""The fixes that `castin check` prints below a failure."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from castin_plugin.own_checks import distinct_names, mark, moves_text, suggestions_for
from castin_proto.report_pb2 import Anchor, Check, Element, Suggestion


def advice(failing: Sequence[Anchor], of_element: Sequence[Anchor]) -> Iterator[str]:
    """For anchors that fail alike: the fixes of the worst one that has any."""
    curable = [anchor for anchor in failing if any(map(_is_fix, anchor.suggestions))]
    chosen = max(curable or failing, key=lambda anchor: anchor.utilisation)
    names = distinct_names(of_element)
    has_own_tag = names[chosen.global_id] == mark(chosen)
    needs_name = len(failing) > 1 or (len(of_element) > 1 and not has_own_tag)
    about = f" for {names[chosen.global_id]}" if needs_name else ""
    for suggestion in chosen.suggestions:
        if not _is_fix(suggestion):
            yield suggestion.text
            continue
        is_shared = not suggestion.fixes and all(suggestion in anchor.suggestions for anchor in failing)
        yield f"Fix{'' if is_shared else about}: {suggestion.text}"
        yield from _settings(suggestion)
        others = [fix for fix in suggestion.fixes if fix.move_mm and fix.global_id != chosen.global_id]
        if any(fix.move_mm != suggestion.move_mm for fix in others):
            yield from (f"  {line}" for line in moves_text(others, names))
    if 0 < len(curable) < len(failing):
        yield f"No fix was found for {len(failing) - len(curable)} of these {len(failing)}."


def own_advice(element: Element, check: Check) -> Iterator[str]:
    """For a check that names no anchor."""
    for suggestion in suggestions_for(element, check):
        yield f"Fix: {suggestion.text}" if _is_fix(suggestion) else suggestion.text
        yield from _settings(suggestion)
        yield from (f"  {line}" for line in moves_text(suggestion.fixes, distinct_names(element.anchors)))


def _settings(suggestion: Suggestion) -> Iterator[str]:
    for line in suggestion.settings_toml.splitlines():
        if not line.startswith(("[[element]]", "name = ")):
            yield f"  In the project file, under its [[element]]: {line}"


def _is_fix(suggestion: Suggestion) -> bool:
    return bool(suggestion.fixes or suggestion.settings_toml)
