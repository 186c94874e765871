"""Python's objects while a script runs. Numbers, text and dates are scalars, and None is NONE.

The library builds and matches these by the names in `CONSTRUCTORS`.
"""

from tml.core import constructors, dynamic
from tml.core.constructors import Constructor
from tml.core.stages import ELSEWHERE

LIST = Constructor("list", 0, 1)  # an array
DICT = Constructor("dict", 1, 2)  # a table; None, or a subclass's name :: its factory
SET = Constructor("set", 2, 2)  # a table of its members; whether it is frozen
OBJECT = Constructor("object", 3, 2)  # a table of its attributes; its class's name
ITERATOR = Constructor("iterator", 4, 2)  # an array whose one item is a stream; its class's name
TUPLE = Constructor("tuple", 5, 2)  # a list; a NOTE of its class's name
FROZEN = Constructor("frozen", 6, 2)  # a list of its fields; its class's name
RANGE = Constructor("range", 7, 2)  # its start; a pair of its stop and step
VIEW = Constructor("view", 8, 2)  # a dict's table; "dict_keys", "dict_values" or "dict_items"
FUNCTION = Constructor("function", 9, 2)  # a closure; the class's name if it is one, or None

# These hold a handle first, so they can be changed in place.
MUTABLE = (LIST, DICT, SET, OBJECT, ITERATOR)
STRUCTURES = (*MUTABLE, TUPLE, FROZEN, RANGE, VIEW, FUNCTION)

# No script can get hold of the rest.
UNBOUND = Constructor("unbound", 10, 0)  # a variable or an argument that has no value
FAILED = Constructor(
    dynamic.FAILED, 11, 2
)  # an exception's class; a list of its arguments, or None
LATER = Constructor("later", 12, 1)  # the rest of a stream, which is otherwise a list: a closure
PIECE = Constructor("piece", 13, 2)  # of output: its text; the line ending after it, or None
ANY_KEY = Constructor("any", 14, 0)  # in the path to an object, where it must be searched for

CONSTRUCTORS = {
    **{
        f"_{each.name.title()}": each
        for each in (*STRUCTURES, UNBOUND, FAILED, LATER, PIECE, ANY_KEY)
    },
    "_Elsewhere": ELSEWHERE,
    "_Nil": constructors.NIL,
    "_Cons": constructors.CONS,
    "_Nothing": constructors.NONE,
    "_Some": constructors.SOME,
    "_Note": dynamic.NOTE,
    "_Mapping": dynamic.MAPPING,
    "_Members": dynamic.SET,
    "_Other": dynamic.OTHER,
}
