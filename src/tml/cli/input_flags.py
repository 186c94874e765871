"""What `-i` and `--set` give: a text for each input that they name."""

Inputs = dict[str, str]


class Setting(str):
    """A value from `--set`, where any other text among the inputs is from `-i`."""

    __slots__ = ()


def flag_of(given: str) -> str:
    return "--set" if isinstance(given, Setting) else "-i"
