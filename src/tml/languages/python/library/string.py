"""Python's `string`: its constants, `capwords` and `Template`."""

ascii_lowercase = "abcdefghijklmnopqrstuvwxyz"
ascii_uppercase = "ABCDEFGHIJKLMNOPQRSTUVWXYZ"
ascii_letters = ascii_lowercase + ascii_uppercase
digits = "0123456789"
hexdigits = "0123456789abcdefABCDEF"
octdigits = "01234567"
punctuation = "!\"#$%&'()*+,-./:;<=>?@[\\]^_`{|}~"
whitespace = " \t\n\r\v\f"
printable = digits + ascii_letters + punctuation + whitespace


def capwords(s, sep=None):
    return (sep or " ").join([word.capitalize() for word in s.split(sep)])


def _name_length(text):
    if not text or text[0] not in ascii_letters + "_":
        return 0
    return len(text) - len(text.lstrip(ascii_letters + digits + "_"))


class Template:
    def __init__(self, template):
        self.template = template

    def _filled(self, mapping, named, is_safe):
        pieces, rest = [], self.template
        while "$" in rest:
            before, _, rest = rest.partition("$")
            pieces.append(before)
            start = 1 if rest.startswith("{") else 0
            end = start + _name_length(rest[start:])
            name = rest[start:end]
            if rest.startswith("$"):
                pieces.append("$")
                rest = rest[1:]
            elif not name or (start and rest[end : end + 1] != "}"):
                if not is_safe:
                    _refuse("this template has a $ that starts no placeholder; write $$")
                pieces.append("$")
            elif is_safe and name not in named and name not in mapping:
                pieces.append("$")
            else:
                pieces.append(str(named[name] if name in named else mapping[name]))
                rest = rest[end + start :]
        return "".join(pieces) + rest

    def substitute(self, mapping=None, /, **named):
        return self._filled({} if mapping is None else mapping, named, False)

    def safe_substitute(self, mapping=None, /, **named):
        if mapping is not None and _class_of(mapping) != "dict":
            _refuse("safe_substitute is supported only with a plain dict")
        return self._filled({} if mapping is None else mapping, named, True)
