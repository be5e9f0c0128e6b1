"""Runs the examples of the manual, each page's in one namespace."""
import re
from pathlib import Path
from typing import Any

import pytest
from pictures import PHOTO, ROOT, saved


def examples_in(page: str) -> list[str]:
    """Blank lines go before each, so that a traceback has the page's line numbers."""
    text = (ROOT / page).read_text()
    return ["\n" * text.count("\n", 0, found.start(1)) + found[1]
            for found in re.finditer(r"^```python\n(.*?)^```", text, re.MULTILINE | re.DOTALL)]


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_examples(page: str, tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)
    Path("album").mkdir()
    for name in ("photo.jpg", "album/a.jpg", "album/b.jpg"):
        Path(name).write_bytes(saved(PHOTO))
    names: dict[str, Any] = {"__name__": "__main__"}
    for example in examples_in(page):
        if "import distributed" in example:
            pytest.importorskip("distributed", reason="the examples from Dask's on need it")
        exec(compile(example, ROOT / page, "exec"), names)
    assert names["pixels"].shape == PHOTO.shape
