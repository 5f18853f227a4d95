"""HOST:PORT, as client and server read it."""

import pytest

from taktline import InputError
from taktline.wire.address import Address


@pytest.mark.parametrize("text", ["", "50051", ":1", "localhost", "localhost:70000", "::1:5"])
def test_an_address_needs_a_host_and_a_port(text):
    with pytest.raises(InputError, match="HOST:PORT"):
        Address.parse(text, "listen")


@pytest.mark.parametrize("text", ["localhost:1", "127.0.0.2:0", "[::1]:50051"])
def test_an_address_is_written_as_it_is_read(text):
    address = Address.parse(text, "listen")
    assert (str(address), address.is_loopback) == (text, True)
