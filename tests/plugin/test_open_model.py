import contextlib
import itertools
import socket
import threading

import pytest

from castin.service import running
from castin_plugin import Client, ServiceError, changes
from castin_proto import report_pb2
from castin_proto import service_pb2 as pb
from servers import anchor, footings, free_address, serving, wait_until

MODEL = footings(2)


class Relay:
    """Passes bytes to a server, and can break the connection in place of passing on its next answer."""

    def __init__(self, server):
        host, port = server.split(":")
        self._server = (host, int(port))
        self.listener = socket.create_server(("127.0.0.1", 0))
        self.address = f"127.0.0.1:{self.listener.getsockname()[1]}"
        self.lose_answer = False
        threading.Thread(target=self._accept, daemon=True).start()

    def _accept(self):
        with contextlib.suppress(OSError):
            while True:
                client, server = self.listener.accept()[0], socket.create_connection(self._server)
                threading.Thread(target=self._pass, args=(client, server, False), daemon=True).start()
                threading.Thread(target=self._pass, args=(server, client, True), daemon=True).start()

    def _pass(self, source, target, is_answer):
        with contextlib.suppress(OSError), source:
            while data := source.recv(65536):
                if is_answer and self.lose_answer and b"B0-1" in data:
                    self.lose_answer = False
                    break
                target.sendall(data)
            target.shutdown(socket.SHUT_RDWR)


@pytest.fixture(scope="module")
def address():
    with running() as address:
        yield address


@pytest.fixture
def model(address):
    with Client(address) as client, client.open("model.ifc", MODEL) as model:
        yield model


def nudge(model, dx=-10, **keywords):
    return model.update([changes.move_anchor(anchor(model.report).global_id, (dx, 0, 0))], **keywords)


def box(low, high):
    corners = itertools.product(*zip(low, high, strict=True))
    faces = [(0, 1, 3, 2), (4, 6, 7, 5), (0, 4, 5, 1), (2, 3, 7, 6), (0, 2, 6, 4), (1, 5, 7, 3)]
    return changes.mesh(corners, [triangle for a, b, c, d in faces for triangle in ((a, b, c), (a, c, d))])


def test_an_update_returns_what_changed_and_the_report_follows(model):
    before = model.report
    response = nudge(model, -600)
    assert [element.name for element in response.elements] == ["F0"]
    assert anchor(model.report).edge_distance_mm == pytest.approx(25)
    assert model.report.status == report_pb2.STATUS_FAIL
    assert list(model.report.elements) == [response.elements[0], before.elements[1]]
    assert model.element(before.elements[0].global_id) == response.elements[0]
    assert anchor(before).edge_distance_mm == pytest.approx(625)


def test_each_kind_of_change(model):
    bolt, footing = anchor(model.report).global_id, model.report.elements[0].global_id
    model.update([changes.set_shape(footing, box((100, 0, -600), (1500, 1500, 0)))])
    assert anchor(model.report).edge_distance_mm == pytest.approx(525)
    quarter_turn = [(0, -1, 0), (1, 0, 0), (0, 0, 1)]
    model.update([changes.move_anchor(bolt, (5, 0, 0), quarter_turn, pivot_mm=(625, 425, 0))])
    assert list(anchor(model.report).position_mm) == pytest.approx([430, 425, 0], abs=0.01)
    model.update([changes.set_product(bolt, "PEK 20")])
    assert anchor(model.report).product == "PEK 20"
    model.update(
        [changes.add_anchor("new", box((1290, 740, -300), (1310, 760, 50)), tag="N", product="PEK 20")]
    )
    assert anchor(model.report, "N").edge_distance_mm == pytest.approx(200)
    loads = pb.File(name="loads.csv", data=b"anchor,case,N\nB1-1,Storm,100\n")
    model.update([changes.set_inputs(pb.Inputs(loads=loads))])
    assert "Storm" in {check.load_case for check in model.report.elements[1].checks}
    model.update(changes.remove_anchor(each.global_id) for each in model.report.elements[0].anchors)
    assert [element.name for element in model.report.elements] == ["F1"]


def test_a_suggestion_becomes_changes():
    fixes = [
        report_pb2.AnchorFix(global_id="a", move_mm=(1, 2, 3)),
        report_pb2.AnchorFix(global_id="b", product="K5.0"),
    ]
    assert changes.from_suggestion(report_pb2.Suggestion(fixes=fixes)) == [
        pb.Change(move_anchor=pb.MoveAnchor(global_id="a", move_mm=(1, 2, 3))),
        pb.Change(set_product=pb.SetProduct(global_id="b", product="K5.0")),
    ]


def test_a_closed_model_stays_closed(model):
    model.close()
    with pytest.raises(ServiceError, match="closed"):
        nudge(model)


def test_a_move_whose_answer_was_lost_is_made_once(address):
    relay = Relay(address)
    with relay.listener, Client(relay.address) as client, client.open("model.ifc", MODEL) as model:
        nudge(model)
        relay.lose_answer = True
        response = nudge(model)
        assert not relay.lose_answer
        assert [element.name for element in response.elements] == ["F0"]
        assert anchor(model.report).position_mm[0] == pytest.approx(605)


def test_a_restart_loses_nothing_and_repeats_nothing(tmp_path):
    address, path = free_address(), tmp_path / "model.ifc"
    path.write_bytes(MODEL)
    with Client(address) as client:
        with serving(listen=address):
            model = client.open("model.ifc", path)
            nudge(model)
            with pytest.raises(ServiceError, match="no such anchor"):
                bolt = anchor(model.report).global_id
                model.update([changes.move_anchor(bolt, (-1, 0, 0)), changes.remove_anchor("no such anchor")])
        path.unlink()
        with pytest.raises(ServiceError, match="no castin server"):
            nudge(model, -2)
        with serving(listen=address):
            nudge(model)
    assert anchor(model.report).position_mm[0] == pytest.approx(605)


def test_an_expired_model_comes_back():
    with serving("--expiry", 1) as server, Client(server.address) as client:
        model = client.open("model.ifc", MODEL)
        nudge(model)
        wait_until(lambda: any(entry.get("reason") == "expired" for entry in server.log()))
        nudge(model)
    assert anchor(model.report).position_mm[0] == pytest.approx(605)


def test_an_update_that_timed_out_is_not_applied():
    with serving() as server, Client(server.address) as client:
        (worker,) = server.workers()
        model = client.open("model.ifc", MODEL)
        worker.suspend()
        with pytest.raises(ServiceError, match="in time"):
            nudge(model, -1, timeout=0.3)
        nudge(model)
    assert anchor(model.report).position_mm[0] == pytest.approx(615)


def test_a_killed_worker_is_replaced_and_a_long_history_replayed():
    with serving() as server, Client(server.address) as client:
        (worker,) = server.workers()
        model = client.open("model.ifc", MODEL)
        large = pb.Inputs(project=pb.File(name="castin.toml", data=b"#" * 700_000))
        for _ in range(3):
            nudge(model)
            model.update([changes.set_inputs(large)])
        worker.kill()
        nudge(model)
    assert anchor(model.report).position_mm[0] == pytest.approx(585)


@pytest.mark.parametrize("previews", [True, False])
def test_previews_bring_each_element_once_as_it_is_in_the_report(address, previews):
    steps, options = [], pb.Options(previews=previews)
    with Client(address) as client:
        report = client.open("m.ifc", footings(21), options=options, progress=steps.append).report
    early = [element for step in steps for element in step.checked]
    assert early == (list(report.elements) if previews else [])
    assert max(len(step.checked) for step in steps) < 21
