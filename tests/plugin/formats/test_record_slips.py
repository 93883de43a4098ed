"""Plain records whose headers and columns invite a misreading."""

from pathlib import Path

import numpy as np
import pytest

from wetmodes.formats.record_tables import table_channel

TIMES = 0.01 * np.arange(40)
SAMPLES = [f"{value:.5f}" for value in np.sin(7 * TIMES)]


def read(lines, step=None, wrapped=False):
    return table_channel(Path("a.txt"), lines, None, step, wrapped)


def test_a_leading_count_is_no_sample():
    assert read(["40", *SAMPLES], 0.01).values == pytest.approx(np.sin(7 * TIMES), abs=1e-5)


@pytest.mark.parametrize("header", ["dt=1.0D-02", "100 samples/sec"])
def test_the_header_gives_the_step(header):
    assert read([header, *SAMPLES]).step == pytest.approx(0.01)


@pytest.mark.parametrize("title", ["Sylmar, UP", "Station X, HNZ"])
def test_a_title_names_the_vertical(title):
    assert read([title, *SAMPLES], 0.01).component == title.split()[-1]


def test_components_that_are_read_as_one_series_bring_a_warning():
    lines = [f"{np.sin(7 * t):.5f} {np.cos(5 * t):.5f} {-np.cos(3 * t):.5f}" for t in TIMES]
    assert "mixes them" in read(lines, 0.01, wrapped=True).warnings[0]
