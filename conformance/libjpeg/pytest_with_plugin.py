"""A pytest plugin that has Pillow's own tests run on jfif.pillow, and fails if they never reach the codec."""
from collections.abc import Iterator
from unittest import mock

import pytest

import jfif.pillow


@pytest.fixture(scope="session", autouse=True)
def registered() -> Iterator[None]:
    jfif.pillow.register()
    with (mock.patch("jfif.pillow.decode", wraps=jfif.decode) as decode,
          mock.patch("jfif.pillow.Writer", wraps=jfif.Writer) as writer):
        yield
    assert decode.call_count > 100 and writer.call_count > 50
