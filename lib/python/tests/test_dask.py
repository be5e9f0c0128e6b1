"""On real schedulers, with worker processes or threads, on loopback."""
import functools
import io
import os
import resource
import signal
import tarfile
import threading
import time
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


@pytest.fixture(scope="module")
def threads() -> Iterator[Any]:
    """Its worker is in this process, and so knows the file systems below."""
    with distributed.Client(processes=False, n_workers=1, threads_per_worker=4, dashboard_address=None,
                            set_as_default=False, protocol="tcp://", host="127.0.0.1",
                            scheduler_kwargs={"dashboard_address": "127.0.0.1:0"}) as client:
        yield client


class Server(fsspec.AbstractFileSystem):  # type: ignore[name-defined,misc]
    """The local disk as fsspec's SFTP shows it, with a connection that is for one thread and must be closed."""

    protocol = "server"
    made: list["Server"] = []

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self.owner: threading.Thread | None = threading.current_thread()
        self.client, self.ftp = Connection(self), io.BytesIO()
        self.made.append(self)

    def use(self, path: str) -> str:
        assert self.owner is threading.current_thread(), "the connection is closed, or another thread's"
        return str(self._strip_protocol(path))

    def info(self, path: str, **options: Any) -> dict[str, Any]:
        size = os.stat(path := self.use(path)).st_size
        return {"name": path, "size": size, "type": "directory" if os.path.isdir(path) else "file"}

    def ls(self, path: str, detail: bool = True, **options: Any) -> list[dict[str, Any]]:
        if path.endswith("locked"):
            raise PermissionError("not for you")
        return [{"name": entry.path, "size": 1, "type": "link"} if entry.is_symlink() else self.info(entry.path)
                for entry in os.scandir(self.use(path))]

    def _open(self, path: str, mode: str = "rb", **options: Any) -> Any:
        if path.endswith("locked.jpg"):
            raise PermissionError("not for you")
        return open(self.use(path), mode)

    def makedirs(self, path: str, exist_ok: bool = False) -> None:
        os.makedirs(self.use(path), exist_ok=True)
        raise OSError("another task has just made it")

    def mv(self, old: str, new: str) -> None:
        os.rename(self.use(old), new)


class Connection:
    def __init__(self, server: Server) -> None:
        self.server = server

    def close(self) -> None:
        self.server.owner = None


class Buckets(fsspec.AbstractFileSystem):  # type: ignore[name-defined,misc]
    """Like s3fs, it makes a bucket when it is asked for a folder."""

    protocol = "buckets"
    objects: dict[str, dict[str, bytes]] = {}

    def ls(self, path: str, detail: bool = True, **options: Any) -> list[dict[str, Any]]:
        paths = {f"{bucket}/{key}": len(data) for bucket, keys in self.objects.items() for key, data in keys.items()}
        start = f"{path}/" if path else ""
        names = {start + each[len(start):].split("/")[0] for each in [*paths, *self.objects] if each.startswith(start)}
        return [{"name": name, "size": paths.get(name, 0), "type": "file" if name in paths else "directory"}
                for name in names]

    def makedirs(self, path: str, exist_ok: bool = False) -> None:
        self.objects.setdefault(path.split("/")[0], {})

    def pipe_file(self, path: str, value: bytes, **options: Any) -> None:
        bucket, key = path.split("/", 1)
        self.objects[bucket][key] = value


@pytest.fixture(autouse=True)
def mock_stores() -> Iterator[None]:
    for kind in (Server, Buckets):
        fsspec.register_implementation(kind.protocol, kind)
    Server.made, Buckets.objects = [], {"photos": {}}
    yield
    assert not [server for server in Server.made if server.owner], "a connection is still open"


def pack(path: Path, files: dict[str, bytes]) -> Path:
    if path.suffix == ".zip":
        with zipfile.ZipFile(path, "w") as archive:
            for name, content in files.items():
                archive.writestr(name, content)
    else:
        with tarfile.open(path, "w") as tar:
            for name, content in files.items():
                member = tarfile.TarInfo(name)
                member.size = len(content)
                tar.addfile(member, io.BytesIO(content))
    return path


def failures(results: list[Result]) -> dict[str, str]:
    return {result.path: result.message for result in results if result.status == "failed"}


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


def test_a_file_that_ends_inside_an_attachment_fails(client: Any, tmp_path: Path) -> None:
    cut = jfif.encode(SMALL, attachments=[jfif.Attachment("preview", FILE, 2)])[:-99]
    [result] = convert_tree(plant(tmp_path / "in", {"cut.jpg": cut}), tmp_path / "out", client)
    assert (result.status, "cut short" in result.message) == ("failed", True)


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

    def job(data: bytes) -> bytes:
        if data == b"poison":
            time.sleep(0.5)  # Dask may not restart a worker that dies before its nanny has seen it start.
            os._exit(1)
        return data

    client.wait_for_workers(2)
    results = convert_tree(source, tmp_path / "out", client, job=job)
    assert [result.path for result in results if result.status != "written"] == ["03.jpg"]
    assert len(harvest(tmp_path / "out")) == 19


