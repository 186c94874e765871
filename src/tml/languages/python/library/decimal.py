"""Python's `decimal`, in its default context."""

from typing import NamedTuple

ROUND_05UP = "ROUND_05UP"
ROUND_CEILING = "ROUND_CEILING"
ROUND_DOWN = "ROUND_DOWN"
ROUND_FLOOR = "ROUND_FLOOR"
ROUND_HALF_DOWN = "ROUND_HALF_DOWN"
ROUND_HALF_EVEN = "ROUND_HALF_EVEN"
ROUND_HALF_UP = "ROUND_HALF_UP"
ROUND_UP = "ROUND_UP"


@_scalar("Decimal")
def Decimal(value="0"):
    return _p.decimal.Decimal(value)


def Decimal__from_float(f, /):
    if not isinstance(f, (int, float)):
        raise TypeError("argument must be int or float")
    return _p.decimal.Decimal(f)


class _Context:
    """It can be set only to what it already is."""

    _is_remade = True

    @property
    def prec(self):
        return 28

    @prec.setter
    def prec(self, digits):
        if not isinstance(digits, int) or digits != 28:
            _refuse("a precision other than 28 is not supported; round results with `quantize`")

    @property
    def rounding(self):
        return ROUND_HALF_EVEN

    @rounding.setter
    def rounding(self, mode):
        if mode != ROUND_HALF_EVEN:
            _refuse("changing the context's rounding is not supported; give it to `quantize`")


def getcontext():
    return _Context()


class DecimalTuple(NamedTuple):
    sign: int
    digits: tuple
    exponent: int
