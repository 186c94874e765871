"""Python's `functools`."""


def reduce(function, iterable, initial=_Unbound(), /):
    items = _Nil()
    is_begun, total = _is_given(initial), initial
    for item in iterable:
        items = _Cons(item, items)
        total = function(total, item) if is_begun else item
        is_begun = True
    if not is_begun:
        raise TypeError("reduce() of empty iterable with no initial value")
    return _over(items, total)


def partial(func, /, *args, **keywords):
    if not callable(func):
        raise TypeError("the first argument must be callable")
    return lambda *more, **named: func(*args, *more, **(keywords | named))


class _Key:
    def __init__(self, compare, value):
        self._compare = compare
        self._value = value

    def _against(self, other):
        compare = self._compare
        return compare(self._value, other._value)

    def __lt__(self, other):
        return self._against(other) < 0

    def __le__(self, other):
        return self._against(other) <= 0

    def __eq__(self, other):
        return self._against(other) == 0

    def __ge__(self, other):
        return self._against(other) >= 0

    def __gt__(self, other):
        return self._against(other) > 0


def cmp_to_key(mycmp):
    return lambda obj: _Key(mycmp, obj)


def wraps(wrapped):
    """A script cannot read a function's name or its docstring, so there is nothing to copy."""
    return lambda wrapper: wrapper


def cache(user_function, /):
    return _remembering(user_function, None, False)


def lru_cache(maxsize=128, typed=False):
    if callable(maxsize):
        return _remembering(maxsize, 128, typed)
    if not (maxsize is None or isinstance(maxsize, int)):
        raise TypeError("Expected first argument to be an integer, a callable, or None")
    return lambda user_function: _remembering(user_function, maxsize, typed)


def _remembering(function, most, typed):
    if most is not None and most <= 0:
        return function
    known = _new_table()  # the least recently used first

    def remembered(*args, **named):
        nonlocal known
        classes = ()
        # CPython tells a lone int from an equal float, even when it is not asked to.
        if typed or (_len(args) == 1 and not named and _p.kind(args[0]) == "int"):
            classes = tuple([_class_of(each) for each in (*args, *named.values())])
        key = (args, _tuple(_as_tuples(_items_of(named))), classes)
        match _find(known, key):
            case _Some(result):
                if most is not None:
                    known = _store(_remove(known, key), key, result)
                return result
        result = function(*args, **named)
        if most is None or not _has_key(known, key):
            known = _store(known, key, result)
        if most is not None and _size(known) > most:
            oldest, _ = _unpair(_present(_nth(_entries(known), 0)))
            known = _remove(known, oldest)
        return result

    return remembered
