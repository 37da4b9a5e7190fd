"""Places anchors in a model's elements, as the engine does."""

from castin.assessment.setup import Setup
from castin.engine.run import DEFAULT_LIMITS, read
from castin_geometry.ifc.survey.contents import Contents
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
