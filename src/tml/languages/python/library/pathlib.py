"""Enough to name a file. The translator knows the methods that open one."""

import os.path


class Path:
    def __init__(self, *parts):
        self._text = _p.path.tidied(os.path.join("", *parts))

    @staticmethod
    def cwd():
        return Path(_folder())

    def _path(self):
        return self._text

    def __str__(self):
        return self._text

    def __repr__(self):
        return f"PosixPath({self._text!r})"

    def __eq__(self, other):
        return isinstance(other, Path) and self._text == other._text

    def __lt__(self, other):
        if not isinstance(other, Path):
            raise TypeError("only a path can be compared with a path")
        return self._text.split("/") < other._text.split("/")

    def _matched(self, expected, names):
        if self._text != _p.path.tidied(expected):
            _refuse("this folder's name was not known before the run")
        return iter([Path(name) for name in _names_in(names)])

    def __truediv__(self, part):
        return Path(self, part)

    def joinpath(self, *parts):
        return Path(self, *parts)

    @property
    def name(self):
        return "" if self._text == "." else os.path.basename(self._text)

    @property
    def stem(self):
        return _p.stem(self._text)

    @property
    def suffix(self):
        return self.name[len(self.stem) :]

    @property
    def parent(self):
        return Path(os.path.dirname(self._text))

    @property
    def parents(self):
        return (self.parent, *self.parent.parents) if self.name else ()

    def with_name(self, name):
        return Path(self.parent, name)

    def with_suffix(self, suffix):
        return Path(self.parent, self.stem + suffix)

    def resolve(self):
        return Path(os.path.abspath(self._text))

    def absolute(self):
        return Path(_folder(), self)

    def mkdir(self, parents=False, exist_ok=False):
        _log(self._text, _Note(_pair("folder", _pair(_truth(parents), _truth(exist_ok)))))
