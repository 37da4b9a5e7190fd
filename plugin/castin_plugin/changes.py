"""Constructors for what `OpenModel.update` takes. Lengths are in mm, in the model's world coordinates."""

from collections.abc import Iterable
from itertools import chain

from castin_proto import placing_pb2, report_pb2
from castin_proto import service_pb2 as pb


def mesh(vertices_mm: Iterable[Iterable[float]], triangles: Iterable[Iterable[int]]) -> pb.Mesh:
    """From points (x, y, z), and three indices into them for each triangle."""
    return pb.Mesh(vertices_mm=chain.from_iterable(vertices_mm), triangles=chain.from_iterable(triangles))


def move_anchor(
    global_id: str,
    move_mm: Iterable[float],
    rotation: Iterable[Iterable[float]] = (),
    pivot_mm: Iterable[float] = (),
) -> pb.Change:
    """Moves it from where it is now, after an optional turn (a 3 × 3 matrix by rows) about the pivot."""
    move = pb.MoveAnchor(
        global_id=global_id, move_mm=move_mm, rotation=chain.from_iterable(rotation), pivot_mm=pivot_mm
    )
    return pb.Change(move_anchor=move)


def add_anchor(
    global_id: str, shape: pb.Mesh, *, name: str = "", tag: str = "", product: str = "", element: str = ""
) -> pb.Change:
    """Without `product` it is recognised from its name and tag; without `element`, hosted where it lies."""
    add = pb.AddAnchor(global_id=global_id, shape=shape, name=name, tag=tag, product=product, element=element)
    return pb.Change(add_anchor=add)


def remove_anchor(global_id: str) -> pb.Change:
    return pb.Change(remove_anchor=pb.RemoveAnchor(global_id=global_id))


def set_product(global_id: str, product: str, shape: pb.Mesh | None = None) -> pb.Change:
    return pb.Change(set_product=pb.SetProduct(global_id=global_id, product=product, shape=shape))


def set_shape(global_id: str, shape: pb.Mesh) -> pb.Change:
    """Gives a part, or an element of one part, a new closed shape with its openings cut out."""
    return pb.Change(set_shape=pb.SetShape(global_id=global_id, shape=shape))


def set_inputs(inputs: pb.Inputs) -> pb.Change:
    """Replaces the project file, the catalogues and the load table."""
    return pb.Change(set_inputs=inputs)


def take_back(count: int) -> pb.Change:
    """Undoes so many of the last changes. `set_inputs` and `take_back` are neither counted nor undone."""
    return pb.Change(take_back=count)


def from_suggestion(suggestion: report_pb2.Suggestion) -> list[pb.Change]:
    """Its moves, products and shapes. Its `settings_toml` is for the user to put in the project file."""
    changes = []
    for fix in suggestion.fixes:
        if fix.move_mm:
            changes.append(move_anchor(fix.global_id, fix.move_mm))
        if fix.HasField("shape"):
            shape = pb.Mesh(vertices_mm=fix.shape.vertices_mm, triangles=fix.shape.triangles)
            changes.append(set_product(fix.global_id, fix.product, shape))
        elif fix.product:
            changes.append(set_product(fix.global_id, fix.product))
    return changes


def from_layout(layout: placing_pb2.Layout, report: placing_pb2.PlacingReport) -> list[pb.Change]:
    """Takes out the anchors that it replaces, and adds its own. `report` is the one that it is from."""
    changes = [remove_anchor(old.global_id) for old in layout.removed]
    for new in layout.anchors:
        shape = placed_shape(new, report)
        names = {"name": new.product, "tag": new.tag, "product": new.product}
        changes.append(add_anchor(new.global_id, shape, element=layout.global_id, **names))
    return changes


def placed_shape(anchor: placing_pb2.NewAnchor, report: placing_pb2.PlacingReport) -> pb.Mesh:
    """Its type's shape, where it stands in the model."""
    shape, frame = report.types[anchor.type].shape, anchor.placement
    own = shape.vertices_mm
    rows = list(zip(frame.origin_mm, frame.x, frame.y, frame.z, strict=True))
    points = zip(own[0::3], own[1::3], own[2::3], strict=True)
    world = (origin + u * x + v * y + w * z for u, v, w in points for origin, x, y, z in rows)
    return pb.Mesh(vertices_mm=world, triangles=shape.triangles)
