"""A formula is written as its run's notation says."""

import tml
from tml.core.language import Operator
from tml.languages.ml.notation import NOTATION
from tml.provenance.formulas import Formula


class Backward:
    """Sums bind tighter than products, and `div` is a method."""

    text = repr

    def operator(self, name):
        infix = {"+": Operator("plus", None, True, 2), "*": Operator("times", None, True, 1)}
        return infix.get(name, Operator(name, True))

    def applied(self, name, labels, arguments):
        return [arguments[0], f".{name}(", arguments[1], ")"]


def example(notation):
    x, y = Formula(notation, label="x"), Formula(notation, value=-2)
    product = Formula(notation, "*", (x, Formula(notation, "div", (x, y))))
    return str(Formula(notation, "+", (product, x)))


def test_operators_precedence_and_constants_are_the_notations():
    assert example(NOTATION) == "x * (x div ~2) + x"
    assert example(Backward()) == "(x times x.div(-2)) plus x"


def test_a_view_that_calls_the_expression_view_gets_the_same_text():
    class Delegating(tml.View):
        label = staticmethod(tml.EXPRESSION.label)
        constant = staticmethod(tml.EXPRESSION.constant)
        primitive = staticmethod(tml.EXPRESSION.primitive)

    run = tml.parse("val a = 1; ({x = a, y = ~2}, [a]) = ({x = 1, y = 2}, [])").trace()
    expected = "({x = a, y = ~2}, a :: []) = ({x = 1, y = 2}, [])"
    assert str(run.view(Delegating())["it"]) == str(run.view(tml.EXPRESSION)["it"]) == expected
