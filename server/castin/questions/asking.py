"""A model's questions, and the ways to answer each."""

from __future__ import annotations

import json
import tomllib
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from castin.inputs.project import Project
from castin.inputs.template import anchor_kinds
from castin.questions.waiting import Waiting, is_about_anchors
from castin_geometry.model.names import matches
from castin_geometry.model.reasons import Want
from castin_plugin.wording import counted, kind_title, open_kinds, size_text
from castin_proto.report_pb2 import Anchor, Answer, ModelReport, Question

Entry = Mapping[str, Any]

# By table and first key. A setting that is not here is asked for by its key.
_TITLES = {
    "concrete.class": "Which concrete class is it, where the model gives none?",
    "concrete.cover": "What is the concrete cover?",
    "concrete.compare_net_volume": "Should the shape be compared with the volume that the model states?",
    "bolts.lever_arm": "How far above the concrete does the shear act on these bolts?",
    "bolts.plate": "How large is the grouted plate on these bolts?",
    "bolts.filled_holes": "Are the holes in the plate filled?",
    "bolts.hanger_bars": "Do stirrups hang these bolts into the member?",
    "bolts.member_shear_resistance": "What shear does the member around these bolts take?",
    "bolts.groups": "Which of these bolts are one fastening?",
    "lifting.tilt_up": "Are these elements tilted up by their anchors?",
    "lifting.turning": "How are these elements turned?",
    "lifting.up": "Which way is up once these elements stand?",
    "lifting.equaliser": "Are these elements lifted with an equaliser?",
    "handling.prestressed": "Are these elements prestressed?",
    "handling.check": "Should castin check these elements in handling, or is that verified elsewhere?",
    "cast_in.facing_verified": "Is what holds these facings verified elsewhere?",
    "sandwich.rated_load": "Which load does the maker's type test give these anchors?",
    "sandwich.max_distance": "How far from the fixed point does the maker allow these anchors?",
    "sandwich.wind_pressure": "Which wind and temperature act on these facings?",
    "sandwich.horizontal_load": "Which force across the panel are these anchors rated for?",
    "sandwich.pin_load": "What do these pins resist, by their maker?",
    "sandwich.pin_stiffness": "How stiff are these pins, by their maker?",
    "sandwich.anchor_stiffness": "How stiff are these anchors, by their maker?",
    "sandwich.pin_max_spacing": "How far apart does the maker allow these pins?",
    "sandwich.pin_min_edge_distance": "How near to an edge does the maker allow these pins?",
    "sandwich.pins_verified": "Are the pins of these panels verified elsewhere?",
    "sandwich.cladding_weight": "What does the cladding on these facings weigh?",
    "sandwich.facing": "Which layer of these panels is the facing?",
    "sandwich.up": "Which way is up once these panels stand?",
}
_ANCHOR_KINDS = {
    "bolt": "an anchor bolt or stud",
    "lifting": "a lifting anchor",
    "sandwich": "a sandwich connector",
}
_NO_CHECK = "It carries no load, or is verified elsewhere: do not check it"
# An entry says only one of these.
_UNSAID = dict.fromkeys(("product", "kind", "ignore", "placeholder"))
_NO_ANCHOR = _UNSAID | dict.fromkeys(("steel", "direction"))


def add_questions(
    summary: ModelReport, waiting: Iterable[Waiting], named: Counter[str], project: Project
) -> None:
    """The summary has its kinds of part already. `named` counts all anchors by their names."""
    by_want = defaultdict(list)
    for one in waiting:
        by_want[one.want].append(one)
    # Among equals the concrete comes first, and then the loads, which show what else matters.
    wants = sorted(by_want, key=lambda want: (want.table != "concrete", want.table != "loads"))
    questions: list[Question] = []
    for want in wants:
        if is_about_anchors(want):
            questions += _about_anchors(want, by_want[want], named)
        else:
            questions.append(_ask(want, by_want[want], summary, project))
    summary.questions.extend(sorted(questions, key=lambda one: (-len(one.anchors), -len(one.elements))))


def _ask(want: Want, waiting: list[Waiting], summary: ModelReport, project: Project) -> Question:
    entry = _entry(want.subject.lines) if want.subject else {}
    question = _question(want, entry, waiting, [one for w in waiting for ids in w.groups for one in ids])
    name = _quoted(entry)
    if want.table == "loads":
        question.title = "Which loads act on these bolts?"
        for one in waiting:
            # A check of some of a group's bolts makes no group of its own.
            for group in one.groups:
                if group and not any(set(group) < set(other) for other in one.groups):
                    question.groups.add(anchors=group)
    elif want.table == "product":
        question.title = f"What else does the maker give for {name}?"
        if entry["name"] in project.own_products:
            question.answers.append(_answer("", "product", entry, keys=want.keys))
        else:
            question.about = (
                "It is described in a catalogue, which other projects share. Add the figures there."
            )
    elif want.table == "material":
        question.title = f"What is the material {name}?"
        question.answers.append(_answer("", "material", entry, keys=want.keys))
    elif want.table == "map":
        _about_parts(question, want, entry, summary)
    else:
        question.title = _TITLES.get(
            f"{want.table}.{want.keys[0]}", f"What is {want.keys[0]} for these elements?"
        )
        question.answers.append(_answer("", want.table, {}, keys=want.keys))
        for scope, count in Counter(one.scope for one in waiting).most_common():
            question.scopes.add(name=scope, count=count)
    return question


