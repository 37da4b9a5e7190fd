from castin_proto import report_pb2 as _report_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class Outcome(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    OUTCOME_UNSPECIFIED: _ClassVar[Outcome]
    OUTCOME_PLACED: _ClassVar[Outcome]
    OUTCOME_LAID_OUT_AGAIN: _ClassVar[Outcome]
    OUTCOME_LEFT_ALONE: _ClassVar[Outcome]
    OUTCOME_NO_LAYOUT: _ClassVar[Outcome]
OUTCOME_UNSPECIFIED: Outcome
OUTCOME_PLACED: Outcome
OUTCOME_LAID_OUT_AGAIN: Outcome
OUTCOME_LEFT_ALONE: Outcome
OUTCOME_NO_LAYOUT: Outcome

class PlaceOptions(_message.Message):
    __slots__ = ("again", "few_products", "views")
    AGAIN_FIELD_NUMBER: _ClassVar[int]
    FEW_PRODUCTS_FIELD_NUMBER: _ClassVar[int]
    VIEWS_FIELD_NUMBER: _ClassVar[int]
    again: bool
    few_products: bool
    views: bool
    def __init__(self, again: bool = ..., few_products: bool = ..., views: bool = ...) -> None: ...

class PlacingReport(_message.Message):
    __slots__ = ("path", "sha256", "castin_version", "format_version", "error", "layouts", "types", "check", "notes", "status")
    PATH_FIELD_NUMBER: _ClassVar[int]
    SHA256_FIELD_NUMBER: _ClassVar[int]
    CASTIN_VERSION_FIELD_NUMBER: _ClassVar[int]
    FORMAT_VERSION_FIELD_NUMBER: _ClassVar[int]
    ERROR_FIELD_NUMBER: _ClassVar[int]
    LAYOUTS_FIELD_NUMBER: _ClassVar[int]
    TYPES_FIELD_NUMBER: _ClassVar[int]
    CHECK_FIELD_NUMBER: _ClassVar[int]
    NOTES_FIELD_NUMBER: _ClassVar[int]
    STATUS_FIELD_NUMBER: _ClassVar[int]
    path: str
    sha256: str
    castin_version: str
    format_version: int
    error: str
    layouts: _containers.RepeatedCompositeFieldContainer[Layout]
    types: _containers.RepeatedCompositeFieldContainer[AnchorType]
    check: _report_pb2.ModelReport
    notes: _containers.RepeatedScalarFieldContainer[str]
    status: _report_pb2.Status
    def __init__(self, path: _Optional[str] = ..., sha256: _Optional[str] = ..., castin_version: _Optional[str] = ..., format_version: _Optional[int] = ..., error: _Optional[str] = ..., layouts: _Optional[_Iterable[_Union[Layout, _Mapping]]] = ..., types: _Optional[_Iterable[_Union[AnchorType, _Mapping]]] = ..., check: _Optional[_Union[_report_pb2.ModelReport, _Mapping]] = ..., notes: _Optional[_Iterable[str]] = ..., status: _Optional[_Union[_report_pb2.Status, str]] = ...) -> None: ...

class Layout(_message.Message):
    __slots__ = ("global_id", "name", "tag", "outcome", "reason", "way_out", "settings_toml", "anchors", "removed", "mark", "frame", "size_mm", "notes", "views", "own_centre_mm", "centroid_mm")
    GLOBAL_ID_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    TAG_FIELD_NUMBER: _ClassVar[int]
    OUTCOME_FIELD_NUMBER: _ClassVar[int]
    REASON_FIELD_NUMBER: _ClassVar[int]
    WAY_OUT_FIELD_NUMBER: _ClassVar[int]
    SETTINGS_TOML_FIELD_NUMBER: _ClassVar[int]
    ANCHORS_FIELD_NUMBER: _ClassVar[int]
    REMOVED_FIELD_NUMBER: _ClassVar[int]
    MARK_FIELD_NUMBER: _ClassVar[int]
    FRAME_FIELD_NUMBER: _ClassVar[int]
    SIZE_MM_FIELD_NUMBER: _ClassVar[int]
    NOTES_FIELD_NUMBER: _ClassVar[int]
    VIEWS_FIELD_NUMBER: _ClassVar[int]
    OWN_CENTRE_MM_FIELD_NUMBER: _ClassVar[int]
    CENTROID_MM_FIELD_NUMBER: _ClassVar[int]
    global_id: str
    name: str
    tag: str
    outcome: Outcome
    reason: str
    way_out: str
    settings_toml: str
    anchors: _containers.RepeatedCompositeFieldContainer[NewAnchor]
    removed: _containers.RepeatedCompositeFieldContainer[RemovedAnchor]
    mark: str
    frame: Frame
    size_mm: _containers.RepeatedScalarFieldContainer[float]
    notes: _containers.RepeatedScalarFieldContainer[str]
    views: _containers.RepeatedCompositeFieldContainer[OwnView]
    own_centre_mm: _containers.RepeatedScalarFieldContainer[float]
    centroid_mm: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, global_id: _Optional[str] = ..., name: _Optional[str] = ..., tag: _Optional[str] = ..., outcome: _Optional[_Union[Outcome, str]] = ..., reason: _Optional[str] = ..., way_out: _Optional[str] = ..., settings_toml: _Optional[str] = ..., anchors: _Optional[_Iterable[_Union[NewAnchor, _Mapping]]] = ..., removed: _Optional[_Iterable[_Union[RemovedAnchor, _Mapping]]] = ..., mark: _Optional[str] = ..., frame: _Optional[_Union[Frame, _Mapping]] = ..., size_mm: _Optional[_Iterable[float]] = ..., notes: _Optional[_Iterable[str]] = ..., views: _Optional[_Iterable[_Union[OwnView, _Mapping]]] = ..., own_centre_mm: _Optional[_Iterable[float]] = ..., centroid_mm: _Optional[_Iterable[float]] = ...) -> None: ...

