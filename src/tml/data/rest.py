"""`REST`, the last item of a Python list whose tail is hidden."""


class Rest:
    """The type of `REST`, which stands for any number of further items."""

    __slots__ = ()

    def __repr__(self) -> str:
        return "tml.REST"

    def __reduce__(self) -> str:
        return "REST"


REST = Rest()
