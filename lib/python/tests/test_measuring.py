import numpy as np
import pytest
from pictures import PHOTO, SMALL, opened, saved

import jfif


def test_any_layout_gives_the_same_score() -> None:
    copy = opened(saved(SMALL, quality=60))
    score = jfif.ssimulacra2(SMALL, copy)
    assert score is not None and 30 < score < 95 and jfif.ssimulacra2(SMALL, SMALL) == 100
    assert jfif.ssimulacra2(SMALL[..., ::-1], copy[..., ::-1], format="bgr", threads=0) == score
    gray = copy[..., 1]
    assert jfif.ssimulacra2(SMALL, gray, format="rgb") == jfif.ssimulacra2(SMALL, np.dstack([gray] * 3))


def test_what_cannot_be_scored() -> None:
    assert jfif.ssimulacra2(SMALL[:7], SMALL[:7]) is None
    with pytest.raises(jfif.Error, match="101x75.*101x74"):
        jfif.ssimulacra2(SMALL, SMALL[1:])


def test_a_score_as_the_target() -> None:
    file = jfif.encode(SMALL, target_ssimulacra2=75)
    assert 75 <= (jfif.ssimulacra2(SMALL, opened(file)) or 0) < 76
    assert jfif.encode_many([SMALL], target_ssimulacra2=75) == [file]
    assert jfif.read_header(jfif.reencode(saved(SMALL, "CMYK"), target_ssimulacra2=75)).colour_space == "ycbcr"


def test_optimizing_with_loss_says_so() -> None:
    fine = saved(PHOTO[:120, :160], quality=98)
    with pytest.warns(jfif.NoteWarning, match=r"score of 70\."):
        assert len(jfif.optimize(fine, target_ssimulacra2=70)) < len(fine) / 2


def test_the_difference() -> None:
    changed = np.zeros((20, 30, 3), np.uint8)
    changed[0, 0, 1] = 51
    found = jfif.measure_difference(np.zeros_like(changed), changed)
    assert found.psnr == pytest.approx(10 * np.log10(25 * 1800)) and found.largest_error == 51
    assert found.channel_psnr == [np.inf, pytest.approx(10 * np.log10(25 * 600)), np.inf]
    with pytest.raises(jfif.Error, match="differ in size"):
        jfif.measure_difference(changed, changed[1:])
