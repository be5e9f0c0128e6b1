import dataclasses
import io
from typing import Any

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from PIL import Image
from pictures import CMYK_FILE, CORPUS, CUT_FILE, FILE, GRAY_FILE, PHOTO, PIXELS, SMALL, exif, opened, psnr, saved

import jfif

WHOLE_MCUS = saved(PHOTO[:64, :96], subsampling="4:4:4", exif=exif(1), comment="kept")
SIDEWAYS = saved(PHOTO[:64, :96], subsampling="4:4:4", exif=exif(6), comment="kept")


def test_lossless_edits() -> None:
    pixels = opened(WHOLE_MCUS)
    cases: list[tuple[Any, Any]] = [
        ({"rotate": 90}, np.rot90(pixels, -1)), ({"rotate": -90}, np.rot90(pixels)), ({"rotate": 180}, pixels[::-1, ::-1]),
        ({"flip": "horizontal"}, pixels[:, ::-1]), ({"flip": "vertical"}, pixels[::-1]),
        ({"crop": (8, 16, 32, 24)}, pixels[16:40, 8:40]), ({"gray": True}, jfif.decode_yuv(WHOLE_MCUS).y)]
    for options, expected in cases:
        assert psnr(opened(jfif.transform(WHOLE_MCUS, **options)), expected) > 50
    upright = jfif.transform(SIDEWAYS, orient=True)
    assert (opened(upright).shape, jfif.read_header(upright).orientation) == ((96, 64, 3), 1)
    assert b"kept" in upright and b"kept" not in jfif.transform(SIDEWAYS, strip=True)
    smaller = jfif.transform(FILE, optimize=True)
    assert len(smaller) < len(FILE)
    assert_array_equal(opened(smaller), PIXELS)


def test_optimizing_and_progressive_files() -> None:
    plain = saved(PHOTO, quality=95)
    baseline, progressive = jfif.optimize(plain), jfif.optimize(plain, progressive=True)
    assert len(progressive) < len(baseline) < len(plain)
    assert jfif.optimize(progressive) == progressive
    assert_array_equal(opened(progressive), opened(plain))
    for file in (progressive, jfif.transform(FILE, progressive=True), jfif.encode(SMALL, progressive=True)):
        assert jfif.read_header(file).progressive
    with pytest.warns(jfif.NoteWarning, match="not made baseline"):
        assert jfif.optimize(progressive, progressive=False) == progressive
    with pytest.warns(jfif.DamageWarning):
        assert jfif.optimize(CUT_FILE) == CUT_FILE


def test_an_edit_that_would_lose_something() -> None:
    with pytest.raises(jfif.Error) as failure:
        jfif.transform(FILE, rotate=180)
    assert (failure.value.code, failure.value.id) == ("not-lossless", "needs-trim")
    with jfif.collect_warnings():
        assert opened(jfif.transform(FILE, rotate=180, trim=True)).shape == (64, 96, 3)
    with pytest.warns(jfif.DamageWarning):
        jfif.transform(CUT_FILE)


def test_a_crop_says_what_it_drops() -> None:
    thumbnail = jfif.Metadata(jfif_thumbnail=b"\x01\x01abc")
    file = jfif.encode(SMALL, metadata=thumbnail, attachments=[jfif.Attachment("picture", FILE)])
    edit: Any
    for edit in (jfif.transform, jfif.reencode):
        with jfif.collect_warnings() as found:
            assert jfif.read_contents(edit(file, crop=(0, 0, 16, 16))) == jfif.Contents()
        assert {(type(each), each.id) for each in found} == {
            (jfif.LossWarning, "attachment-lost"), (jfif.NoteWarning, "previews-dropped")}
        with pytest.raises(jfif.Error) as failure:
            edit(file, crop=(0, 0, 16, 16), strict=True)
        assert failure.value.code == "not-lossless"


