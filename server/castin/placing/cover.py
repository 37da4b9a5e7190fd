"""As few products as will do for a whole project."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import combinations, islice

# Sets of products that are tried before the greedy choice is taken as it is.
_MOST_SETS = 20_000


def small_cover(choices: Iterable[Sequence[str]]) -> tuple[str, ...]:
    """Products among which every element finds one of its own. Each element lists its best first."""
    counts = Counter(tuple(own) for own in choices if own)
    names = sorted({name for own in counts for name in own})

    def merit(cover: Sequence[str]) -> tuple[int, int]:
        """The elements that it leaves out, and how far the others are from their first choices."""
        ranks = {own: next((i for i, name in enumerate(own) if name in cover), -1) for own in counts}
        missing = sum(counts[own] for own, rank in ranks.items() if rank < 0)
        return missing, sum(counts[own] * rank for own, rank in ranks.items() if rank > 0)

    greedy: tuple[str, ...] = ()
    while merit(greedy)[0]:
        greedy = min(((*greedy, name) for name in names if name not in greedy), key=merit)
    sets = (cover for size in range(1, len(greedy) + 1) for cover in combinations(names, size))
    covers = [c for c in islice(sets, _MOST_SETS) if not any(set(c).isdisjoint(own) for own in counts)]
    return tuple(sorted(min([*covers, greedy], key=lambda cover: (len(cover), merit(cover)))))
