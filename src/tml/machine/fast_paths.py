"""Which primitives the loop applies itself, where their arguments are small."""

from tml.core.primitives import Primitive
from tml.machine import instructions as op
from tml.machine.bytecode import Bytecode

_ARITHMETIC = {
    "+": op.ADD,
    "-": op.SUBTRACT,
    "*": op.MULTIPLY,
    "div": op.DIVIDE,
    "/": op.RATIO,
    "mod": op.MODULO,
    "Prim.compare": op.COMPARE,
}
OUTCOMES = {
    "<": op.LESS,
    "<=": op.LESS | op.EQUAL,
    "=": op.EQUAL,
    "<>": op.LESS | op.GREATER | op.UNORDERED,
    ">=": op.GREATER | op.EQUAL,
    ">": op.GREATER,
}
_TRUTHS = {"not": False, "py.bool": True, "py.not": False}

# Python's operators, by the names that they have above. With `?`, one differs only in failing.
_PYTHON = {"//": "div", "%": "mod", "==": "=", "!=": "<>"}
_PYTHON |= {name: name for name in ("+", "-", "*", "/", "<", "<=", ">=", ">")}
for _table in _ARITHMETIC, OUTCOMES:
    _table |= {
        f"py.{theirs}{ending}": _table[ours]
        for theirs, ours in _PYTHON.items()
        for ending in ("", "?")
        if ours in _table
    }


def primitive_instruction(
    bytecode: Bytecode, primitive: Primitive, sources: list[int], target: int
) -> list[int]:
    operands = [target, bytecode.routine(primitive), len(sources), *sources]
    if primitive.name in _ARITHMETIC and len(sources) == 2:
        return [_ARITHMETIC[primitive.name], *operands, 0]
    if primitive.name in OUTCOMES and len(sources) == 2:
        return [op.RELATE, *operands, OUTCOMES[primitive.name]]
    if primitive.name in _TRUTHS and len(sources) == 1:
        return [op.TRUTH, *operands, _TRUTHS[primitive.name]]
    return [op.PRIMITIVE, *operands]
