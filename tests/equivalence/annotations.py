"""The product's annotated results, in the specification's form."""

from spec import views
from spec.annotated import Marked
from spec.values import HOLE, Constant
from tests.equivalence.bridge import shape_of
from tml.machine import values as machine
from tml.provenance.extraction import View
from tml.provenance.views import DEPENDENCY, EXPRESSION, WHERE, annotator


def users_view(view, paths):
    """One of the specification's views, written as a user would write it for the product."""
    names = ("blank", "constant", "function", "field", "case", "call", "unroll", "primitive")
    made = View()
    vars(made).update({name: getattr(view, name) for name in names})
    made.label = lambda name, value: view.input(paths[name])
    return made


def formula_of(formula, paths):
    if formula is None:
        return None
    if formula.label is not None:
        return paths[formula.label]
    if formula.operator is None:
        return Constant(formula.value)
    return views.Operation(formula.operator, tuple(formula_of(f, paths) for f in formula.arguments))


def machine_view(trace, view, paths):
    """The product's answer for the specification's `view`. `paths` are by their labels."""
    theirs, convert = {
        views.WHERE: (WHERE, lambda label: label and paths[label]),
        views.EXPRESSION: (EXPRESSION, lambda formula: formula_of(formula, paths)),
        views.DEPENDENCY: (DEPENDENCY, lambda labels: frozenset(map(paths.get, labels))),
    }.get(view) or (users_view(view, paths), lambda annotation: annotation)
    recording, annotation = annotator(trace, theirs)

    def marked(value, step):
        if value is machine.HOLE:
            return HOLE
        is_node = isinstance(value, machine.Node)
        parts = tuple(map(marked, value.children(), value.steps())) if is_node else ()
        return Marked(shape_of(value), parts, convert(annotation(step)))

    return marked(recording.result, recording.step)


def every_view():
    return views.WHERE, views.EXPRESSION, views.DEPENDENCY, views.Free()


def only(shown, annotated):
    """`annotated` with holes where the value `shown` has them."""
    if shown is HOLE or annotated is HOLE:
        return HOLE
    parts = tuple(map(only, shown.parts, annotated.parts))
    return Marked(annotated.shape, parts, annotated.annotation)
