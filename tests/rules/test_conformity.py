import pytest
from manifold3d import Manifold

from anchor_shapes import SHAPES, WAVE, bent, headed, l_bolt, plate, rod, spherical_head, tube
from as_modelled import FOOTING, SQUARE, Checked, slab
from castin_proto.report_pb2 import STATUS_FAIL, STATUS_PASS

PEK = headed(25, 55, 287, 13, 130)
HANGERS = "[bolts]\nhanger_bars = true\n"
MAPPED = '[[map]]\nname = "Bolt"\nproduct = "PEK 24"\n'
WRONG = {
    "wrong way round": [rod(25, -300, 117), rod(55, 117, 130)],
    "with no head": l_bolt(25, 290, 120),
    "20 mm thick": headed(20, 55, 287, 13),
    "bears on": headed(25, 45, 287, 13),
    "1 mm thick": [rod(25, -300, 130), rod(55, -288, -287)],
    "its shape is a socket": [tube(25, 20, -287, 130), rod(55, -300, -287)],
    "bears 200 mm deep": [rod(25, -300, 130), rod(55, -213, -200)],
    "below the surface": headed(25, 55, 287, 13, -100),
}


def pek(bodies, name="PEK 24", project="", **others):
    return Checked(name, bodies, SQUARE, project=HANGERS + project, loads=(40, 0, 0), **others)


def assert_no_pass(found, words):
    (check,) = found.every("shape") + found.every("geometry")
    assert words in check.message
    assert not [c.id for c in found.element.checks if c.anchors and c.load_case and c.status == STATUS_PASS]
    assert STATUS_PASS not in {anchor.status for anchor in found.element.anchors}


@pytest.mark.parametrize("sides", [6, 8, 24])
def test_the_products_own_shape_passes_however_coarse(sides):
    assert pek(headed(25, 55, 287, 13, 130, sides)).element.status == STATUS_PASS


@pytest.mark.parametrize(
    "project", ["", MAPPED, MAPPED + "placeholder = true"], ids=["named", "mapped", "excused"]
)
@pytest.mark.parametrize("fault", WRONG)
def test_another_shape_never_passes_as_the_product(fault, project):
    assert_no_pass(pek(WRONG[fault], "Bolt" if project else "PEK 24", project), fault)


@pytest.mark.parametrize("body", [rod(24, -300, 130), plate(30, 30, -300, 130), rod(55, -300, 130)])
def test_a_placeholder_passes_only_on_the_users_word(body):
    assert_no_pass(pek([body]), "placeholder = true")
    assert_no_pass(pek([body], "Bolt", MAPPED), "placeholder = true")
    found = pek([body], "Bolt", MAPPED + "placeholder = true")
    assert found.element.status == STATUS_PASS
    assert "placeholder" in found("shape").conditions[0]


@pytest.mark.parametrize(
    ("bodies", "name"), [(PEK, "PEK 24"), (PEK, "Anchor bolt"), ([rod(24, -300, 130)], "Bolt")]
)
def test_a_void_on_the_bearing_face_fails(bodies, name):
    duct = rod(40, -3000, 3000).rotate((90, 0, 0)).translate((-100 - 35, 0, -270))
    found = pek(bodies, name, MAPPED + "placeholder = true", concrete=FOOTING - duct)
    assert_no_pass(found, "bearing face")
    assert found.anchor.status == STATUS_FAIL


WALL = plate(4000, 200, -1500, 0)
AT_TOP = [(-1100, 0), (1100, 0)]
UPRIGHT = "[lifting]\ntilt_up = false\n"


@pytest.mark.parametrize("bar", [rod(20, -500, -60), bent(20, [*WAVE, (0, -500)])], ids=["straight", "waved"])
def test_a_wave_that_is_drawn_straight_is_no_mismatch(bar):
    found = Checked("DWL Rd30", [tube(40, 30, -100, 0), bar], AT_TOP, WALL, project=UPRIGHT)
    assert found.element.status == STATUS_PASS


@pytest.mark.parametrize(
    ("name", "bodies", "words"),
    [
        ("DWL Rd30", [tube(22, 16, -60, 0), rod(12, -500, -40)], "socket is 22 mm"),
        ("DWL Rd30", [rod(20, -440, 0), tube(40, 30, -500, -400)], "wrong way round"),
        ("DWL Rd30", [rod(20, -500, 0)], "placeholder"),
        ("RKS-U-1.25-12", [plate(30, 3, -135, -10)], "3 mm thick"),
        ("RKS-U-1.25-12", [rod(30, -135, -10)], "placeholder"),
    ],
)
def test_a_lifter_in_a_wall_is_held_against_its_shape(name, bodies, words):
    found = Checked(name, bodies, AT_TOP, WALL, project=UPRIGHT)
    assert_no_pass(found, words)
    assert not found.figure("lifting.least_strength").HasField("value")


@pytest.mark.parametrize(
    ("bodies", "words"),
    [
        (spherical_head(14, 26, 128, 11), "bears on"),
        ([rod(35, -19, -11), rod(14, -125, -19), rod(26, -134, -125)], "which way round"),
        ([rod(26, -20, -11), rod(14, -131, -20)], "which way round"),
    ],
)
def test_a_spherical_head_is_held_against_its_foot(bodies, words):
    points = [(x, y) for x in (-600, 600) for y in (-400, 400)]
    assert_no_pass(Checked("K2.5", bodies, points, slab(2000, 1500, 200)), words)