def _about_anchors(want: Want, waiting: list[Waiting], named: Counter[str]) -> Iterator[Question]:
    hosts = {}
    anchors = []
    for one in waiting:
        for anchor in map(Anchor.FromString, one.labelled):
            anchors.append(anchor)
            hosts[anchor.global_id] = one
    for lines, alike in anchor_kinds(anchors):
        entry, ids = _entry(lines), [anchor.global_id for anchor in alike]
        question = _question(want, entry, [hosts[one] for one in ids], ids)
        name = _quoted(entry)
        matched = sum(count for other, count in named.items() if matches(entry["name"], other))
        if entry.keys() == {"name"} and (others := matched - len(ids)) > 0:
            question.about = (
                f"The name also matches {counted(others, 'other anchor')}, for which the answer may hold too."
            )
        if want.subject:
            product = want.subject.name
            question.title = f"Does the plain shape of {name} stand in for {product}?"
            stands_in = _UNSAID | {"product": product, "placeholder": True}
            answers = [
                _answer(f"Yes: a real {product} is cast in there", "map", entry, stands_in),
                *_products(entry),
            ]
        elif want.keys:
            question.title = f"Which steel is {name}?"
            answers = [_answer("It is of this grade", "map", entry, keys=want.keys), *_products(entry)]
        else:
            question.title = f"Which product is {name}?"
            answers = [*_products(entry), *(_kinds(entry) if alike[0].kind == "unknown" else ())]
        question.answers.extend([*answers, _answer(_NO_CHECK, "map", entry, _NO_ANCHOR | {"ignore": True})])
        yield question


def _about_parts(question: Question, want: Want, entry: Entry, summary: ModelReport) -> None:
    name = _quoted(entry)
    if "cast_on" in want.keys:
        question.title = f"Is {name} cast with the element that it touches?"
        question.answers.append(_answer("", "map", entry, keys=want.keys))
        return
    if want.keys:
        question.title = f"May {name} be left out of the checks?"
        leave_out = "Yes: it is only a marker, a former or a part of the anchor"
        question.answers.append(_answer(leave_out, "map", entry, _NO_ANCHOR | {"ignore": True}))
        return
    question.title = f"What is {name}?"
    question.answers.extend([*_products(entry), *_kinds(entry)])
    for kind in open_kinds(summary):
        # It says whether the part is ignored, or must still be weighed.
        unchecked = tomllib.loads(kind.map_entry)["map"][0]
        if all(unchecked.get(key) == entry.get(key) for key in ("name", "size")):
            size = f", up to {size_text(kind.size_mm)} mm" if kind.size_mm else ""
            material = f", {kind.material}" if kind.material else ""
            question.about = f"{counted(kind.count, 'part')}{size}{material}: {kind_title(kind)}"
            question.answers.append(_answer(_NO_CHECK, "map", entry, _NO_ANCHOR | unchecked))
            break


def _products(entry: Entry) -> list[Answer]:
    own = _answer("It is another product, and I have its maker's data", "map", entry, _UNSAID)
    own.new_product = True
    return [_answer("It is a known product", "map", entry, _UNSAID, ["product"]), own]


def _kinds(entry: Entry) -> list[Answer]:
    return [
        _answer(f"It is {words}: measure its shape", "map", entry, _UNSAID | {"kind": kind})
        for kind, words in _ANCHOR_KINDS.items()
    ]


def _question(want: Want, entry: Entry, waiting: Sequence[Waiting], anchors: Iterable[str]) -> Question:
    return Question(
        id=json.dumps([want.table, want.keys, entry, want.subject and want.subject.name]),
        reason=waiting[0].reason,
        anchors=dict.fromkeys(anchors),
        elements=dict.fromkeys(one.element for one in waiting),
        parts=dict.fromkeys(part for one in waiting for part in one.parts),
    )


def _answer(
    title: str, table: str, entry: Entry, values: Entry | None = None, keys: Sequence[str] = ()
) -> Answer:
    if table == "map":
        # An entry that is narrower, or that is about loose concrete, is another one.
        others = ("product", "kind", "ignore", "steel") if "cast_on" in keys else ("cast_on",)
        entry = {**dict.fromkeys(("property", "size", *others)), **entry}
    return Answer(
        title=title,
        table=table,
        entry_json=json.dumps(entry) if entry else "",
        values_json=json.dumps(values or {}),
        keys=keys,
    )


def _entry(lines: Iterable[str]) -> Entry:
    """From the lines that the command line prints for it."""
    return tomllib.loads("\n".join(lines))


def _quoted(entry: Entry) -> str:
    name = entry.get("name", "").replace("[0-9]*", "*").replace("[[]", "[")
    narrowed = [f"{key} {value}" for key, value in entry.get("property", {}).items()]
    narrowed += [f"{size_text(entry['size'])} mm"] if "size" in entry else []
    title = f'"{name}"' if name.strip("*") else "the part without a name"
    return f"{title} ({', '.join(narrowed)})" if narrowed else title
