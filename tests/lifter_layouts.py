"""Places anchors in a model's elements, as the engine does."""

import random

import shapely

from castin.assessment.assess import assess
from castin.assessment.setup import Setup
from castin.authoring import UPRIGHT, ModelBuilder, Prism
from castin.engine.run import DEFAULT_LIMITS, read
from castin.placing import Options, place_lifters
from castin_geometry.ifc.survey.contents import Contents
from castin_rules.result import Status
from checking import inputs

ANSWERED = '[concrete]\nclass = "C30/37"\n[lifting]\ntilt_up = false\n'


def elements_of(model, project=ANSWERED):
    """Each with its inputs."""
    setup = Setup(inputs(project))
    data = model if isinstance(model, bytes) else model.to_bytes()
    source, _ = read("model.ifc", data, DEFAULT_LIMITS, None)
    contents = Contents(source, setup.project.recognise, setup.project.answers)
    elements = contents.elements(contents.unit_ids(every=True), to_be_lifted=True)
    return [(element, setup.inputs_for(element)) for element in elements]


def placed(model, project=ANSWERED, **options):
    """Its only element, that element's inputs, and what placing decides."""
    ((element, given),) = elements_of(model, project)
    return element, given, place_lifters(element, given, Options(**options))


def open_checks(element, given, placement):
    """Those of the new anchors and of the stress that do not pass."""
    after = placement.applied_to(element)
    new = {anchor.global_id for anchor in after.anchors[-len(placement.anchors) :]}
    checks = assess(after, given).findings.checks
    own = [c for c in checks if new.intersection(c.anchors) or c.id == "handling.stress"]
    assert {"lifting.load", "lifting.rigging", "cast_in.clash"} <= {check.id for check in own}
    return [(check.id, check.message) for check in own if check.status is not Status.PASS]


def positions(anchors):
    return sorted((anchor.frame.origin.round(1) + 0.0).tolist() for anchor in anchors)


def upright(model, outline, thickness, openings=(), **where):
    """A wall, a beam or a flight of stairs, from its outline in x and z."""
    unit = model.element("E", where.get("at", (0, 0, 0)), where.get("angle", 0.0))
    unit.part(Prism(outline, -thickness, 0, UPRIGHT), openings=openings, ifc_class="IfcWall")
    return unit


def random_wall(seed, **where):
    """With a level, gabled, pitched or stepped top, and with doors and windows."""
    draw, model = random.Random(seed), ModelBuilder()
    length, height = draw.randrange(1200, 6500, 5), draw.randrange(900, 3400, 10)
    ridge, rise = draw.uniform(0.3, 0.7) * length, draw.uniform(0.03, 0.12) * length
    top = draw.choice(
        [
            *[[(length, height), (0, height)]] * 3,
            [(length, height), (ridge, height + rise), (0, height)],
            [(length, height + rise), (0, height)],
            [(length, height), (ridge, height), (ridge, height + 300), (0, height + 300)],
        ]
    )
    openings, left = [], draw.randrange(300, 1500, 10)
    while height > 2000 and (right := left + draw.randrange(600, 1600, 10)) < length - 300:
        openings.append(
            shapely.box(left, draw.choice([-1, 900]), right, height - draw.randrange(250, 900, 10))
        )
        left = right + draw.randrange(500, 3000, 10)
    thickness = draw.choice([100, 140, 160, 200, 200, 250, 300])
    upright(model, shapely.Polygon([(0, 0), (length, 0), *top]), thickness, openings, **where)
    return model


def random_slab(seed, **where):
    """Perhaps with a corner cut out or cut off, and with a hole."""
    draw, model = random.Random(seed), ModelBuilder()
    length, width = draw.randrange(1500, 5500, 10), draw.randrange(1000, 2600, 10)
    x, y = draw.uniform(0.6, 0.9) * length, draw.uniform(0.6, 0.9) * width
    corner = draw.choice([[(length, width)], [(length, y), (x, y), (x, width)], [(length, y), (x, width)]])
    x, y = draw.uniform(0.1, 0.4) * length, draw.uniform(0.1, 0.3) * width
    holes = draw.choice([[], [shapely.box(x, y, x + 0.15 * length, y + 0.25 * width)]])
    outline = shapely.Polygon([(0, 0), (length, 0), *corner, (0, width)])
    model.slab("E", outline, draw.choice([150, 180, 220, 250, 300]), openings=holes, **where)
    return model
