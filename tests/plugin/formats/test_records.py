"""Earthquake records and sea spectra, as people have them."""

from contextlib import suppress

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from pytest import approx

from wetmodes.formats.records import read_record
from wetmodes.formats.spectra import read_spectrum
from wetmodes.meshing.errors import InputError

GALS = np.array([0, 12.5, -30.25, 8, 9.75, 0])


def table(header="time (s),acc (gal)\n", between=",", mark=".", values=GALS, step=0.02, form="{}"):
    rows = [[form.format(f"{v:g}".replace(".", mark)) for v in (step * i, a)] for i, a in enumerate(values)]
    return header + "".join(between.join(row) + "\n" for row in rows)


def peer(count_line, kind="ACCELERATION TIME SERIES IN UNITS OF G"):
    words = [f"{value:14.7E}" for value in GALS / 980.665]
    return f"PEER\nA quake, 1/2/1990\n{kind}\n{count_line}\n{''.join(words[:5])}\n{words[5]}\n"


KNET = (
    "Origin Time       2020/01/01 00:00:00\nSampling Freq(Hz) 50Hz\nDuration Time(s)  0.12\nDir.              4\n"
    "Scale Factor      2000(gal)/8000\nMemo.\n" + " ".join(f"{4 * value + 700:.0f}" for value in GALS) + "\n"
)
RECORDS = {
    "csv": table(),
    "german": table("Messung 3\n\nZeit [s];Beschleunigung [cm/s²]\n", ";", ",") + ";\n;\n",
    "japanese": table("時間（ｓ）,加速度（ｇａｌ）\n"),
    "tabs": table("t\ta\ns\tcm/sec/sec\n", "\t", ","),
    "blanks": table("# PGA 0.03 g\n# time (s)   acc (cm/s^2)\n", "   "),
    "blanks and commas": table("t a(Gal)\n", " ", ","),
    "quoted": table('"t","a (gal)"\n', ",", ",", form='"{}"'),
    "unit in the title": table("Units: mm/s2\nt,a\n", values=10 * GALS),
    "milliseconds": table("time (ms),acc (m s-2)\n", values=GALS / 100, step=20),
    "empty rows": table().replace("\n", "\n,\n"),
    "remarks": table().replace("\n", ",checked, by A.B.\n"),
    "time last": "a (gal);t (s)\n" + "".join(f"{value};{0.02 * i}\n" for i, value in enumerate(GALS)),
    "peer": peer("NPTS=      6, DT=   .0200 SEC,"),
    "old peer": peer("6    0.0200    NPTS, DT"),
    "k-net": KNET,
}
SPECTRUM = "f (Hz);S (m²/Hz)\n0,05;0\n0,1;6,5\n0,2;1\n"


@pytest.fixture
def saved(tmp_path):
    def save(text, encoding="utf-8"):
        (tmp_path / "地震 1.TXT").write_bytes(text if isinstance(text, bytes) else text.encode(encoding))
        return tmp_path / "地震 1.TXT"

    return save


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
@pytest.mark.parametrize("form", RECORDS)
def test_every_form_gives_the_same_record(saved, form, encoding):
    record = read_record(saved(RECORDS[form].replace("\n", "\r\n"), encoding))
    assert record.step == approx(0.02) and record.acceleration == approx(GALS / 100, abs=1e-4)


def test_keys_supply_what_the_file_lacks(saved):
    one_column = "".join(f"{value:.2f}\n" for value in GALS).replace(".", ",")
    assert read_record(saved(one_column), "Gal", step=0.02).acceleration == approx(GALS / 100)
    assert read_record(saved(table("No.,a (gal)\n", step=1)), step=0.02).step == 0.02
    three = "t,NS (g),EW (gal)\n" + "".join(f"{0.02 * i},0.5,{value}\n" for i, value in enumerate(GALS))
    assert read_record(saved(three), column=3).acceleration == approx(GALS / 100)


