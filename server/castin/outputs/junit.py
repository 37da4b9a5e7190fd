"""JUnit XML: a suite for each element and a case for each check.

What is not checked is an `error`, not `skipped`, because CI systems show a run with skipped cases as green.
"""

from collections.abc import Iterable
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from castin.outputs.results import Result, results_of, unhosted_results
from castin_plugin.scope import general_exclusions, out_of_scope, rests_on
from castin_plugin.wording import NO_ANCHORS, figure_text, figures, label_of, plain, status_name
from castin_proto import report_pb2 as pb


def junit_xml(model: pb.ModelReport) -> bytes:
    root = Element("testsuites", name=plain(model.path))
    general = general_exclusions(model)
    for element in model.elements:
        name = f"{model.path}: {label_of(element)} ({element.global_id})"
        left_out = out_of_scope([*element.out_of_scope, *general], {a.kind for a in element.anchors})
        _describe(_add_suite(root, name, results_of(element)), element, left_out)
    if model.unhosted_anchors:
        _add_suite(root, f"{model.path}: anchors in no concrete", unhosted_results(model))
    if (reason := _unexplained(model, root)) is not None:
        check = pb.Check(id="model", status=pb.STATUS_NOT_CHECKED, message=reason)
        _add_suite(root, model.path, [Result(None, check, [], 1)])
    for node in (root, *root):
        for name, tag in (("tests", "testcase"), ("failures", "failure"), ("errors", "error")):
            node.set(name, str(sum(1 for _ in node.iter(tag))))
    indent(root)
    document: bytes = tostring(root, encoding="utf-8", xml_declaration=True)
    return document


def _describe(suite: Element, element: pb.Element, left_out: list[str]) -> None:
    """Its limits as properties for scripts, and as output, which is what most CI systems show."""
    properties, lines = Element("properties"), []
    if element.HasField("condition_count"):
        SubElement(properties, "property", name="conditions", value=str(element.condition_count))
        if element.status == pb.STATUS_PASS:
            lines.append(f"{rests_on(element.condition_count)}.")
    if left_out:
        SubElement(properties, "property", name="out_of_scope", value=plain(" | ".join(left_out)))
    if len(properties):
        suite.insert(0, properties)
    lines += (f"Out of scope: {text}" for text in left_out)
    lines += (" ".join((figure_text(figure), *figure.anchors)) for figure in element.figures)
    _add_output(suite, lines)


def _add_output(node: Element, lines: list[str]) -> None:
    if lines:
        SubElement(node, "system-out").text = "\n".join(map(plain, lines))


def _unexplained(model: pb.ModelReport, root: Element) -> str | None:
    """Why the model is no pass although none of its cases says so."""
    if model.error:
        return model.error
    if root.find(".//testcase") is None:
        return NO_ANCHORS
    if model.status != pb.STATUS_PASS and all(root.find(tag) is None for tag in (".//failure", ".//error")):
        return "; ".join(model.notes) or "a part of the model was not checked"
    return None


def _add_suite(root: Element, name: str, results: Iterable[Result]) -> Element:
    suite = SubElement(root, "testsuite", name=plain(name), skipped="0", time="0")
    for result in results:
        check = result.check
        words = [check.id, check.load_case and f"[{check.load_case}]", *sorted(check.anchors)]
        if result.ordinal > 1:
            words.append(f"({result.ordinal})")
        case_name = plain(" ".join(filter(None, words)))
        case = SubElement(suite, "testcase", classname=plain(name), name=case_name, time="0")
        if result.passes:
            _add_output(case, [f"Condition: {condition}" for condition in check.conditions])
        else:
            tag = "failure" if check.status == pb.STATUS_FAIL else "error"
            message = plain(check.message or figures(check))
            SubElement(case, tag, type=status_name(check.status), message=message).text = result.description()
    return suite
