"""Enough to name a file. The translator knows `exists` and `isfile`."""


def join(first, *rest) -> str:
    path = _path_text(first)
    for part in rest:
        path = _p.path.join(path, _path_text(part))
    return path


def dirname(path) -> str:
    return _p.path.dirname(_path_text(path))


def basename(path) -> str:
    return _p.path.basename(_path_text(path))


def splitext(path) -> tuple:
    root, extension = _unpair(_p.path.splitext(_path_text(path)))
    return root, extension


def abspath(path) -> str:
    return _p.path.normpath(join(_folder(), path))


realpath = abspath
