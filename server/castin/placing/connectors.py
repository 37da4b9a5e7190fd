"""Decides about a sandwich panel's connectors, piece by piece of its facing."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import count, islice
from typing import TypeVar

from shapely.errors import GEOSException

from castin.assessment.assess import Assessment
from castin.assessment.setup import ElementInputs
from castin.placing.choice import connectors_for
from castin.placing.connector_trials import Trial, checked, explained, lacks_bars, layout_of
from castin.placing.facing import Board, Spot
from castin.placing.pin_grid import propose_pins
from castin.placing.results import NewAnchor, Outcome, Placement, WayOut
from castin.placing.supports import SCHEMES, SLEEVES, Scheme, Supports, capacity, rated
from castin.placing.ties import propose_ties
from castin_geometry.model.anchors import Kind
from castin_geometry.model.elements import Element
from castin_geometry.panels.panel import find_panel
from castin_geometry.solids.frame import Array
from castin_rules.rule_sets import BY_TABLE
from castin_rules.sandwich.layout import BEARING, LYING, FacingPiece
from castin_rules.sandwich.products import DiagonalTie, Pin, Rod, Supporting
from castin_rules.sandwich.ratings import Grid
from castin_rules.sandwich.reading import as_stated
from castin_rules.sandwich.scope import layers_lack, too_high
from castin_rules.sandwich.settings import Settings

# For the built-in pin, where the project file gives no grid. It is castin's choice, and no maker's figure.
OWN_GRID = Grid(1000.0, 300.0)
# Shares of the greatest spacing, for pins that carry too much.
_CLOSER = (1.0, 0.8, 0.65, 0.5)
_LEAST_SPACING = 250.0
# For one piece: checks of supporting anchors alone and with their pins, and moves away from a refused place.
_MOST_PARTIAL, _MOST_WHOLE, _MOVES = 40, 14, 3
_Kind = TypeVar("_Kind", Pin, Supporting)


class _NoLayoutError(Exception):
    """With the reason, and what to do."""


def place_connectors(element: Element, inputs: ElementInputs) -> Placement:
    """For the pieces of facing that lack supporting anchors or pins. All of them get theirs, or none."""
    settings: Settings = inputs.settings.table("sandwich")
    panel = None if element.problem else find_panel(element, settings.facing)
    has_ties = any(anchor.identity.kind is Kind.SANDWICH for anchor in element.anchors)
    if panel is None or (not has_ties and inputs.settings.table("cast_in").facing_verified):
        return Placement(Outcome.LEFT_ALONE)
    try:
        if panel.problem:
            raise _NoLayoutError(*panel.problem.rpartition("; ")[::2])
        return _place(checked(element, inputs), settings)
    except _NoLayoutError as error:
        reason, advice = error.args
        return Placement(Outcome.NO_LAYOUT, reason=reason, way_out=WayOut(advice))
    except GEOSException:
        simpler = WayOut("simplify its small openings and recesses")
        return Placement(Outcome.NO_LAYOUT, reason="its outlines could not be intersected", way_out=simpler)


def _place(state: Assessment, settings: Settings) -> Placement:
    layout = layout_of(state)
    wanting = [index for index, piece in enumerate(layout.facing_pieces) if _is_wanting(piece, settings)]
    if layout.strangers or not wanting:
        return Placement(Outcome.LEFT_ALONE)
    if layout.upright is None:
        raise _NoLayoutError(*LYING.split("; "))
    trials: list[Trial] = []
    for index in wanting:
        trials.append(_Search(state, index).nearest())
        state = trials[-1].after
    anchors = tuple(anchor for trial in trials for anchor in trial.anchors)
    if (bars := lacks_bars(state, anchors)) or any(trial.faults for trial in trials):
        reason, way_out = explained(trials, bars)
        return Placement(Outcome.NO_LAYOUT, reason=reason, way_out=way_out)
    return Placement(Outcome.PLACED, anchors, notes=tuple(_notes(anchors, settings)))


def _is_wanting(piece: FacingPiece, settings: Settings) -> bool:
    return not piece.supports or not (piece.pins or piece.has_ties or settings.pins_verified)


def _notes(anchors: Sequence[NewAnchor], settings: Settings) -> Iterator[str]:
    products = dict.fromkeys(anchor.product for anchor in anchors)
    built_in = [p.name for p in products if isinstance(p, Supporting) and not p.table]
    if general := [name for name in built_in if name not in (settings.rated_loads or {})]:
        yield f"rated_load is taken to hold for {' and '.join(general)}: see that the type test says so."
    if built_in:
        yield "The supporting anchors' bars are not modelled: add those that the check's conditions name."
    if any(isinstance(product, Pin) and not product.grid for product in products):
        yield (
            f"The pins stand at most {OWN_GRID.max_spacing:g} mm apart, which is castin's choice; "
            "give the maker's as pin_max_spacing under [sandwich]."
        )


class _Search:
    """For one piece of facing. Counts bound the work, never time."""

    def __init__(self, state: Assessment, index: int) -> None:
        self._state, self._index, layout = state, index, layout_of(state)
        self._settings: Settings = state.inputs.settings.table("sandwich")
        self._board = Board(state.element, layout, layout.facing_pieces[index])
        self._products = connectors_for(state.inputs)
        self._partial: list[Trial] = []
        self._whole: list[Trial] = []

    def nearest(self) -> Trial:
        """The first that passes, or else the one that comes nearest."""
        piece = self._board.piece
        for start in [[]] if piece.supports else self._carrying():
            trial = self._completed(start)
            if not trial.faults:
                return trial
            if not trial.wants_other_supports or len(self._whole) >= _MOST_WHOLE:
                break
        return min(self._whole or self._partial, key=lambda trial: trial.distance)

    def _trial(self, spots: Sequence[Spot], is_partial: bool = False) -> Trial:
        taken = {anchor.tag for anchor in self._state.element.anchors}
        tags = {letter: _free_tags(letter, taken) for letter in "SN"}
        anchors = (
            self._board.anchor(s, next(tags["N" if isinstance(s.product, Pin) else "S"])) for s in spots
        )
        return Trial(self._state, tuple(anchors), is_partial)

    def _carrying(self) -> Iterator[list[Spot] | DiagonalTie]:
        """Supporting anchors that the check has nothing against so far, and then ties."""
        board, settings = self._board, self._settings
        usable = self._usable([p for p in self._products if isinstance(p, Supporting)], "supporting anchor")
        supports = Supports(board, settings)
        limits = {product: capacity(product, board, settings) for product in usable}
        # Products with the maker's figures first, and of one kind the smallest.
        for has_figures in (True, False):
            products = [p for p in usable if all(rated(p, board.gap, settings)) is has_figures]
            anchors = sorted(
                (p for p in products if not p.grid),
                key=lambda p: (not p.table, isinstance(p, Rod), limits[p]),
            )
            straight = [product for product in anchors if not product.is_round and limits[product] > 0]
            tries = [(scheme, product) for scheme in SCHEMES for product in straight]
            tries += [(SLEEVES, product) for product in anchors if product.is_round]
            # What the check has found the anchors of a scheme to carry, on the hook too.
            loads: dict[Scheme, float] = {}
            strong = [(s, p) for s, p in tries if s.vertical * limits[p] >= supports.weight]
            for scheme, product in strong or sorted(tries, key=lambda one: -one[0].vertical * limits[one[1]]):
                if len(self._partial) >= (_MOST_PARTIAL if strong else 1):
                    break
                if limits[product] < loads.get(scheme, 0.0):
                    continue
                tried = len(self._partial)
                if spots := self._checked_alone(supports, scheme, product, [product, *straight]):
                    yield spots
                elif len(self._partial) > tried:
                    loads[scheme] = self._partial[-1].greatest_load
            yield from (product for product in products if isinstance(product, DiagonalTie))
            if self._partial or self._whole:
                return
        width, height = min((product.zones[BEARING] for product in usable), key=lambda z: z.width * z.height)
        raise _NoLayoutError(
            f'the facing "{board.piece.layer.parts[0].name}" has no room for the zones of three supporting '
            f"anchors about its centre of gravity; the smallest is {width:.0f} × {height:.0f} mm",
            "join it to its neighbour, move what is in the way, or enter a smaller anchor as a [[product]]",
        )

    def _checked_alone(
        self, supports: Supports, scheme: Scheme, product: Supporting, across: Sequence[Supporting]
    ) -> list[Spot]:
        """The one across is of the same product, if that fits."""
        refused: list[Array] = []
        shapes = list({one.zones: one for one in reversed(across)}.values())
        across = sorted(shapes, key=list(across).index) if scheme.across else [product]
        for _ in range(_MOVES):
            spots = next(
                filter(None, (supports.propose(scheme, product, one, refused) for one in across)), []
            )
            if not spots:
                break
            self._partial.append(trial := self._trial(spots, is_partial=True))
            if not trial.excesses:
                return spots
            if not trial.misplaced:
                break
            refused += [spots[place].point for place in trial.misplaced]
        return []

    def _completed(self, start: list[Spot] | DiagonalTie) -> Trial:
        """With each pin in turn, ever closer while that helps."""
        first, pins = len(self._whole), [p for p in self._products if isinstance(p, Pin)]
        choices: Sequence[Pin | None] = [None]
        does_without = isinstance(start, DiagonalTie) or self._settings.pins_verified
        if not self._board.piece.pins and (pins or not does_without):
            choices = sorted(self._usable(pins, "pin"), key=lambda pin: not pin.table)
        for pin in islice(choices, _MOVES):
            last = None
            for share in _CLOSER:
                trial = self._with_pins(start, pin and as_stated(pin, self._settings), share)
                if not trial.faults:
                    return trial
                if not trial.wants_more_pins or (last and trial.distance >= last.distance):
                    break
                last = trial
        return min(self._whole[first:], key=lambda trial: trial.distance)

    def _with_pins(self, start: list[Spot] | DiagonalTie, pin: Pin | None, share: float) -> Trial:
        board = self._board
        spots = start if isinstance(start, list) else propose_ties(board, start, _closer(start.grid, share))
        if isinstance(start, DiagonalTie) and not spots:
            raise _NoLayoutError(
                f"its facing has no room for {start.name}", "allow other products under [place]"
            )
        trial, refused = self._trial(spots), list[Array]()
        if pin is not None:
            supports = layout_of(trial.measured).facing_pieces[self._index].supports
            grid = _closer(pin.grid or OWN_GRID, share)
            for _ in range(_MOVES):
                pins = propose_pins(board, pin, grid, supports, refused)
                if not pins and isinstance(start, list):
                    raise _NoLayoutError("its facing has no room for pins", "move what is in the way")
                trial = self._trial([*spots, *pins])
                if not (
                    moved := [
                        pins[place - len(spots)].point for place in trial.misplaced if place >= len(spots)
                    ]
                ):
                    break
                refused += moved
        self._whole.append(trial)
        return trial

    def _usable(self, products: Sequence[_Kind], what: str) -> list[_Kind]:
        """Those whose figures hold for these layers."""
        board, globs = self._board, ", ".join(self._state.inputs.settings.table("place").products)
        if not products:
            example = "Connector pin" if what == "pin" else "FA*"
            raise _NoLayoutError(
                f"no {what} matches {globs} under [place]", f'add one to products, such as "{example}"'
            )
        context = self._state.context(BY_TABLE["sandwich"])
        layers = board.piece.layer, board.layout.panel.bearing
        thicknesses = [layer.thickness for layer in layers]
        classes = [context.strength_class(layer.parts) for layer in layers]
        lacking = {
            product: layers_lack(product, board.gap, thicknesses, classes)
            or (too_high(product, board.gap) if isinstance(product, Rod) else "")
            for product in products
        }
        if usable := [product for product in products if not lacking[product]]:
            return usable
        raise _NoLayoutError(*lacking[products[-1]].partition("; ")[::2])


def _free_tags(letter: str, taken: set[str]) -> Iterator[str]:
    return (tag for number in count(1) if (tag := f"{letter}{number}") not in taken)


def _closer(grid: Grid, share: float) -> Grid:
    spacing = max(share * grid.max_spacing, min(_LEAST_SPACING, grid.max_spacing))
    return grid._replace(max_spacing=spacing)