def test_an_own_loop_must_not_hang_upside_down():
    project = UPRIGHT + (
        '[[product]]\nname = "Loop A"\nkind = "lifting"\nsource = "its maker"\nface = "narrow"\n'
        "min_spacing = 500\n"
        "loads = [{cube_strength = 15, thickness = 140, edge_distance = 400, axial = 40, inclined = 40}]"
    )
    (loop,) = SHAPES["parallel loop"][1]
    assert Checked("Loop A", [loop], AT_TOP, WALL, project=project).element.status == STATUS_PASS
    turned = loop.rotate((180, 0, 0)).translate((0, 0, -350))
    assert_no_pass(Checked("Loop A", [turned], AT_TOP, WALL, project=project), "wrong way round")


@pytest.mark.parametrize(("tension", "passes"), [(60, True), (130, False)])
def test_a_product_counts_only_as_far_as_a_weaker_grade_that_the_model_states(tension, passes):
    found = Checked("HPM 24 L", PEK, steel="4.6", loads=(tension, 0, 0))
    assert (found.anchor.status == STATUS_PASS) is passes
    assert any("weaker than HPM 24 L" in text for text in found.element.assumptions)


@pytest.mark.parametrize(("stated", "passes"), [("2.5t", True), ("1.3 to", False), ("Laststufe 1,3", False)])
def test_a_lifter_counts_only_as_far_as_the_load_class_that_the_model_states(stated, passes):
    points = [(x, y) for x in (-700, 700) for y in (-500, 500)]
    found = Checked(
        "K2.5", spherical_head(14, 35, 128, 11), points, slab(2500, 2000, 200), Description=stated
    )
    assert (found.anchor.status == STATUS_PASS) is passes


def test_a_thin_bar_or_thread_is_not_the_products():
    socket = Checked("DWL Rd30", [tube(40, 30, -100, 0), rod(10, -500, -60)], AT_TOP, WALL, project=UPRIGHT)
    assert_no_pass(socket, "10 mm thick")
    assert_no_pass(pek([rod(20, 0, 130), *headed(25, 55, 287, 13, 0)]), "20 mm thick")


def test_a_lifter_without_a_product_is_not_passed_upside_down():
    bodies = [rod(35, -19, -11), rod(14, -125, -19), rod(26, -134, -125)]
    assert_no_pass(
        Checked("Lifting anchor", bodies, [(-600, 0), (600, 0)], slab(2000, 1000, 200)), "which way round"
    )


ON_SLAB = [(x, y) for x in (-700, 700) for y in (-500, 500)], slab(2500, 2000, 200)


@pytest.mark.parametrize(
    ("name", "bodies", "place"),
    [
        ("K2.5", [rod(26, 80, 89), rod(14, -128, 80), rod(35, -131, -128)], ON_SLAB),
        ("DWL Rd30", [tube(40, 30, 0, 100), rod(20, -500, 40)], (AT_TOP, WALL)),
    ],
)
def test_a_lifting_product_that_stands_proud_does_not_pass(name, bodies, place):
    found = Checked(name, bodies, *place, project=UPRIGHT)
    assert "proud" in found("placement").message and found.anchor.status != STATUS_PASS


OWN_SOCKET = """[[product]]
name = "Own"
source = "a test"
kind = "headed-socket"
steel = "8.8"
socket_diameter = 22
socket_length = 60
thread_diameter = 16
"""


@pytest.mark.parametrize(
    ("top", "words"),
    [
        (rod(16, -60, 60), "socket is 16 mm across"),
        (tube(22, 16, -25, 0), "25 mm long"),
        (tube(22, 8, -60, 0), "bore is 8 mm"),
        (tube(22, 21, -60, 0), "bore is 21 mm"),
    ],
)
def test_an_own_socket_is_held_against_its_sleeve(top, words):
    def socket(top):
        bodies = [top, rod(16, -140, top.bounding_box()[2] + 1), rod(40, -150, -140)]
        return Checked("Own", bodies, project=OWN_SOCKET, loads=(10, 0, 0))

    assert not socket(tube(22, 16, -60, 0)).every("shape")
    assert_no_pass(socket(top), words)


@pytest.mark.parametrize(
    "bodies",
    [
        [rod(20.3, -40, 130), *headed(25, 55, 287, 13, -40)],
        [
            rod(25, -280, 130),
            Manifold.cylinder(7, 27.5, 12.5, 24).translate((0, 0, -287)),
            rod(55, -300, -287),
        ],
    ],
    ids=["thread at its core", "conical head"],
)
def test_a_finer_drawing_of_the_product_passes(bodies):
    assert pek(bodies).element.status == STATUS_PASS


def test_a_bolt_that_is_drawn_flush_passes_on_a_condition():
    found = pek(headed(25, 55, 287, 13, 0))
    assert found.element.status == STATUS_PASS and "for its nut" in found("shape").conditions[0]


def test_a_former_on_its_screw_is_no_upturned_foot():
    bodies = [*spherical_head(14, 35, 128, 11), rod(74, -37, 0), rod(8, 0, 60)]
    assert Checked("K2.5", bodies, *ON_SLAB).anchor.status != STATUS_FAIL
