"""Threads, forks, signals, exits and leaks."""
import sys
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from pictures import FILE, PHOTO, on_linux, opened, run_python, saved

import jfif

LARGE = np.tile(PHOTO, (5, 5, 1))
LARGE_FILE = saved(LARGE)


@pytest.mark.parametrize("work", [
    lambda: jfif.decode(LARGE_FILE), lambda: jfif.encode(LARGE), lambda: jfif.transform(LARGE_FILE),
    lambda: jfif.check(LARGE_FILE), lambda: jfif.decode_many([LARGE_FILE]), lambda: jfif.decode_yuv(LARGE_FILE)])
def test_the_gil_is_released(work: Callable[[], object]) -> None:
    go, ran = threading.Event(), threading.Event()

    def answer() -> None:
        go.wait()
        ran.set()

    other = threading.Thread(target=answer)
    usual = sys.getswitchinterval()
    sys.setswitchinterval(1000)  # So the other thread runs only if a call lets it.
    try:
        other.start()
        go.set()
        assert any(work() is not None and ran.is_set() for _ in range(100))
    finally:
        sys.setswitchinterval(usual)
        other.join()


def test_many_threads_at_once() -> None:
    files = [saved(PHOTO[:60 + 40 * index], quality=30 + 8 * index, optimize=index % 2 == 0) for index in range(8)]
    expected = [jfif.encode(opened(file)) for file in files]

    def trip(index: int) -> bool:
        pixels = jfif.decode_many([FILE, files[index % 8]])[1] if index % 3 == 0 else jfif.decode(files[index % 8])
        return jfif.encode(pixels, threads=index % 5) == expected[index % 8]

    with ThreadPoolExecutor(12) as pool:
        assert all(pool.map(trip, range(600)))


@on_linux
def test_a_batch_and_its_pictures_share_the_threads() -> None:
    assert int(run_python("""
        import threading
        large = np.tile(PHOTO, (4, 4, 1))
        batch = threading.Thread(target=lambda: jfif.encode_many([large, PHOTO, large], tune="visual", threads=4))
        before, seen = set(os.listdir("/proc/self/task")), set()
        batch.start()
        while batch.is_alive():
            seen.update(os.listdir("/proc/self/task"))
        print(len(seen - before - {str(batch.native_id)}))
    """)) <= 4


@on_linux
def test_forking_between_calls() -> None:
    assert run_python("""
        large = np.tile(PHOTO, (3, 3, 1))
        def work():
            file = jfif.encode(large, threads=2)
            return jfif.encode_many([jfif.decode(FILE), jfif.decode(file, threads=2), *jfif.decode_many([file] * 3)])
        threads = len(os.listdir("/proc/self/task"))
        expected = work()
        import time; time.sleep(0.1)  # A thread stays listed for a moment after it has been joined.
        assert len(os.listdir("/proc/self/task")) <= threads
        import warnings; warnings.simplefilter("ignore", DeprecationWarning)  # NumPy's threads set it off.
        reader = jfif.Reader(expected[1], threads=2)
        top = reader.read(700)
        for generation in range(3):
            if child := os.fork():
                print(os.waitpid(child, 0)[1], flush=True)
                break
            assert work() == expected
        assert (np.concatenate([top, *reader]) == opened(expected[1])).all()
    """).split() == ["0"] * 3


@pytest.mark.parametrize("work", [
    "jfif.decode_many([large] * 100_000, scale=1 / 8, fit=(8, 8))", "jfif.encode_many([PHOTO] * 100_000, tune='visual')",
    "jfif.decode(pipe)", "jfif.decode_many([FILE, pipe], errors='return')"])
def test_ctrl_c(work: str, tmp_path: Path) -> None:
    """Each would take longer than run_python() waits, or for ever."""
    assert run_python(f"""
        import signal, threading
        signal.signal(signal.SIGINT, signal.default_int_handler)
        large = saved(np.tile(PHOTO, (8, 8, 1)))
        os.mkfifo(pipe := {str(tmp_path / "pipe")!r})
        threading.Timer(0.5, os.kill, [os.getpid(), signal.SIGINT]).start()
        try:
            {work}
        except KeyboardInterrupt:
            print((jfif.decode_many([FILE])[0] == PIXELS).all())
    """) == "True"


def test_exiting_while_daemon_threads_work() -> None:
    for _ in range(5):
        assert run_python("""
            import threading, time
            def for_ever(work):
                while True:
                    work()
            for work in (lambda: jfif.decode(FILE), lambda: jfif.encode(SMALL), lambda: jfif.read_header(FILE),
                         lambda: jfif.decode_many([FILE] * 9), lambda: list(jfif.Reader(io.BytesIO(FILE)))):
                threading.Thread(target=for_ever, args=[work], daemon=True).start()
            time.sleep(0.1)
        """) == ""


def test_memory_is_used_again_only_when_no_view_of_it_is_left() -> None:
    file = saved(PHOTO, quality=95)
    corner = jfif.decode(file)[:50, :50]
    others = jfif.decode_many([file] * 8, format="bgr")
    assert (corner == opened(file)[:50, :50]).all() and not any(np.shares_memory(corner, each) for each in others)


@on_linux
def test_the_memory_that_is_kept_has_a_bound() -> None:
    kept = run_python("""
        def resident():
            return int(open("/proc/self/statm").read().split()[1]) * os.sysconf("SC_PAGESIZE")
        file = jfif.encode(PHOTO, size=(4000, 3000))
        before = resident()
        jfif.decode_many([file] * 16)
        print(resident() - before >> 20)
    """)
    assert int(kept) < 300  # Of 549 MiB.


@on_linux
def test_a_million_calls_leak_nothing() -> None:
    growth = run_python("""
        import contextlib, gc
        gc.disable()  # Nor may anything wait for the collector.
        pixels = SMALL[:8, :8].copy()
        file = bytearray(saved(pixels, exif=exif(3), comment="text"))
        def fail(work):
            with contextlib.suppress(ValueError, TypeError, OSError):
                work()
                raise AssertionError
        def warn():
            with jfif.collect_warnings():
                jfif.decode(file[:-2])
        common = [lambda: jfif.decode(file), lambda: jfif.encode(pixels), lambda: jfif.decode(file, out=pixels)]
        rare = [lambda: jfif.read_header(file), lambda: jfif.decode_yuv(io.BytesIO(file)), lambda: jfif.reencode(file),
                lambda: jfif.transform(file), lambda: jfif.map_bits(file), lambda: list(jfif.segments(file)), warn,
                lambda: list(jfif.Reader(io.BytesIO(file))), lambda: jfif.decode_many([file], out=pixels[None]),
                lambda: fail(lambda: jfif.decode_many([file, b""])), lambda: fail(lambda: jfif.decode("/")),
                lambda: fail(lambda: jfif.encode(pixels, quality="high")), lambda: jfif.encode_many([pixels, pixels[::2]])]
        def state_after(rounds):
            for _ in range(rounds):
                for work in common * 66 + rare:
                    work()
            pages = int(open("/proc/self/statm").read().split()[1])
            return np.array([pages * os.sysconf("SC_PAGESIZE"), sys.getallocatedblocks(), len(os.listdir("/proc/self/fd")),
                             sys.getrefcount(file) + sys.getrefcount(pixels)])
        before = state_after(300)
        print(*state_after(5000) - before)
    """)
    memory, objects, descriptors, references = map(int, growth.split())
    assert memory < 500_000 and objects < 1000 and descriptors == references == 0
