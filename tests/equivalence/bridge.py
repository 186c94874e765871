"""Carries values, types, paths and traces between the specification and the product."""

from types import SimpleNamespace

from spec import traces, values
from spec.generate.signature import SIGNATURE
from spec.paths import paths
from spec.types import Bound
from spec.values import Code, Constant, Fields, Node, Rolled
from tml.core import terms
from tml.core.inputs import Input
from tml.languages.ml.notation import NOTATION
from tml.languages.ml.shapes import shape_of as type_shape
from tml.languages.ml.typecheck import types
from tml.machine import values as machine
from tml.machine.walks import closure_codes
from tml.provenance.inputs import InputValue as Given
from tml.provenance.patterns import KEEP
from tml.provenance.trace import Trace


def to_machine(value):
    match value:
        case values.Gap():
            return machine.HOLE if value is values.HOLE else KEEP
        case Node(Constant(scalar)):
            return scalar
        case Node(Fields(labels)):
            tag = machine.record_tag(labels)
        case Node(Rolled()):
            tag = machine.ROLLED
        case Node(Code(function, group) as code):
            names = tuple(variable.name for variable in code.captured)
            tag = machine.Tag(machine.CLOSURE, function.name.name, len(names), names)
            tag.code = machine.Code(function, group)
        case Node(constructor):
            tag = machine.constructor_tag(constructor)
    return machine.node(tag, [to_machine(part) for part in value.parts])


def shape_of(value):
    if not isinstance(value, machine.Node):
        return Constant(value)
    match (tag := value.tag).kind:
        case machine.RECORD:
            return Fields(tag.labels, tag.name if tag.is_ordered else None)
        case machine.ROLL:
            return Rolled()
        case machine.CLOSURE:
            return Code(*tag.code)
    return types.Constructor(tag.name, tag.rank, tag.size)


def to_spec(value):
    if value is machine.HOLE:
        return values.HOLE
    children = value.children() if isinstance(value, machine.Node) else ()
    return Node(shape_of(value), tuple(map(to_spec, children)))


_CONSTRUCTORS = types.SCALAR_TYPES.values()
_NAMED = {one.name: one for one in (*_CONSTRUCTORS, types.LIST, types.OPTION, types.SUM)}


def product_type(type_, bound=()):
    """`bound` has the variable of each `mu` around it, innermost first, or a parameter's."""
    if type_ is None:
        return types.Variable()
    if type_.head == "mu":
        variable = types.Variable()
        return types.Mu(variable, product_type(type_.parts[0], (variable, *bound)))
    parts = [product_type(part, bound) for part in type_.parts]
    match type_.head:
        case Bound(index):
            return bound[index]
        case "'a":
            return bound[-1]
        case "->":
            return types.Arrow(*parts)
        case Fields(labels):
            return types.RecordType(dict(zip(labels, parts, strict=True)))
    return types.Applied(_type_constructor(type_.head), tuple(parts))


def _type_constructor(name):
    if name not in _NAMED:
        made = _NAMED[name] = types.TypeConstructor(name, len(SIGNATURE[name].parameters))
        for constructor, fields in SIGNATURE[name].constructors.items():
            argument = product_type(fields[0], made.parameters) if fields else None
            made.constructors[constructor] = argument
    return _NAMED[name]


def unit_of(example):
    inputs = [
        Input(x.name, x, type_shape(product_type(example.context.get(x))), None)
        for x in example.environment
    ]
    return SimpleNamespace(
        term=example.term,
        shape=type_shape(product_type(example.type)),
        notation=NOTATION,
        inputs=tuple(inputs),
        result_name=None,
        definition=None,
        definitions=(),
    )


def givens_of(environment):
    """Fresh wherever a data reader's value would be, so that it is numbered in place."""
    values = {variable.name: to_machine(value) for variable, value in environment.items()}
    return {name: Given(value, fresh=not closure_codes(value)) for name, value in values.items()}


def trace_of(example, environment=None):
    return Trace(unit_of(example), givens_of(environment or example.environment))


def inputs_of(trace):
    return {one.variable: to_spec(trace.input_values[one.name].value) for one in trace.unit.inputs}


def path_text(root, value, steps):
    """A path as users write it."""
    text, skipped = root, 0
    for position in steps:
        match value.shape:
            case types.CONS if position == 1:
                skipped += 1
            case types.CONS:
                text, skipped = f"{text}[{skipped}]", 0
            case Fields(labels):
                text += f".{labels[position]}"
            case Code() as code:
                text += f".{code.captured[position].name}"
            case shape:
                text += f".{values.shape_name(shape)}"
        value = value.parts[position]
    return f"{text}[{skipped}:]" if skipped else text


def input_text(environment, path):
    return path_text(path.variable.name, environment[path.variable], path.steps)


def paths_by_text(environment):
    return {input_text(environment, path): path for path in paths(environment)}


def spec_outline(trace):
    """What both kinds of trace tree record: each step's kind, its own detail, its children."""
    match trace:
        case traces.Hole():
            return None
        case traces.Const(detail) | traces.Var(detail) | traces.Prim(detail) | traces.Let(detail):
            pass
        case traces.Record(detail) | traces.Field(detail) | traces.Con(detail):
            pass
        case traces.Handle(detail) | traces.Stamp(detail):
            pass
        case traces.Access(detail):
            pass
        case traces.Case(pointer, _, taken):
            detail = pointer, trace.arm(taken)
        case traces.Fun(code) | traces.App(code):
            detail = code.function
        case _:
            detail = None
    return type(trace).__name__, detail, [spec_outline(part) for part in traces.subtraces(trace)]


def machine_outline(step):
    if step is None:
        return None
    children = [machine_outline(child) for child in step.children]
    if step.is_partial:
        return "Partial", None, children
    match step.term:
        case terms.Handle():
            detail = step.term
        case terms.Stamp(detail):
            pass
        case terms.Const(value):
            detail = Constant(value)
        case terms.Var(detail) | terms.Prim(detail) | terms.Let(detail):
            pass
        case terms.Record(detail) | terms.Field(detail) | terms.Con(detail):
            pass
        case terms.Access(detail):
            pass
        case terms.Case() | terms.If():
            return "Case", (step.term, step.branch), children
        case terms.Fun():
            detail = step.term
        case terms.App():
            detail = step.callee
        case terms.LetRec(functions):
            outline = children.pop()
            for function, made in reversed(list(zip(functions, children, strict=True))):
                outline = "Let", function.name, [made, outline]
            return outline
        case _:
            detail = None
    return type(step.term).__name__, detail, children
