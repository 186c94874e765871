sep = "/"
linesep = "\n"


def getcwd():
    return _folder()


def makedirs(name, exist_ok=False):
    _log(_path_text(name), _Note(_pair("folder", _pair(True, _truth(exist_ok)))))
