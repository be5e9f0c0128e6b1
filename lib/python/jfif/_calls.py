"""Turns the outcomes of _core into values, warnings and exceptions that name their file."""
import os
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from ._errors import Error, JpegWarning, issue

Value = TypeVar("Value")


def name_of(source: object) -> str | None:
    name = source if isinstance(source, (str, os.PathLike)) else getattr(source, "name", None)
    return os.fsdecode(name) if isinstance(name, (str, bytes, os.PathLike)) else None


def label(remark: BaseException, source: object, index: int | None = None) -> None:
    # An OSError without a number would show nothing but the name.
    if isinstance(remark, (Error, JpegWarning)) or isinstance(remark, OSError) and remark.errno:
        remark.filename = remark.filename or name_of(source)
    if index is not None:
        setattr(remark, "index", index)
        if type(remark) is TypeError:
            remark.args = (f"item {index}: {remark}",)


def warn(found: Sequence[JpegWarning], source: object, index: int | None = None) -> None:
    for warning in found:
        label(warning, source, index)
    issue(found)


def call(source: object, function: Callable[..., tuple[Value, list[JpegWarning]]], *arguments: object) -> Value:
    try:
        value, found = function(*arguments)
    except (Error, OSError) as error:
        label(error, source)
        raise
    if found:
        warn(found, source)
    return value


def items_of(batch: Any, name: str) -> tuple[Any, ...]:
    if isinstance(batch, (str, bytes, bytearray, os.PathLike)) or hasattr(batch, "read") or not hasattr(batch, "__iter__"):
        raise TypeError(f"{name} must be a list, not {type(batch).__name__}")
    return tuple(batch)


def goes_on(errors: str) -> bool:
    if errors not in ("raise", "return"):
        raise Error(f"errors must be 'raise' or 'return', not {errors!r}")
    return errors == "return"


def values_of(outcomes: list[tuple[Any, list[JpegWarning]]], sources: Sequence[object], errors: str) -> list[Any]:
    for index, (value, found) in enumerate(outcomes):
        try:
            if found:
                warn(found, sources[index], index)
        except JpegWarning as raised:  # The filters have made it an error.
            value = raised.with_traceback(None)
            outcomes[index] = value, []
        if isinstance(value, Exception):
            label(value, sources[index], index)
            if errors == "raise":
                # The traceback holds this frame, which must not keep the batch alive in a cycle.
                try:
                    raise value
                finally:
                    del value
                    outcomes.clear()
    return [value for value, _ in outcomes]