def test_encoding_again() -> None:
    small = jfif.reencode(io.BytesIO(SIDEWAYS), orient=True, fit=(48, 48), quality=98, subsampling="444")
    assert psnr(opened(small), jfif.decode(SIDEWAYS, orient=True, fit=(48, 48))) > 40
    tags = Image.open(io.BytesIO(small)).getexif()
    assert (tags[0x0112], tags[0x010F]) == (1, "A camera")
    bare = jfif.reencode(SIDEWAYS, strip=True)
    assert jfif.read_header(bare).orientation == 6 and b"A camera" not in bare
    files = (jfif.reencode(GRAY_FILE), jfif.reencode(FILE, gray=True), jfif.reencode(CMYK_FILE),
             jfif.reencode(CMYK_FILE, tune="visual"), jfif.reencode(CMYK_FILE, convert_cmyk=True))
    assert [jfif.read_header(file).colour_space for file in files] == ["gray", "gray", "ycck", "ycbcr", "ycbcr"]
    with pytest.raises(TypeError, match="Did you mean 'quality'"):
        jfif.reencode(FILE, qality=3)  # type: ignore[call-arg]


@pytest.mark.skipif(not CORPUS.exists(), reason="there is no corpus")
def test_a_gain_map_follows_the_picture() -> None:
    path = CORPUS / "faults/attachments/apple-gainmap-new.jpg"
    before, = (each for each in jfif.read_contents(path).attachments if each.kind == "gain_map")
    with jfif.collect_warnings():
        after, = jfif.read_contents(jfif.reencode(path, orientation=6)).attachments
    assert after.kind == "gain_map" and psnr(opened(after.data), np.rot90(opened(before.data), -1)) > 35


def test_adapting_by_hand() -> None:
    change = jfif.geometry_of(jfif.read_header(SIDEWAYS, orient=True, fit=(48, 48)), orient=True, fit=(48, 48))
    assert (change.size, change.turn, change.resized) == ((96, 64), 6, (32, 48))
    contents = jfif.read_contents(SIDEWAYS)
    adapted = jfif.adapt(contents, dataclasses.replace(change, density=jfif.Density("per_inch", 72, 72)))
    summary = jfif.summarize(adapted.metadata)
    assert (summary.orientation, summary.density) == (1, ("per_inch", 72, 72))
    assert jfif.summarize_exif(contents.metadata.exif) == jfif.ExifSummary(6, False, b"")
    assert jfif.summarize_exif(b"junk") is None
    assert jfif.stripped(contents.metadata).comments == []


def test_inspecting() -> None:
    segments = list(jfif.segments(FILE))
    assert [jfif.marker_name(each.marker) for each in segments if each.kind == "marker"] == [
        "SOI", "APP0", "DQT", "DQT", "SOF0", "DHT", "DHT", "DHT", "DHT", "SOS", "EOI"]
    assert sum(each.size for each in segments) == len(FILE)
    assert segments[3].fields == [jfif.QuantizationTable(1, 8, jfif.standard_steps(90, chroma=True))]
    assert segments[4].fields == jfif.FrameHeader(8, 75, 101, [
        jfif.FrameComponent(1, 2, 2, 0), jfif.FrameComponent(2, 1, 1, 1), jfif.FrameComponent(3, 1, 1, 1)])
    assert jfif.coding_process(segments[4].marker) == "baseline"
    tables: Any = segments[5].fields
    assert jfif.is_standard(tables[0]) and not jfif.is_standard(dataclasses.replace(tables[0], symbols=bytes(12)))

    odd_unit: Any = list(jfif.segments(FILE[:13] + b"\x09" + FILE[14:]))[1].fields
    assert odd_unit.density.unit == 9

    bits = jfif.map_bits(WHOLE_MCUS)
    scan, = (each for each in jfif.segments(WHOLE_MCUS) if each.kind == "scan_data")
    assert bits.shape == (8, 12) and bits.sum() / 8 == pytest.approx(scan.size, rel=0.02)

    finding, = jfif.check(FILE[:-2])
    assert (finding.rule, finding.severity, finding.clause) == ("missing-eoi", "violation", "T.81 B.2.1")


def test_a_gain_map_that_android_would_not_apply_is_said() -> None:
    mark = jfif.ApplicationSegment(2, b"urn:iso:std:iso:ts:21496:-1\0" + bytes(61))
    file = FILE + jfif.encode(SMALL, metadata=jfif.Metadata(other_segments=[mark]))
    with pytest.warns(jfif.LossWarning) as caught:
        jfif.reencode(file, subsampling="411")
    assert [getattr(each.message, "id") for each in caught] == ["gain-map-unusable"]
    jfif.reencode(file, subsampling="422", strict=True)