class OwnView(_message.Message):
    __slots__ = ("origin_mm", "right", "up", "concrete", "insulation", "edges", "hidden_edges", "anchor")
    ORIGIN_MM_FIELD_NUMBER: _ClassVar[int]
    RIGHT_FIELD_NUMBER: _ClassVar[int]
    UP_FIELD_NUMBER: _ClassVar[int]
    CONCRETE_FIELD_NUMBER: _ClassVar[int]
    INSULATION_FIELD_NUMBER: _ClassVar[int]
    EDGES_FIELD_NUMBER: _ClassVar[int]
    HIDDEN_EDGES_FIELD_NUMBER: _ClassVar[int]
    ANCHOR_FIELD_NUMBER: _ClassVar[int]
    origin_mm: _containers.RepeatedScalarFieldContainer[float]
    right: _containers.RepeatedScalarFieldContainer[float]
    up: _containers.RepeatedScalarFieldContainer[float]
    concrete: _containers.RepeatedCompositeFieldContainer[_report_pb2.Polyline]
    insulation: _containers.RepeatedCompositeFieldContainer[_report_pb2.Polyline]
    edges: _containers.RepeatedCompositeFieldContainer[_report_pb2.Polyline]
    hidden_edges: _containers.RepeatedCompositeFieldContainer[_report_pb2.Polyline]
    anchor: str
    def __init__(self, origin_mm: _Optional[_Iterable[float]] = ..., right: _Optional[_Iterable[float]] = ..., up: _Optional[_Iterable[float]] = ..., concrete: _Optional[_Iterable[_Union[_report_pb2.Polyline, _Mapping]]] = ..., insulation: _Optional[_Iterable[_Union[_report_pb2.Polyline, _Mapping]]] = ..., edges: _Optional[_Iterable[_Union[_report_pb2.Polyline, _Mapping]]] = ..., hidden_edges: _Optional[_Iterable[_Union[_report_pb2.Polyline, _Mapping]]] = ..., anchor: _Optional[str] = ...) -> None: ...

class Frame(_message.Message):
    __slots__ = ("origin_mm", "x", "y", "z")
    ORIGIN_MM_FIELD_NUMBER: _ClassVar[int]
    X_FIELD_NUMBER: _ClassVar[int]
    Y_FIELD_NUMBER: _ClassVar[int]
    Z_FIELD_NUMBER: _ClassVar[int]
    origin_mm: _containers.RepeatedScalarFieldContainer[float]
    x: _containers.RepeatedScalarFieldContainer[float]
    y: _containers.RepeatedScalarFieldContainer[float]
    z: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, origin_mm: _Optional[_Iterable[float]] = ..., x: _Optional[_Iterable[float]] = ..., y: _Optional[_Iterable[float]] = ..., z: _Optional[_Iterable[float]] = ...) -> None: ...

