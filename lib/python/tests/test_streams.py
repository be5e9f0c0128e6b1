import io
import os
from pathlib import Path
from typing import Any

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from pictures import CUT_FILE, FILE, GRAY_FILE, PHOTO, PIXELS, SMALL, opened, saved

import jfif


class Trickle(io.BytesIO):
    """Moves only a few bytes at a time, as a socket may."""

    def read(self, size: int | None = -1) -> bytes:
        return super().read(min(size or 0, 100))

    def write(self, data: Any) -> int:
        return super().write(data[:100])


def test_reading_by_rows(tmp_path: Path) -> None:
    (path := tmp_path / "a.jpg").write_bytes(FILE)
    for data in (FILE, path, Trickle(FILE)):
        with jfif.Reader(data, format="bgr") as reader:
            first = np.zeros((101, 3, 3), np.uint8).transpose(1, 0, 2)
            reader.read_into(first)
            assert (reader.header.height, reader.rows_left) == (75, 72)
            assert_array_equal(np.concatenate([first, reader.read(5), *reader, reader.read(9)]), PIXELS[..., ::-1])
            assert reader.read_contents() == jfif.read_contents(FILE)
    assert_array_equal(jfif.Reader(GRAY_FILE).read(1000), opened(GRAY_FILE))
    with pytest.raises(jfif.Error, match="closed"):
        reader.read(1)


def test_the_header_takes_only_the_start() -> None:
    file = io.BytesIO(saved(np.tile(PHOTO, (3, 3, 1)), quality=100))
    assert jfif.Reader(file).header.width == 3 * PHOTO.shape[1]
    assert file.tell() < len(file.getvalue()) / 4


def test_damage_is_said_once_at_the_last_row_or_on_closing() -> None:
    for count in (74, 75):
        with jfif.collect_warnings() as found, jfif.Reader(CUT_FILE) as reader:
            reader.read(count)
            reader.read(0)
            assert len(found) == count - 74
        assert [type(each) for each in found] == [jfif.DamageWarning]


def test_a_reader_is_spent_when_its_file_fails() -> None:
    class Failing(Trickle):
        def read(self, size: int | None = -1) -> bytes:
            if self.tell() > 100_000:
                raise TimeoutError("the server is gone")
            return super().read(size)

    reader = jfif.Reader(Failing(saved(np.tile(PHOTO, (3, 3, 1)), quality=100)))
    with pytest.raises(TimeoutError, match="^the server is gone$"):
        list(reader)
    with pytest.raises(jfif.Error, match="earlier call has failed"):
        reader.read(1)


def test_wrong_rows_do_not_spoil_a_reader() -> None:
    reader = jfif.Reader(FILE)
    for shape, expected in (((76, 101, 3), "75 rows that are left"), ((5, 100, 3), r"\(5, 101, 3\)")):
        with pytest.raises(jfif.Error, match=expected):
            reader.read_into(np.zeros(shape, np.uint8))
    assert_array_equal(reader.read(75), PIXELS)


@pytest.mark.parametrize("options", [{}, {"optimize": True}, {"fit": (40, 40), "format": "bgr"}])
def test_writing_by_rows(options: Any) -> None:
    file = Trickle()
    with jfif.Writer(file, 101, 75, **options) as writer:
        for rows in np.split(np.asfortranarray(SMALL), [1, 1, 40]):
            writer.write(rows)
    assert file.getvalue() == jfif.encode(SMALL, **options)


def test_a_picture_that_is_not_whole_is_not_finished() -> None:
    file = io.BytesIO()
    with pytest.raises(jfif.Error, match="rows"), jfif.Writer(file, 101, 76) as writer:
        writer.write(SMALL)
    with pytest.raises(ZeroDivisionError), jfif.Writer(file, 101, 76) as writer:
        writer.write(SMALL[1 // 0])
    assert not file.getvalue().endswith(b"\xff\xd9")


def test_a_file_that_would_block() -> None:
    reading, writing = os.pipe()
    os.set_blocking(writing, False)
    with open(reading, "rb"), open(writing, "wb", buffering=0) as file:
        with pytest.raises(BlockingIOError), jfif.Writer(file, *PHOTO.shape[1::-1], quality=100) as writer:
            writer.write(PHOTO)
