from hypothesis import given
from hypothesis import strategies as st

from castin.service.chunks import chunks
from castin_proto import report_pb2 as pb
from castin_proto.placing_pb2 import Layout


@given(st.lists(st.text(max_size=40), max_size=30), st.integers(0, 60), st.integers(300, 2000))
def test_pieces_are_small_keep_the_status_and_merge_to_the_whole(assumptions, checks, limit):
    whole = pb.Element(
        global_id="E",
        status=pb.STATUS_FAIL,
        volume_m3=0.0,
        centroid_mm=[1, 2, 3],
        assumptions=assumptions,
        checks=[pb.Check(id=f"check {index}", demand=index) for index in range(checks)],
    )
    merged = pb.Element()
    for chunk in chunks(whole, limit):
        assert chunk.ByteSize() <= limit
        assert (chunk.global_id, chunk.status) == ("E", pb.STATUS_FAIL)
        merged.MergeFrom(chunk)
    assert merged == whole


def test_a_large_layout_has_its_frame_once():
    layout = Layout(
        global_id="W", frame={"origin_mm": [1, 2, 3]}, anchors=[{"tag": f"N{n}"} for n in range(99)]
    )
    joined, pieces = Layout(), list(chunks(layout, 200))
    for piece in pieces:
        joined.MergeFrom(piece)
    assert len(pieces) > 1
    assert joined == layout
