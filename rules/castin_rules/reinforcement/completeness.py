"""Whether an element's modelled bars look like all of its reinforcement."""

from __future__ import annotations

from castin_rules.reinforcement.cage import Cage

# Of the concrete's volume: 8 kg/m³, which is less than one light mesh in a wall.
_LEAST_STEEL = 0.001
# Enough to judge by, among thousands.
_SAMPLE = 40


def why_incomplete(cage: Cage) -> str:
    """Empty if they do."""
    if not cage.bars:
        return ""
    sample = range(0, len(cage.bars), max(len(cage.bars) // _SAMPLE, 1))
    inside = (sum(end - start for start, end in cage.pieces(bar)) for bar in sample)
    if all(length < cage.lengths[bar] - 50 for bar, length in zip(sample, inside, strict=True)):
        return "its bars all stand out of the concrete, as starter bars do"
    steel = cage.steel_volume / cage.solid.volume
    return f"it has only {7850 * steel:.1f} kg of bars in each m³" if steel < _LEAST_STEEL else ""
