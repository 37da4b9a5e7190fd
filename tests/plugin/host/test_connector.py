import threading

from castin_plugin.host.connector import in_background


def test_work_that_nobody_waits_for_any_more_ends_without_a_fault():
    gate = threading.Event()
    future = in_background(lambda: gate.wait(10))
    future.cancel()
    gate.set()
    assert future.result(10) is True
