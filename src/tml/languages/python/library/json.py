"""Python's `json`."""


def loads(s, *, object_hook=None, parse_float=None, parse_int=None):
    if object_hook is None and parse_float is None and parse_int is None:
        return _thaw(_p.json.loads(s))
    try:
        data = _p.json.parse(s)
    except JSONDecodeError:
        _refuse("this is not JSON, and CPython would have called the hooks on part of it")
    return _hooked(data, object_hook, parse_float or float, parse_int or int)


def _hooked(data, on_object, on_float, on_int):
    match data:
        case _Some(text):
            if text[-1] in "Ny":  # NaN or Infinity
                return float(text)
            return on_int(text) if text.lstrip("-").isdigit() else on_float(text)
        case _Mapping(pairs):
            members = {}
            for pair in _raw(pairs):
                key, value = _unpair(pair)
                members[key] = _hooked(value, on_object, on_float, on_int)
            return members if on_object is None else on_object(members)
        case _Nil() | _Cons(_, _):
            return [_hooked(item, on_object, on_float, on_int) for item in _raw(data)]
    return data


def load(fp, *, object_hook=None, parse_float=None, parse_int=None):
    if object_hook is None and parse_float is None and parse_int is None:
        return _json_of(fp)
    return loads(fp.read(), object_hook=object_hook, parse_float=parse_float, parse_int=parse_int)


def dumps(
    obj,
    *,
    skipkeys=False,
    ensure_ascii=True,
    allow_nan=True,
    indent=None,
    separators=None,
    default=None,
    sort_keys=False,
):
    comma, colon = (", " if indent is None else ",", ": ") if separators is None else separators
    step = "" if indent is None else indent if isinstance(indent, str) else " " * indent
    ascii_only, has_nan = bool(ensure_ascii), bool(allow_nan)

    def text(value, margin):
        inner = margin + step
        if isinstance(value, dict):
            items = sorted(value.items()) if sort_keys else value.items()
            parts = [
                name(key) + colon + text(member, inner)
                for key, member in items
                if not skipkeys or _is_plain(key)
            ]
            if value and not parts:
                _refuse("versions of Python differ on a dict whose keys are all skipped")
            return "{" + inner + (comma + inner).join(parts) + margin + "}" if parts else "{}"
        if isinstance(value, (list, tuple)):
            parts = [text(item, inner) for item in value]
            return "[" + inner + (comma + inner).join(parts) + margin + "]" if parts else "[]"
        if _is_plain(value):
            return _p.json.scalar(value, ascii_only, has_nan)
        if default is None:
            raise TypeError(f"Object of type {type(value).__name__} is not JSON serializable")
        return text(default(value), margin)

    def name(key):
        if not _is_plain(key):
            _refuse("a key in JSON must be text, a number, a bool or None; convert it with `str`")
        written = _p.json.scalar(key, ascii_only, has_nan)
        return written if isinstance(key, str) else f'"{written}"'

    return text(obj, "" if indent is None else "\n")


def _is_plain(value):
    return value is None or isinstance(value, (str, int, float))


def dump(obj, fp, **options):
    try:
        text = dumps(obj, **options)
    except (TypeError, ValueError):
        _refuse("this cannot be written as JSON; give `default=str`, or convert it first")
    fp.write(text)
