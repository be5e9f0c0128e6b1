"""StreamDecoder, frames(), and Reader on a socket."""
import gc
import io
import socket
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from pictures import CUT_FILE, FILE, GRAY_FILE, PHOTO, PIXELS, opened, saved

import jfif


@pytest.mark.parametrize("size", [1, 100, 100_000])
def test_rows_are_final_as_they_come(size: int) -> None:
    stream = jfif.StreamDecoder(format="bgr")
    assert (stream.header, stream.pixels, stream.rows, stream.scans, stream.done) == (None, None, 0, 0, False)
    data, taken, counts = FILE + b"more", 0, set()
    while not stream.done:
        taken += stream.feed(memoryview(data)[taken:taken + size])
        if stream.rows not in counts and stream.pixels is not None:
            counts.add(stream.rows)
            assert_array_equal(stream.pixels[:stream.rows], PIXELS[:stream.rows, :, ::-1])
    assert taken == stream.size == len(FILE) and stream.feed(b"more") == 0
    assert stream.header == jfif.read_header(FILE)
    assert max(counts) == 75 and len(counts) >= (5 if size < 1000 else 1)


def test_a_progressive_file_gets_better_with_each_scan() -> None:
    data = saved(PHOTO, progressive=True)
    stream = jfif.StreamDecoder()
    errors: dict[int, float] = {}
    for at in range(0, len(data), 50):
        stream.feed(data[at:at + 50])
        if stream.scans not in (0, *errors):
            errors[stream.scans] = np.mean((np.asarray(stream.pixels, float) - opened(data)) ** 2)
    assert len(errors) > 6 and list(errors.values()) == sorted(errors.values(), reverse=True) and errors[10] == 0


def test_closing_warns_once_and_the_pixels_outlive_the_stream() -> None:
    stream = jfif.StreamDecoder()
    with jfif.collect_warnings() as found:
        stream.feed(CUT_FILE)
        stream.close()
        stream.close()
        expected = jfif.decode(CUT_FILE)
    assert [type(each) for each in found] == [jfif.DamageWarning] * 2 and str(found[0]) == str(found[1])
    pixels = stream.pixels
    del stream
    gc.collect()
    assert_array_equal(pixels, expected)


def test_wrong_input() -> None:
    stream = jfif.StreamDecoder()
    with pytest.raises(TypeError, match="bytes-like"):
        stream.feed(None)  # type: ignore[arg-type]
    for _ in range(2):
        with pytest.raises(jfif.Error, match="not a JPEG"):
            stream.feed(b"GIF89a")
    with pytest.raises(TypeError, match="colour"):
        jfif.StreamDecoder(colour="red")  # type: ignore[call-arg]
    with pytest.raises(TypeError, match="binary mode"):
        next(jfif.frames(io.StringIO("text")))  # type: ignore[arg-type]
    with pytest.raises(jfif.Error, match="no JPEG frame"):
        next(jfif.frames(b"<html>401</html>"))
    with pytest.raises(jfif.Error, match="item 0.*crop"):
        next(jfif.frames(FILE, crop=(0, 0, 5000, 1)))
    assert list(jfif.frames(b"")) == []


def test_nothing_waits_on_a_socket_that_has_delivered_a_picture() -> None:
    camera, viewer = socket.socketpair()
    viewer.settimeout(20)
    with camera, viewer, viewer.makefile("rb") as file:
        camera.sendall(FILE)
        assert_array_equal(jfif.Reader(file).read(75), PIXELS)
        camera.sendall(FILE)
        assert_array_equal(next(jfif.frames(file)), PIXELS)


def test_frames_go_on_after_damage(tmp_path: Path) -> None:
    parts = [FILE, CUT_FILE, FILE[:100], FILE[1:], GRAY_FILE]
    (path := tmp_path / "camera.mjpeg").write_bytes(b"".join(b"--x\r\n\r\n" + part + b"\r\n" for part in parts[:3])
                                                    + FILE + b"".join(parts[3:]))
    with jfif.collect_warnings() as found:
        pictures = list(jfif.frames(path))
    assert len(pictures) == 4
    for picture, file in zip([pictures[0], *pictures[2:]], [FILE, FILE, GRAY_FILE]):
        assert_array_equal(picture, opened(file))
    assert [each.index for each in found if isinstance(each, jfif.DamageWarning)] == [1, 2, 4]
    assert found[0].filename == str(path)
    with pytest.raises(jfif.Error, match="item 1"):
        list(jfif.frames(path, strict=True))
