from castin.authoring import ModelBuilder
from castin.placing import Outcome, place_lifters
from lifter_layouts import elements_of


def test_a_plain_wall_gets_two_anchors():
    model = ModelBuilder()
    model.wall("W", 4000, 2800, 160)
    placement = place_lifters(*elements_of(model)[0])
    assert placement.outcome is Outcome.PLACED
    assert [anchor.product.name for anchor in placement.anchors] == ["DWL Rd30"] * 2
