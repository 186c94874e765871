import shutil

import pytest

from tests.audit.conftest import EXAMPLES, tml_command  # noqa: F401


@pytest.fixture
def cli(tml_command):  # noqa: F811
    """Runs a command beside the examples, which are also in the folder `examples`."""
    shutil.copytree(EXAMPLES, "examples")
    return tml_command
