"""On a real scheduler and two worker processes, on loopback."""
import functools
import os
import signal
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from pictures import CUT_FILE, FILE, GRAY_FILE, PHOTO, PIXELS, SMALL, opened, saved

import jfif

distributed = pytest.importorskip("distributed")
fsspec = pytest.importorskip("fsspec")

from jfif.dask import Result, convert_tree, read_array  # noqa: E402


@pytest.fixture(scope="module")
def client() -> Iterator[Any]:
    import dask
    with dask.config.set({"distributed.scheduler.allowed-failures": 1}):
        with distributed.LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None,
                                      scheduler_kwargs={"dashboard_address": "127.0.0.1:0"}) as cluster:
            with distributed.Client(cluster) as client:
                yield client


def plant(folder: Path, files: dict[str, bytes]) -> Path:
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
    return folder


def harvest(folder: Path) -> dict[str, bytes]:
    return {str(path.relative_to(folder)): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_optimizing_a_tree(client: Any, tmp_path: Path) -> None:
    progressive = saved(PHOTO, progressive=True, quality=95)
    files = {"a[1].jpg": FILE, "deep/er/b*.JPEG": FILE, "n" * 250 + ".jpg": FILE, "progressive.jpg": progressive,
             "cut.jpg": CUT_FILE, "junk.jpg": b"junk", "notes.txt": b"left alone"}
    source = plant(tmp_path / "in", files)
    (source / "loop").symlink_to(source)
    steps: list[tuple[int, int]] = []
    results = convert_tree(source, tmp_path / "out", client, progress=lambda *step: steps.append(step))

    smaller, tighter = jfif.optimize(FILE), jfif.optimize(progressive)
    assert harvest(tmp_path / "out") == {**dict.fromkeys(list(files)[:3], smaller), "progressive.jpg": tighter}
    assert results[0] == Result("a[1].jpg", "written", len(FILE), len(smaller))
    assert [(result.path, "cut off" in result.message) for result in results if result.status == "failed"] == [
        ("cut.jpg", True), ("junk.jpg", False), ("loop", False)]
    assert steps == sorted(steps) and (steps[0], steps[-1]) == ((1, 7), (7, 7))
    assert harvest(source).items() >= files.items()


def test_a_second_run_continues_the_first(client: Any, tmp_path: Path) -> None:
    source = plant(tmp_path / "in", {"a.jpg": FILE, "b.jpg": FILE, "c.dat": FILE})
    out = plant(tmp_path / "out", {"a.jpg": b"done before", f".jfif-{'0' * 32}.part": b"half", "mine.part": b"not ours"})
    job = functools.partial(jfif.reencode, fit=(20, 20))
    results = convert_tree(f"file://{source}", out, job=job, suffixes=(".jpg", ".DAT"))
    assert [result.status for result in results] == ["skipped", "written", "written"]
    assert harvest(out) == {"a.jpg": b"done before", "b.jpg": job(FILE), "c.jpg": job(FILE), "mine.part": b"not ours"}


def test_the_default_job_changes_nothing_but_the_coding(client: Any, tmp_path: Path) -> None:
    file = saved(SMALL, icc_profile=bytes(16) + b"GRAY" + bytes(16) + b"acsp" + bytes(92))
    convert_tree(plant(tmp_path / "in", {"a.jpg": file}), tmp_path / "out", client)
    result = harvest(tmp_path / "out")["a.jpg"]
    assert len(result) < len(file) and jfif.read_contents(result) == jfif.read_contents(file)


def test_what_is_in_the_destination_is_never_replaced(client: Any, tmp_path: Path) -> None:
    files = {"linked/a.jpg": FILE, "folder.jpg": FILE, "dangling.jpg": FILE, "file/a.jpg": FILE}
    source, out = plant(tmp_path / "in", files), plant(tmp_path / "out", {"folder.jpg/mine": b"1", "file": b"2"})
    (out / "linked").symlink_to(source / "linked")
    (out / "dangling.jpg").symlink_to("nowhere")
    assert [result.status for result in convert_tree(source, out, client)] == ["failed", "failed", "failed", "skipped"]
    assert harvest(source) == files and (out / "dangling.jpg").is_symlink()
    assert harvest(out) == {"folder.jpg/mine": b"1", "file": b"2"}


def test_a_destination_that_the_workers_do_not_share(client: Any, tmp_path: Path) -> None:
    (result,) = convert_tree(plant(tmp_path / "in", {"a.jpg": FILE}), "memory://elsewhere", client)
    assert result.status == "failed" and "must share" in result.message


@pytest.mark.parametrize("wrapper", ["simplecache::file://{0}/{1}", "dir://{1}::file://{0}"])
def test_wrapped_file_systems_are_written_whole_too(client: Any, tmp_path: Path, wrapper: str) -> None:
    def job(data: bytes) -> bytes:
        def fail_once(descriptor: int) -> None:
            os.fsync = real
            raise OSError("the disk is full")

        real, os.fsync = os.fsync, fail_once  # type: ignore[assignment]
        return data

    source, out = plant(tmp_path / "in", {"a.jpg": FILE}), tmp_path / "out"
    (result,) = convert_tree(wrapper.format(tmp_path, "in"), wrapper.format(tmp_path, "out"), client, job=job)
    assert "the disk is full" in result.message and harvest(out) == {}
    with pytest.raises(jfif.Error, match="apart"):
        convert_tree(source, wrapper.format(tmp_path, "in"), client)


def test_an_archive_as_the_source(client: Any, tmp_path: Path) -> None:
    with zipfile.ZipFile(tmp_path / "all.zip", "w") as archive:
        for name in ("a.jpg", "deep/b.jpg"):
            archive.writestr(name, FILE)
    convert_tree(f"zip://::{tmp_path}/all.zip", tmp_path / "out", client, job=bytes)
    assert harvest(tmp_path / "out") == {"a.jpg": FILE, "deep/b.jpg": FILE}


def test_a_worker_that_is_killed_while_it_writes(client: Any, tmp_path: Path) -> None:
    files = {f"{index % 7}/{index}.jpg": saved(SMALL, quality=index + 1) for index in range(90)}
    source, out, mark = plant(tmp_path / "in", files), tmp_path / "out", tmp_path / "killed"
    fatal = files["5/40.jpg"]

    def job(data: bytes) -> bytes:
        def tear_and_die(descriptor: int) -> None:
            os.ftruncate(descriptor, 100)
            os.kill(os.getpid(), signal.SIGKILL)

        if data == fatal and not mark.exists():
            mark.touch()
            os.fsync = tear_and_die  # type: ignore[assignment]
        return jfif.transform(data, optimize=True)

    def check_progress(done: int, total: int) -> None:
        for path in out.glob("*/*.jpg"):
            assert path.read_bytes().endswith(b"\xff\xd9")

    results = convert_tree(source, out, client, job=job, progress=check_progress)
    assert mark.exists()
    assert [(result.path, result.status) for result in results] == [(name, "written") for name in sorted(files)]
    assert harvest(out) == {name: jfif.transform(file, optimize=True) for name, file in files.items()}


def test_a_file_that_kills_every_worker_fails_alone(client: Any, tmp_path: Path) -> None:
    source = plant(tmp_path / "in", {f"{index:02}.jpg": b"poison" if index == 3 else FILE for index in range(20)})
    client.wait_for_workers(2)
    results = convert_tree(source, tmp_path / "out", client, job=lambda data: os._exit(1) if data == b"poison" else data)
    assert [result.path for result in results if result.status != "written"] == ["03.jpg"]
    assert len(harvest(tmp_path / "out")) == 19


def test_a_store_that_cannot_rename() -> None:
    store = fsspec.filesystem("memory")
    store.pipe_file("/in/x/a[1].jpg", FILE)
    with distributed.Client(processes=False, n_workers=1, dashboard_address=None, set_as_default=False,
                            protocol="tcp://", host="127.0.0.1",
                            scheduler_kwargs={"dashboard_address": "127.0.0.1:0"}) as client:
        statuses = [convert_tree("memory://in", "memory://out/", client)[0].status for _ in range(2)]
    assert statuses == ["written", "skipped"] and store.find("/out") == ["/out/x/a[1].jpg"]
    assert_array_equal(opened(store.cat_file("/out/x/a[1].jpg")), PIXELS)


def test_trees_that_are_refused(client: Any, tmp_path: Path) -> None:
    source = plant(tmp_path / "in", {"a.jpg": FILE, "a.png": FILE})
    (tmp_path / "link").symlink_to(source)
    for destination in (source, source / "out", tmp_path, tmp_path / "link"):
        with pytest.raises(jfif.Error, match="apart"):
            convert_tree(source, destination, client)
    with pytest.raises(jfif.Error, match="would both become 'a.jpg'"):
        convert_tree(source, tmp_path / "in2", client, suffixes=(".jpg", ".png"))
    with pytest.raises(FileNotFoundError):
        convert_tree(tmp_path / "missing", tmp_path / "out", client)


def test_a_lazy_array(client: Any, tmp_path: Path) -> None:
    files = [FILE, GRAY_FILE, saved(SMALL, quality=20), FILE, saved(PHOTO)]
    paths = [tmp_path / f"a::[{index}].jpg" for index in range(5)]
    resized = read_array(paths, size=(32, 24), format="gray", chunk=2)  # The files do not exist yet.
    assert (resized.shape, resized.chunks[0], resized.dtype) == ((5, 24, 32), (2, 2, 1), np.uint8)
    plant(tmp_path, {path.name: file for path, file in zip(paths, files)})
    assert_array_equal(resized.compute(), jfif.decode_many(files, size=(32, 24), format="gray"))

    whole = read_array(paths, chunk=2)
    assert_array_equal(whole[:4].compute(), jfif.decode_many(files[:4], format="rgb"))
    with pytest.raises(jfif.Error, match=r"\[4\].jpg: .*\(75, 101, 3\)"):
        whole.compute()
    with pytest.raises(TypeError, match="Did you mean 'crop'"):
        read_array(paths, size=(9, 9), crp=3)  # type: ignore[call-arg]


def test_damage_in_a_lazy_array_reaches_the_caller(client: Any, tmp_path: Path) -> None:
    paths = [plant(tmp_path, {"cut.jpg": CUT_FILE}) / "cut.jpg"]
    with pytest.raises(jfif.Error, match="cut.jpg: .*cut off"):
        read_array(paths).compute()
    assert_array_equal(read_array(paths, strict=False).compute()[0, :16], PIXELS[:16])
