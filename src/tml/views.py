"""The built-in views, as `tml` exports them."""

from tml.languages.ml.notation import NOTATION
from tml.provenance.views import DEPENDENCY, EXPRESSION, WHERE

__all__ = ["DEPENDENCY", "EXPRESSION", "WHERE"]

# A run's formulas have the run's notation. This is for a user's view that calls EXPRESSION itself.
type(EXPRESSION)._notation = NOTATION