def test_a_store_that_cannot_rename(threads: Any) -> None:
    store = fsspec.filesystem("memory")
    store.pipe_file("/in/x/a[1].jpg", FILE)
    statuses = [convert_tree("memory://in", "memory://out/", threads)[0].status for _ in range(2)]
    assert statuses == ["written", "skipped"] and store.find("/out") == ["/out/x/a[1].jpg"]
    assert_array_equal(opened(store.cat_file("/out/x/a[1].jpg")), PIXELS)


def test_trees_that_are_refused(client: Any, tmp_path: Path) -> None:
    source = plant(tmp_path / "in", {"a.jpg": FILE, "a.png": FILE})
    (tmp_path / "link").symlink_to(source)
    for destination in (source, source / "out", tmp_path, tmp_path / "link"):
        with pytest.raises(jfif.Error, match="apart"):
            convert_tree(source, destination, client)
    with pytest.raises(jfif.Error, match="archive"):
        convert_tree(source, f"zip://::{source}/a.png", client, storage_options={"mode": "w"})
    assert harvest(source) == {"a.jpg": FILE, "a.png": FILE}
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


@pytest.mark.parametrize("url", ["server://{0}/{1}", "simplecache::server://{0}/{1}", "dir://{1}::server://{0}",
                                 "zip://{1}::server://{0}/all.zip", "simplecache::tar://{1}::server://{0}/all.tar"])
def test_each_task_has_its_own_connection(threads: Any, tmp_path: Path, url: str) -> None:
    files = {f"in/{index % 2}/{index}.jpg": saved(SMALL, quality=index + 1) for index in range(12)}
    plant(tmp_path, files)
    pack(tmp_path / "all.zip", files)
    pack(tmp_path / "all.tar", files)
    stack = read_array([url.format(tmp_path, name) for name in files], chunk=4)
    for scheduler in ("threads", threads):
        assert_array_equal(stack.compute(scheduler=scheduler), jfif.decode_many(list(files.values())))
    assert len(Server.made) == 1 + 2 * 3  # For the first header, and for each chunk.
    assert not failures(convert_tree(url.format(tmp_path, "in"), f"server://{tmp_path}/out/in", threads, job=bytes))
    assert harvest(tmp_path / "out") == files


def test_the_callers_file_system_and_options_are_left_alone(tmp_path: Path) -> None:
    options = {"server": {"port": 1}, "user": "me"}
    mine = Server(port=1, user="me")
    read_array([f"server://{plant(tmp_path, {'a.jpg': FILE})}/a.jpg"], storage_options=options).compute(scheduler="sync")
    assert mine.isdir(str(tmp_path)) and options == {"server": {"port": 1}, "user": "me"}
    mine.client.close()


@pytest.mark.parametrize("scheduler", ["threads", "processes", None])
@pytest.mark.parametrize("kind", ["zip", "tar"])
def test_more_members_than_file_descriptors(client: Any, tmp_path: Path, kind: str, scheduler: str | None) -> None:
    files = [jfif.encode(np.full((8, 8), index % 256, np.uint8)) for index in range(600)]
    for half in (0, 1):
        pack(tmp_path / f"{half}.{kind}", {f"{index}.jpg": file for index, file in enumerate(files[half::2])})
    urls = [f"{kind}://{index // 2}.jpg::{tmp_path}/{index % 2}.{kind}" for index in range(600)]
    limits = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (256, limits[1]))
    try:
        stack = read_array(urls, chunk=300, format="gray").compute(scheduler=scheduler, num_workers=2)
    finally:
        resource.setrlimit(resource.RLIMIT_NOFILE, limits)
    assert_array_equal(stack, jfif.decode_many(files))


def test_readers_of_a_file_in_memory_do_not_share_its_position() -> None:
    store = fsspec.filesystem("memory")
    store.pipe_file("/shared.jpg", FILE)
    with store.open("/shared.jpg") as mine:
        mine.seek(5)
        assert_array_equal(read_array(["memory://shared.jpg"] * 4, chunk=1).compute(scheduler="threads"), [PIXELS] * 4)
        assert mine.tell() == 5


@pytest.mark.parametrize("url, kind, message", [
    ("server://{}/missing.jpg", FileNotFoundError, "missing.jpg"),
    ("server://{}/locked.jpg", PermissionError, "locked.jpg: not for you"),
    ("zip://a.jpg::{}/junk.zip", OSError, "junk.zip: .*not a zip file")])
def test_what_cannot_be_read_is_named(tmp_path: Path, url: str, kind: type[OSError], message: str) -> None:
    stack = read_array([url.format(plant(tmp_path, {"junk.zip": b"junk"}))], size=(8, 8))
    with pytest.raises(kind, match=message):
        stack.compute(scheduler="threads")


