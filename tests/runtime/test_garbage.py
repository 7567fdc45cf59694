"""The user's settings of the garbage collector survive a call."""

import gc

import pytest

from sage_nearsep._runtime.garbage import collected_rarely


@pytest.mark.parametrize("own, is_raised", [(700, True), (0, False), (10**6, False)])
def test_the_threshold_is_restored_after_an_interrupt(own, is_raised):
    before = gc.get_threshold()
    gc.set_threshold(own)
    try:
        with pytest.raises(KeyboardInterrupt), collected_rarely():
            inside = gc.get_threshold()[0]
            raise KeyboardInterrupt
        assert (inside > own, gc.get_threshold()[0]) == (is_raised, own)
    finally:
        gc.set_threshold(*before)