@pytest.mark.parametrize(
    ("text", "keys", "message"),
    [
        (table(""), {}, "Give unit"),
        (table("PGA 0.03 g\nt,a_g\n"), {}, "Give unit"),
        (table(), {"unit": "g"}, "says that it is in gal"),
        (table(""), {"unit": "m/s"}, "not known"),
        (table("t,v (cm/s)\n"), {"unit": "gal"}, "not an acceleration"),
        (table("t,a (0.1 gal)\n"), {}, "plain unit"),
        (table("t,a (gal) x10^-3\n"), {}, "plain unit"),
        (table().replace("0.04,-30.25\n", ""), {}, "line 4: the time goes from 0.02 to 0.06"),
        (table().replace("-30.25", ""), {}, "line 4: a value is missing"),
        (table().replace("-30.25", "NaN"), {}, "line 4: 'NaN'"),
        (table().replace("0,0\n", "0,?\n", 1), {}, "line 2"),
        (table().replace("0,0\n", "#VALUE!,0\n", 1), {}, "line 2"),
        (table(), {"step": 0.01, "column": 2}, "every 0.02 s"),
        (table(step=1), {}, "not in seconds"),
        (table("", ",", ","), {"unit": "gal"}, "may part columns or mark decimals"),
        (table("t;a (gal)\n", ";", ",").replace("12,5", "1.012,5"), {}, "thousands"),
        ("1.0\n2.0\n\n3.0\n", {"unit": "g", "step": 0.01}, "line 4.*gap"),
        ("1.0\n2.0\n3.0\n", {"unit": "g"}, "Give step"),
        ("0 1 2\n0.1 2 3\n", {"unit": "g"}, "Give column"),
        (peer("NPTS= 7, DT= .02"), {}, "6 samples, but its header says 7"),
        (peer("NPTS= 6, DT= .02", "VELOCITY TIME SERIES IN UNITS OF CM/S"), {"unit": "gal"}, "holds velocity"),
        (KNET.replace("0.12", "1"), {}, "6 samples, but its header says 50"),
        ("1.0 " * 5000, {}, "line of more than"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "",
)
def test_a_doubtful_record_is_refused(saved, text, keys, message):
    with pytest.raises(InputError, match=message):
        read_record(saved(text), **keys)


@pytest.mark.parametrize(
    ("text", "unit"),
    [
        (SPECTRUM, None),
        ("0.2 1\n0.1 6.5\n0.05 0\n", "hz"),
        ("Frequency [Hz],Density [cm^2 s]\n0.05,0\n0.1,65000\n0.2,10000\n", None),
        ("omega (rad/s)\tS (m2 s/rad)\n0.314159\t0\n0.628319\t1.034507\n1.256637\t0.159155\n", None),
        ("f (Hz),S (m2/(rad/s))\n0.05,0\n0.1,1.034507\n0.2,0.159155\n", None),
    ],
)
def test_every_form_gives_the_same_spectrum(saved, text, unit):
    omegas, densities, warnings = read_spectrum(saved(text), unit)
    assert omegas / (2 * np.pi) == approx([0.05, 0.1, 0.2], rel=1e-5) and not warnings
    assert densities * 2 * np.pi == approx([0, 6.5, 1], rel=1e-5)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (SPECTRUM.replace("f (Hz)", "Period (s)"), "must be the frequency"),
        (SPECTRUM.replace("f (Hz);S (m²/Hz)", "f;S"), "Hz or rad/s"),
        (SPECTRUM.replace("6,5", "-6,5"), "line 3.*negative"),
        (SPECTRUM.replace("0,2;", "0,1;"), "line 4.*rise"),
    ],
)
def test_a_doubtful_spectrum_is_refused(saved, text, message):
    with pytest.raises(InputError, match=message):
        read_spectrum(saved(text))


PIECES = st.sampled_from([b"", b"\n", b",", b";", b'"', b"-", b"e999", b"0", b".", b"\t", b"nan"]) | st.binary(
    max_size=4
)


@settings(
    max_examples=600, derandomize=True, deadline=None, suppress_health_check=[HealthCheck.function_scoped_fixture]
)
@given(
    st.sampled_from([*RECORDS.values(), SPECTRUM]),
    st.lists(st.tuples(st.floats(0, 1), st.integers(0, 30), PIECES), min_size=1, max_size=4),
)
def test_a_damaged_file_gives_a_result_or_our_own_error(saved, text, wounds):
    data = text.encode()
    for share, length, piece in wounds:
        at = int(share * len(data))
        data = data[:at] + piece + data[at + length :]
    with suppress(InputError):
        record = read_record(saved(data))
        assert record.step > 0 and np.isfinite(record.acceleration).all()
    with suppress(InputError):
        assert np.isfinite(read_spectrum(saved(data))[:2]).all()
