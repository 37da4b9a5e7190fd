"""A model that stays open, so that a change costs only the elements that it touches."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import partial

from castin.assessment.setup import Setup
from castin.engine import changes as changing
from castin.engine.building import UNHOSTED, building_of, building_pieces, drawn_units
from castin.engine.element import Outcome, check_elements
from castin.engine.run import DEFAULT_LIMITS, OnProgress, check_units, naming, read, wanted_units
from castin.engine.summary import status_of, summarise, with_elements
from castin_geometry.errors import InputError
from castin_geometry.ifc.survey.contents import Contents
from castin_geometry.ifc.survey.editable import EditableModel
from castin_geometry.limits import Limits
from castin_proto import report_pb2, service_pb2
from castin_proto.placing_pb2 import PlacingReport


class LiveModel:
    def __init__(
        self,
        name: str,
        data: bytes,
        inputs: service_pb2.Inputs,
        options: service_pb2.Options,
        limits: Limits = DEFAULT_LIMITS,
        progress: OnProgress | None = None,
        on_building: Callable[[service_pb2.Building], None] | None = None,
    ) -> None:
        self._options = options
        self._setup = Setup(inputs)
        self._source, self._heading = read(name, data, limits, progress)
        # What was changed in the model itself, to do again when a new map finds other anchors in it.
        self._edits: list[service_pb2.Change] = []
        with naming(name):
            self._model = self._edited(self._setup, self._edits)
            contents = self._model.contents
            self._drawn = drawn_units(contents) if options.building else []
            if on_building:
                for piece in building_pieces(contents, self._drawn):
                    on_building(piece)
            check = partial(check_elements, contents=contents, setup=self._setup, options=options)
            self._outcomes = check_units(wanted_units(contents, options), check, progress)
        self._summary = summarise(self._heading, contents, self._setup, self._outcomes.values(), options)

    def report(self) -> report_pb2.ModelReport:
        return with_elements(self._summary, self._outcomes.values())

    def update(self, changes: Sequence[service_pb2.Change]) -> service_pb2.UpdateModelResponse:
        """All of the changes, or on an error none."""
        setup, model, edits = self._setup, self._model, list[service_pb2.Change]()
        touched: set[str] = set()
        unhosted = model.contents.unhosted
        try:
            for change in changes:
                if change.WhichOneof("change") == "set_inputs":
                    earlier, setup = setup, Setup(change.set_inputs)
                    if setup.project.vocabulary != earlier.project.vocabulary:
                        model = self._edited(setup, [*self._edits, *edits])
                    else:
                        # The map that the model was read with knows which of its entries applied.
                        setup.project.recognise = earlier.project.recognise
                else:
                    touched |= changing.apply(change, model, setup.project)
                    edits.append(change)
            contents = model.contents
            units = wanted_units(contents, self._options)
            fresh = self._checked_again(units, contents, setup, touched)
            outcomes = self._outcomes | fresh
            if list(outcomes) != units:
                outcomes = {unit: outcomes[unit] for unit in units}
            if (
                setup is self._setup
                and contents.unhosted == unhosted
                and outcomes.keys() == self._outcomes.keys()
                and all(outcome.facts == self._outcomes[unit].facts for unit, outcome in fresh.items())
            ):
                summary = self._summary
                summary.status = status_of(summary, outcomes.values())
            else:
                summary = summarise(self._heading, contents, setup, outcomes.values(), self._options)
        except BaseException:
            if edits:
                self._model = self._edited(self._setup, self._edits)
            raise
        response = service_pb2.UpdateModelResponse(
            elements=[report_pb2.Element.FromString(outcome.message) for outcome in fresh.values()],
            removed_elements=sorted(self._outcomes.keys() - outcomes.keys()),
            summary=summary,
        )
        if all(change.WhichOneof("change") == "move_anchor" for change in changes):
            response.summary.notes.extend(self._regrouped(fresh, contents))
        if self._options.building:
            response.building.CopyFrom(self._redrawn(contents, touched))
        self._setup, self._model, self._outcomes, self._summary = setup, model, outcomes, summary
        # Copies, as a change keeps the whole request that it came in alive.
        self._edits += (service_pb2.Change.FromString(edit.SerializeToString()) for edit in edits)
        return response

    def propose_layouts(
        self, request: service_pb2.ProposeLayoutsRequest, progress: OnProgress | None = None, cores: int = 1
    ) -> PlacingReport:
        """For the model as it stands, which stays as it is."""
        from castin.engine.placing.runs import propose_layouts

        copy = partial(self._edited, self._setup, self._edits)
        return propose_layouts(copy, self._heading, self._setup, self._options, request, progress, cores)

    def _redrawn(self, contents: Contents, touched: set[str]) -> service_pb2.Building:
        earlier, self._drawn = set(self._drawn), drawn_units(contents)
        kept = earlier - touched - {UNHOSTED} if contents is self._model.contents else set()
        building = building_of(contents, [unit for unit in self._drawn if unit not in kept])
        building.removed_elements.extend(sorted(earlier - set(self._drawn)))
        return building

    def _regrouped(self, fresh: dict[str, Outcome], contents: Contents) -> Iterator[str]:
        """Loose bolts are grouped by where they stand, so a move can put a load on other bolts."""
        for unit, outcome in fresh.items():
            before = self._outcomes[unit].facts.loaded_groups if unit in self._outcomes else {}
            for line, groups in outcome.facts.loaded_groups.items():
                if line in before and groups != before[line]:
                    now, earlier = (
                        " + ".join(str(len(ids)) for ids in one) for one in (groups, before[line])
                    )
                    yield (
                        f"The move has regrouped the bolts of {contents.unit(unit).root.title}: "
                        f"line {line} of the load table acts on {now} bolts, in place of {earlier}. "
                        "To keep the groups, state them under [bolts]."
                    )
                    break

    def _checked_again(
        self, units: list[str], contents: Contents, setup: Setup, touched: set[str]
    ) -> dict[str, Outcome]:
        kept = self._outcomes.keys() - touched if contents is self._model.contents else set()
        if setup is not self._setup:
            elements = {unit: contents.element(unit) for unit in kept}
            kept = {
                u
                for u, e in elements.items()
                if setup.inputs_for(e).says_the_same_as(self._setup.inputs_for(e))
            }
        check = partial(check_elements, contents=contents, setup=setup, options=self._options)
        return check_units([unit for unit in units if unit not in kept], check, None)

    def _edited(self, setup: Setup, edits: Sequence[service_pb2.Change]) -> EditableModel:
        model = EditableModel(Contents(self._source, setup.project.recognise, setup.project.answers))
        for edit in edits:
            subject = getattr(edit, edit.WhichOneof("change") or "").global_id
            is_of_an_anchor = edit.WhichOneof("change") in ("move_anchor", "remove_anchor", "set_product")
            # Under this map the part may be no anchor, and then its edits do not matter.
            if not is_of_an_anchor or model.contents.anchor(subject) is not None:
                try:
                    changing.apply(edit, model, setup.project)
                except InputError as error:
                    raise InputError(
                        f"an earlier change does not fit the new project file: {error}"
                    ) from None
        return model
