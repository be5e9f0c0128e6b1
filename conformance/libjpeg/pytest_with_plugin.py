"""A pytest plugin that has Pillow's own tests run on jfif.pillow, and fails if they hardly reach the codec."""
from collections import Counter
from collections.abc import Callable, Iterator
from typing import Any

import pytest

import jfif.pillow

calls: Counter[str] = Counter()


def counted(name: str) -> Callable[..., Any]:
    """A mock would keep its arguments, and so their files open."""
    def call(*arguments: Any, **options: Any) -> Any:
        calls[name] += 1
        return getattr(jfif, name)(*arguments, **options)

    return call


@pytest.fixture(scope="session", autouse=True)
def registered() -> Iterator[None]:
    jfif.pillow.register()
    for name in ("Reader", "Writer"):
        setattr(jfif.pillow, name, counted(name))
    yield
    assert calls["Reader"] > 100 and calls["Writer"] > 50
