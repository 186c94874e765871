"""The basics of `bytes`: a list of numbers, with UTF-8, ASCII and Latin-1."""


def _in_order(lowest_first, byteorder):
    if byteorder not in ("big", "little"):
        raise ValueError("byteorder must be either 'little' or 'big'")
    return lowest_first[::-1] if byteorder == "big" else lowest_first


def _highest_code(encoding: str) -> int:
    """That fits in one byte; or -1 for UTF-8."""
    name = encoding.lower().replace("-", "").replace("_", "")
    if name not in ("utf8", "ascii", "latin1"):
        _refuse("an encoding must be utf-8, ascii or latin-1")
    return -1 if name == "utf8" else 127 if name == "ascii" else 255


def _encoded(text, highest: int):
    numbers = []
    for code in map(ord, text):
        if code < 128 or code <= highest:
            numbers.append(code)
        elif highest > 0 or 0xD800 <= code < 0xE000:
            _refuse("this text has a character that the encoding lacks")
        else:
            more = 1 if code < 0x800 else 2 if code < 0x10000 else 3
            numbers.append((0xFF80 >> more) & 255 | code >> 6 * more)
            numbers += [128 | code >> 6 * at & 63 for at in range(more - 1, -1, -1)]
    return numbers


def _decoded(numbers, highest: int) -> str:
    codes = []
    for number in numbers:
        if highest < 0 and codes and 128 <= number < 192:
            codes[-1] = (codes[-1] << 6 | number & 63) % 0x110000
        elif highest < 0 and number >= 192:
            codes.append(number & (31 if number < 224 else 15 if number < 240 else 7))
        else:
            codes.append(number)
    text = "".join(map(chr, codes))
    if _encoded(text, highest) != numbers:
        _refuse("these bytes are not text in that encoding")
    return text


def _byte_text(number: int, quote: str) -> str:
    if chr(number) == quote:
        return "\\" + quote
    if number == 39 or number == 34:
        return chr(number)
    return repr(chr(number))[1:-1] if number < 128 else f"\\x{number:x}"


def _numbers_in(x):
    if _class_of(x) != "bytes":
        _refuse(f"this operation is not supported between bytes and a {_class_name(x)}")
    return x._numbers
