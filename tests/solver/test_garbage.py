"""A solve leaves the garbage collector as it found it."""

import gc

import pytest
from small_lines import small_line

import taktline


@pytest.mark.parametrize("was_on", [True, False])
def test_the_collector_is_as_before_after_a_solve_and_after_an_error(was_on):
    try:
        (gc.enable if was_on else gc.disable)()
        assert taktline.solve(small_line({"a": 1}), threads=1).workers == 1
        with pytest.raises(taktline.InputError):
            taktline.solve(small_line({"a": -1}))
        assert gc.isenabled() == was_on
    finally:
        gc.enable()