class NewAnchor(_message.Message):
    __slots__ = ("global_id", "tag", "kind", "product", "type", "position_mm", "axis", "placement", "own_position_mm", "own_axis", "own_direction")
    GLOBAL_ID_FIELD_NUMBER: _ClassVar[int]
    TAG_FIELD_NUMBER: _ClassVar[int]
    KIND_FIELD_NUMBER: _ClassVar[int]
    PRODUCT_FIELD_NUMBER: _ClassVar[int]
    TYPE_FIELD_NUMBER: _ClassVar[int]
    POSITION_MM_FIELD_NUMBER: _ClassVar[int]
    AXIS_FIELD_NUMBER: _ClassVar[int]
    PLACEMENT_FIELD_NUMBER: _ClassVar[int]
    OWN_POSITION_MM_FIELD_NUMBER: _ClassVar[int]
    OWN_AXIS_FIELD_NUMBER: _ClassVar[int]
    OWN_DIRECTION_FIELD_NUMBER: _ClassVar[int]
    global_id: str
    tag: str
    kind: str
    product: str
    type: int
    position_mm: _containers.RepeatedScalarFieldContainer[float]
    axis: _containers.RepeatedScalarFieldContainer[float]
    placement: Frame
    own_position_mm: _containers.RepeatedScalarFieldContainer[float]
    own_axis: _containers.RepeatedScalarFieldContainer[float]
    own_direction: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, global_id: _Optional[str] = ..., tag: _Optional[str] = ..., kind: _Optional[str] = ..., product: _Optional[str] = ..., type: _Optional[int] = ..., position_mm: _Optional[_Iterable[float]] = ..., axis: _Optional[_Iterable[float]] = ..., placement: _Optional[_Union[Frame, _Mapping]] = ..., own_position_mm: _Optional[_Iterable[float]] = ..., own_axis: _Optional[_Iterable[float]] = ..., own_direction: _Optional[_Iterable[float]] = ...) -> None: ...

class AnchorType(_message.Message):
    __slots__ = ("name", "product", "kind", "family", "source", "shape", "manufacturer")
    NAME_FIELD_NUMBER: _ClassVar[int]
    PRODUCT_FIELD_NUMBER: _ClassVar[int]
    KIND_FIELD_NUMBER: _ClassVar[int]
    FAMILY_FIELD_NUMBER: _ClassVar[int]
    SOURCE_FIELD_NUMBER: _ClassVar[int]
    SHAPE_FIELD_NUMBER: _ClassVar[int]
    MANUFACTURER_FIELD_NUMBER: _ClassVar[int]
    name: str
    product: str
    kind: str
    family: str
    source: _report_pb2.Source
    shape: _report_pb2.AnchorShape
    manufacturer: str
    def __init__(self, name: _Optional[str] = ..., product: _Optional[str] = ..., kind: _Optional[str] = ..., family: _Optional[str] = ..., source: _Optional[_Union[_report_pb2.Source, _Mapping]] = ..., shape: _Optional[_Union[_report_pb2.AnchorShape, _Mapping]] = ..., manufacturer: _Optional[str] = ...) -> None: ...

class RemovedAnchor(_message.Message):
    __slots__ = ("global_id", "name", "tag", "parts")
    GLOBAL_ID_FIELD_NUMBER: _ClassVar[int]
    NAME_FIELD_NUMBER: _ClassVar[int]
    TAG_FIELD_NUMBER: _ClassVar[int]
    PARTS_FIELD_NUMBER: _ClassVar[int]
    global_id: str
    name: str
    tag: str
    parts: _containers.RepeatedScalarFieldContainer[str]
    def __init__(self, global_id: _Optional[str] = ..., name: _Optional[str] = ..., tag: _Optional[str] = ..., parts: _Optional[_Iterable[str]] = ...) -> None: ...
