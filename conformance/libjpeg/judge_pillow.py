"""Pillow's own JPEG, MPO and libtiff tests. Each that passes on Pillow as it is must pass on the drop-in and on the plugin.

They come from Pillow's source package, and stay in the build folder.
"""
import os
import shutil
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

from preloading import BIN, ROOT, Words, on_ours, require_ours_is_loaded, run

WORK = ROOT / "build/pillow"
TESTS = [f"Tests/test_{name}.py" for name in ("file_jpeg", "file_mpo", "file_libtiff", "image_draft")]
PIP = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"]
PYPI_VERSION, CONDA_VERSION = "13.0.0", "12.3.0"


def tests_of(version: str) -> Path:
    folder = WORK / f"source-{version}"
    if not list(folder.glob("*/Tests")):
        subprocess.run([*PIP, "download", "--no-deps", "--no-binary", "pillow", "--dest", folder, f"pillow=={version}"],
                       check=True)
        subprocess.run(["tar", "--extract", "--file", next(folder.glob("*.tar.gz")), "--directory", folder], check=True)
    return next(folder.glob("*/Tests")).parent


def passing(command: Words, **variables: str) -> tuple[set[str], str]:
    """The tests that pass, and what pytest said."""
    report = WORK / "report.xml"
    report.unlink(missing_ok=True)
    done = run([*command, "--tb=short", "--color=no", "--quiet", "-p", "no:cacheprovider",
                f"--junit-xml={report}", *TESTS], **variables)
    said = (done.stdout + done.stderr).decode(errors="replace")
    if not report.exists():
        raise SystemExit(said)
    cases = list(ElementTree.parse(report).iter("testcase"))
    names = [{f"{case.get('classname')}.{case.get('name')}" for case in cases if (len(case) == 0) == passed}
             for passed in (True, False)]
    return names[0] - names[1], said


def judge(name: str, python: str | Path, soname: str, has_plugin: bool = True, **variables: str) -> None:
    version = run([python, "-c", "import PIL; print(PIL.__version__)"], **variables).stdout.decode().strip()
    os.chdir(tests_of(version))
    require_ours_is_loaded([python, "-c", "from PIL import Image; Image.open('Tests/images/hopper.jpg').load()"],
                           soname, **variables)
    pytest = [python, "-B", "-m", "pytest"]
    due, said = passing(pytest, **variables)
    if len(due) < 190:
        raise SystemExit(f"{said}\nOnly {len(due)} tests pass on {name} Pillow as it is.")
    results = {"the drop-in": passing(on_ours(pytest), **variables)}
    if has_plugin:
        path = [variables.get("PYTHONPATH", ""), str(BIN / "../lib/python"), str(Path(__file__).parent)]
        results["the plugin"] = passing([*pytest, "-p", "pytest_with_plugin"], PYTHONPATH=":".join(filter(None, path)))
    for way, (passed, said) in results.items():
        if due - passed:
            raise SystemExit(f"{said}\nOn {way}, {name} Pillow {version} fails {sorted(due - passed)}")
    print(f"{name} Pillow {version}: {len(due)} tests pass as it is, and on {' and on '.join(results)}.")


def main() -> None:
    judge("Debian's", "/usr/bin/python3", "libjpeg.so.62")
    wheel = WORK / f"wheel-{PYPI_VERSION}"
    if not wheel.exists():
        subprocess.run([*PIP, "install", "--target", wheel, f"pillow=={PYPI_VERSION}"], check=True)
    judge("PyPI's", sys.executable, "libjpeg.so.62", PYTHONPATH=str(wheel))
    conda = WORK / f"conda-{CONDA_VERSION}"
    if not shutil.which("micromamba"):
        return print("Skipped: conda-forge's Pillow on ABI 8, which needs micromamba.")
    if not (conda / "bin/pytest").exists():
        subprocess.run(["micromamba", "create", "--yes", "--quiet", "--prefix", conda, "--channel", "conda-forge",
                        "python=3.11", f"pillow={CONDA_VERSION}", "pytest"], check=True, stdin=subprocess.DEVNULL)
    judge("conda-forge's", conda / "bin/python", "libjpeg.so.8", has_plugin=False)


if __name__ == "__main__":
    main()
