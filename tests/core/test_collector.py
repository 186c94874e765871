"""The cycle collector rests while a tree is built, and is left as it was found."""

import gc

import pytest

from tml.limits import deep_recursion


@pytest.mark.parametrize("was_on", [True, False])
def test_the_collector_rests_and_is_put_back_even_after_a_fault(was_on):
    restore = gc.enable if gc.isenabled() else gc.disable
    (gc.enable if was_on else gc.disable)()
    try:
        with pytest.raises(KeyError), deep_recursion():
            with deep_recursion():
                pass
            assert not gc.isenabled()
            raise KeyError
        assert gc.isenabled() == was_on
    finally:
        restore()
