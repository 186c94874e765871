import shutil

import pytest

from tests.audit.conftest import tml_command  # noqa: F401
from tests.kit import EXAMPLES


@pytest.fixture
def cli(tml_command):  # noqa: F811
    """Runs a command beside the examples, which are also in the folder `examples`."""
    shutil.copytree(EXAMPLES, "examples")
    return tml_command
