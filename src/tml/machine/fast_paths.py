"""Which primitives the loop applies itself, where their arguments are small."""

from tml.core.primitives import Primitive
from tml.machine import instructions as op
from tml.machine.bytecode import Bytecode

_ARITHMETIC = {
    "+": op.ADD,
    "-": op.SUBTRACT,
    "*": op.MULTIPLY,
    "div": op.DIVIDE,
    "/": op.DIVIDE,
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


def primitive_instruction(
    bytecode: Bytecode, primitive: Primitive, sources: list[int], target: int
) -> list[int]:
    operands = [target, bytecode.constant(primitive), len(sources), *sources]
    if primitive.name in _ARITHMETIC:
        return [_ARITHMETIC[primitive.name], *operands, 0]
    if primitive.name in OUTCOMES:
        return [op.RELATE, *operands, OUTCOMES[primitive.name]]
    if primitive.name == "not":
        return [op.RELATE, *operands, bytecode.constant(False), op.EQUAL]
    return [op.PRIMITIVE, *operands]
