"""What `-i` and `--set` give: a text for each input that they name. And what `--` does."""

Inputs = dict[str, str]

script_arguments: list[str] = []  # those after `--`, which a script finds in sys.argv


class Exited(Exception):
    """A script asked to end with this `status`."""

    def __init__(self, status: int) -> None:
        self.status = status


class Setting(str):
    """A value from `--set`, where any other text among the inputs is from `-i`."""

    __slots__ = ()


def flag_of(given: str) -> str:
    return "--set" if isinstance(given, Setting) else "-i"
