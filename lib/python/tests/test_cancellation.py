import gc
import io
import math
import threading
import weakref
from typing import Any

import pytest
from pictures import FILE, PIXELS, SMALL

import jfif

CALLS: list[tuple[Any, Any]] = [
    (jfif.decode, FILE), (jfif.decode_yuv, FILE), (jfif.decode_many, [FILE]), (jfif.encode, SMALL),
    (jfif.encode_many, [SMALL]), (jfif.reencode, FILE), (jfif.transform, FILE), (jfif.optimize, FILE)]


@pytest.mark.parametrize("function, argument", CALLS, ids=[function.__name__ for function, _ in CALLS])
def test_every_job_stops(function: Any, argument: Any) -> None:
    cancellation = jfif.Cancellation(timeout=3600)
    function(argument, cancellation=cancellation)
    cancellation.cancel()
    for stopped in (cancellation, jfif.Cancellation(timeout=0)):
        with pytest.raises(jfif.Error) as failure:
            function(argument, cancellation=stopped)
        assert failure.value.code == "cancelled"
    function(argument)  # The package's kept codecs have forgotten it.


def test_another_thread_stops_a_call_that_has_begun() -> None:
    cancellation = jfif.Cancellation()

    class Interrupted(io.BytesIO):
        def read(self, size: int | None = -1, /) -> bytes:
            other = threading.Thread(target=cancellation.cancel)
            other.start()
            other.join()
            return super().read(size)

    with pytest.raises(jfif.Error) as failure:
        jfif.reencode(Interrupted(FILE), cancellation=cancellation)
    assert failure.value.code == "cancelled" and cancellation.is_cancelled()


def test_readers_and_writers_keep_theirs_alive() -> None:
    stream: Any
    for make in (lambda given: jfif.Reader(FILE, cancellation=given),
                 lambda given: jfif.Writer(io.BytesIO(), 101, 75, cancellation=given)):
        cancellation = jfif.Cancellation()
        stream, kept = make(cancellation), weakref.ref(cancellation)
        cancellation.cancel()
        del cancellation
        gc.collect()
        assert kept() is not None
        with pytest.raises(jfif.Error) as failure:
            list(stream) if isinstance(stream, jfif.Reader) else stream.write(PIXELS)
        assert failure.value.code == "cancelled"


def test_odd_arguments() -> None:
    assert [jfif.Cancellation(each).is_cancelled() for each in (None, math.inf, 1e12, -1, -math.inf)] == [
        False, False, False, True, True]
    with pytest.raises(jfif.Error, match="timeout must be"):
        jfif.Cancellation(math.nan)
    with pytest.raises(TypeError, match="cancellation must be a jfif.Cancellation"):
        jfif.decode(FILE, cancellation=True)  # type: ignore[call-overload]
