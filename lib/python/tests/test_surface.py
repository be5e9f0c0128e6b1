"""The package keeps up with the library's headers, and its stubs and docstrings with the package."""
import dataclasses
import re
import subprocess
import sys
import typing
from typing import Any

import pytest
from pictures import ROOT, SMALL

import jfif
from jfif import _core, _options, _records

HEADERS = re.sub(r"//.*", "", "".join(path.read_text() for path in sorted((ROOT / "lib/include/jfif").glob("*.hpp"))))
TABLES = (ROOT / "lib/python/src/records.hpp").read_text()

# What Python does another way.
UNNAMED = {
    "Decoder", "Encoder",  # The package keeps them by itself.
    "ThreadPool",  # decode_many(), encode_many()
    "decode_into", "decode_yuv_into",  # out=
    "decode16",  # dtype=
    "check_with_tables", "map_bits_with_tables",  # tables=
    "encode_into", "encode_yuv_into", "max_encoded_size",  # The result is bytes.
    "SegmentReader", "version",  # segments(), __version__
    "FrameSplitter",  # frames()
    "FrameDecoder", "FrameEncoder", "standard_codes",  # They are for programs that parse JPEG themselves.
    "build_exif",  # Pillow and piexif do that.
    "bytes_per_pixel",  # The last axis.
    "fit_for_widths",  # reencode_widths()
    "turned_upright",  # adapt()
    "claim_memory", "memory_to_optimize",  # limits=
}


def table(macro: str) -> list[list[str]]:
    return [words.replace(",", " ").split() for words in re.findall(rf"^{macro}\(([^)]*)\);", TABLES, re.MULTILINE)]


def test_every_function_of_the_library_is_there() -> None:
    exported = set(re.findall(r"^jfif::(\w+)", (ROOT / "lib/packaging/exported-names.txt").read_text(), re.MULTILINE))
    inline = set(re.findall(r"^(?:\[\[nodiscard]] )?(?:inline|constexpr) [\w: ]* (\w+)(?:\(| =)", HEADERS, re.MULTILINE))
    assert (exported | inline) - set(jfif.__all__) == UNNAMED


@pytest.mark.parametrize("row", table("JFIF_RECORD"), ids=lambda row: row[1])
def test_records_have_the_fields_of_their_structs(row: list[str]) -> None:
    _, name, *fields = row
    assert list(getattr(jfif, name).__annotations__) == fields


@pytest.mark.parametrize("name, others", [
    ("DecodeOptions", set()), ("EncodeOptions", set()), ("TransformOptions", {"auto_orient", "rotation"}),
    ("OptimizeOptions", {"auto_orient"}), ("ReencodeOptions", {"decoding", "encoding", "progress"})])
def test_every_option_has_a_keyword(name: str, others: set[str]) -> None:
    body = re.findall(rf"^struct {name} {{(.*?)^}};", HEADERS, re.MULTILINE | re.DOTALL)[0]
    members = set(re.findall(r" (\w+)(?:{}| = .*);", body))
    assert len(members) > len(others) and members - set(getattr(_options, name).__annotations__) - {"pool"} == others


@pytest.mark.parametrize("row", table("JFIF_CHOICE"), ids=lambda row: row[0])
def test_choices_have_the_words_of_their_enums(row: list[str]) -> None:
    *scope, name = row[0].split("::")
    start = HEADERS.index(f"struct {scope[0]} ") if scope else 0
    enumerators = re.findall(rf"enum class {name} [^{{]*{{([^}}]*)}}", HEADERS[start:])[0].replace(",", " ").split()
    assert [re.sub(r"^s(?=\d)|matic$", "", word) for word in enumerators] == row[1:]
    assert list(typing.get_args({**vars(_records), **vars(_options)}["".join([*scope, name])])) == row[1:]


def test_the_default_limits_are_the_librarys() -> None:
    librarys = jfif.geometry_of(jfif.read_header(jfif.encode(SMALL))).limits
    assert librarys == dataclasses.replace(jfif.Limits(), max_memory_bytes=2 ** 64 - 1)


def test_the_stub_has_the_cores_names() -> None:
    stub = (ROOT / "lib/python/jfif/_core.pyi").read_text()
    assert set(re.findall(r"^(?:def |class )?([a-zA-Z]\w*)[(:]", stub, re.MULTILINE)) == {
        name for name in vars(_core) if not name.startswith("_")}


@pytest.mark.parametrize("function, options", [
    (jfif.decode, jfif.DecodeOptions), (jfif.encode, jfif.EncodeOptions), (jfif.transform, _options.TransformOptions),
    (jfif.optimize, jfif.OptimizeOptions)])
def test_help_names_every_option(function: Any, options: Any) -> None:
    assert set(options.__annotations__) <= set(re.findall(r"\w+", function.__doc__))


def test_the_c_api_uses_only_public_headers() -> None:
    sources = "".join(path.read_text() for path in (ROOT / "lib/src/c_api").iterdir())
    assert set(re.findall(r'#include "(\w+)', sources)) == {"c_api"}


def test_importing_takes_nothing_but_numpy() -> None:
    program = "import sys, numpy; before = set(sys.modules); import jfif; print(*set(sys.modules) - before)"
    modules = subprocess.check_output([sys.executable, "-B", "-c", program], text=True).split()
    assert {name.split(".")[0] for name in modules} - sys.stdlib_module_names <= {"jfif", "numpy"}
