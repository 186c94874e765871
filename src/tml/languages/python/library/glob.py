"""The translator knows a call of `glob` whose pattern is plain to see."""


def glob(pathname, *, recursive=False):
    _refuse("glob is supported only where it is called by name")