def test_a_bucket_is_never_made(threads: Any, tmp_path: Path) -> None:
    source = plant(tmp_path, {"x/a.jpg": FILE})
    for destination in ("buckets://fotos", "buckets://fotos/out", "simplecache::buckets://fotos/out"):
        with pytest.raises(FileNotFoundError, match="bucket .*'fotos'"):
            convert_tree(source, destination, threads)
    assert list(failures(convert_tree(source, "buckets://", threads))) == ["x/a.jpg"]
    assert not failures(convert_tree(source, "buckets://photos/new", threads, job=bytes))
    assert Buckets.objects == {"photos": {"new/x/a.jpg": FILE}}


def test_files_that_want_the_same_name(client: Any, tmp_path: Path) -> None:
    source = plant(tmp_path / "in", dict.fromkeys(["a.jpg", "a.png", "b.jpg/c.jpg", "b.png", "d.png"], FILE))
    results = convert_tree(source, tmp_path / "out", client, job=bytes, suffixes=(".jpg", ".png"))
    assert failures(results) == {**dict.fromkeys(["a.jpg", "a.png"], "'a.jpg' and 'a.png' would both become 'a.jpg'"),
                                 "b.png": "it would become 'b.jpg', which is the folder of other outputs"}
    assert len(results) == 5 and harvest(tmp_path / "out") == {"b.jpg/c.jpg": FILE, "d.jpg": FILE}


def test_pipes_are_not_read(client: Any, tmp_path: Path) -> None:
    source = plant(tmp_path / "in", {"a.jpg": FILE})
    os.mkfifo(source / "pipe.jpg")
    (source / "link.jpg").symlink_to("pipe.jpg")
    assert failures(convert_tree(source, tmp_path / "out", client)) == dict.fromkeys(
        ["link.jpg", "pipe.jpg"], "it is neither a file nor a link to one")


def test_what_a_server_lists_but_does_not_give(threads: Any, tmp_path: Path) -> None:
    source = plant(tmp_path / "in", dict.fromkeys(["a.jpg", "gone.jpg", "locked.jpg", "locked/b.jpg"], FILE))
    (source / "link.jpg").symlink_to("a.jpg")
    (source / "dangling.jpg").symlink_to("nowhere")
    results = convert_tree(f"server://{source}", tmp_path / "out", threads, job=bytes,
                           progress=lambda *step: (source / "gone.jpg").unlink(missing_ok=True))
    causes = {"dangling.jpg": "neither", "gone.jpg": "No such file", "locked": "not for you", "locked.jpg": "not for you"}
    assert [path for path, message in failures(results).items() if causes[path] in message] == list(causes)
    assert len(results) == 6 and harvest(tmp_path / "out") == {"a.jpg": FILE, "link.jpg": FILE}


def test_an_output_folder_that_cannot_be_listed(threads: Any, tmp_path: Path) -> None:
    source = plant(tmp_path / "in", {"a.jpg": FILE, "locked/b.jpg": FILE})
    out = plant(tmp_path / "out", {"locked/b.jpg": b"mine"})
    assert "not for you" in failures(convert_tree(source, f"server://{out}", threads, job=bytes))["locked/b.jpg"]
    assert harvest(out) == {"a.jpg": FILE, "locked/b.jpg": b"mine"}


@pytest.mark.parametrize("kind", ["zip", "tar"])
def test_members_with_odd_names(client: Any, tmp_path: Path, kind: str) -> None:
    names = ["../up.jpg", "./a.jpg", "./twice.jpg", "/top/b.jpg", "twice.jpg"]
    archive = pack(tmp_path / f"all.{kind}", dict.fromkeys(names, FILE))
    results = convert_tree(f"{kind}://::{archive}", tmp_path / "out/deep", client, job=bytes)
    assert [result.path for result in results] == names and len(failures(results)) == 4
    assert harvest(tmp_path / "out") == {"deep/a.jpg": FILE}


def test_a_source_that_the_workers_cannot_open(client: Any, tmp_path: Path) -> None:
    archive = pack(tmp_path / "all.zip", {"a.jpg": FILE, "b.jpg": FILE})
    results = convert_tree(f"zip://::{archive}", tmp_path / "out", client,
                           progress=lambda *step: archive.unlink(missing_ok=True))
    assert [path for path, message in failures(results).items() if "all.zip" in message] == ["a.jpg", "b.jpg"]


def test_a_destination_that_is_lost_at_the_end(threads: Any, tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    def refuse(self: Server, **options: Any) -> None:
        raise ConnectionError("the server is down")

    def cut_off(done: int, total: int) -> None:
        if done == total:
            monkeypatch.setattr(Server, "__init__", refuse)

    (result,) = convert_tree(plant(tmp_path / "in", {"a.jpg": FILE}), f"server://{tmp_path}/out", threads, progress=cut_off)
    assert result.status == "failed" and "the server is down" in result.message
