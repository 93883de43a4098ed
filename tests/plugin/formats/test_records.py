"""Earthquake records and sea spectra, as people have them."""

import re
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from pytest import approx

import wetmodes as wm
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


def fields(values, form="{:10.3f}", across=4):
    rows = (values[i : i + across] for i in range(0, len(values), across))
    return "".join("".join(map(form.format, row)) + "\n" for row in rows)


def csmip(name="90 Deg", values=GALS, unit="in cm/sec2. (4f10.3)", form="{:10.3f}"):
    text = f"Corrected accelerogram   1-A   Chan  1: {name}   from\nPeak acceleration = 0.03 g\n" + fields(GALS)
    text += f"    6 points of accel data equally spaced at  .020 sec, {unit}\n" + fields(values, form)
    text += "    6 points of veloc data equally spaced at  .020 sec, in cm/sec. (4f10.3)\n" + fields(GALS / 7)
    return text + "/&  ----------  End of data for channel  1  ----------\n"


def cosmos(kind="acceleration", unit="cm/sec2(04)", azimuth=90, values=GALS):
    """Resampled, so that the recorder's interval is not that of the series."""
    integers, reals = np.full(100, -999), np.full(100, -999.0)
    integers[53], reals[[33, 41, 61]] = azimuth, [0.005, 426212, 20]
    return (
        f"Corrected {kind}    (Format v01.20 with  2 text lines)\nSta Chan   1:Other  (Rcrdr Chan  1)\n"
        f" 100 Integer-header values follow on  10 lines, Format= (10I8)\n{fields(integers, '{:8}', 10)}"
        f" 100 Real-header values follow on  17 lines, Format= (6F13.6)\n{fields(reals, '{:13.6f}', 6)}"
        '   1 Comment line(s) follow, each starting with a "|":\n| 1 2 3\n'
        f"       6 {kind} pts, approx    0 secs, units={unit},Format=(4F10.3)\n{fields(values)}"
        f"End-of-data for Chan  1 {kind}\n"
    )


def smc(kind="2 CORRECTED ACCELEROGRAM", inclination=90, rate=50):
    integers, reals = np.full(48, -32768), np.full(50, 1.7e38)
    integers[[12, 15, 16]], reals[1] = [inclination, 2, 6], rate
    numbers = fields(integers, "{:10}", 8) + fields(reals, "{:15.7E}", 5)
    return f"{kind}\n" + 10 * "*\n" + numbers + "|\n| 1989 12\n" + fields(GALS, "{:10.3E}", 8)


ESM = (
    "EVENT_NAME: A, B\nSAMPLING_INTERVAL_S: 0.020000\nNDATA: 6\nSTREAM: HNE\nUNITS: cm/s^2\nFULL_SCALE_G: 2\n"
    "DATA_TYPE: ACCELERATION\nUSER5: \n" + fields(GALS, "{:.6f}", 1)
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
    "peer, closed": peer("NPTS= 6, DT= .02") + "*** End of 1 record ***\n",
    "table, closed": table() + "END\n",
    "csmip": csmip() + csmip("Up", 2 * GALS),
    "old csmip": csmip(unit=" (UNITS: CM/SEC/SEC)").upper(),
    "csmip, full fields": csmip(unit="in cm/sec2. (4f9.6)", form="{:9.6f}").replace("250000", "25000"),
    "csmip, volume 1": "Uncorrected Accelerogram Data\n 6 Accelerogram points at 50 pts/sec in units of g .  "
    "Format: (4f9.6)\n" + fields(GALS / 980.665, "{:9.6f}") + "/&\n",
    "cosmos": cosmos("velocity", "cm/sec(05)", values=GALS / 7) + cosmos(),
    "smc": smc(),
    "esm": ESM,
    "wrapped": "Units: gal\ndt = 20 ms throughout\n" + fields(GALS, "{:11.4E}", 5),
    "pairs": "Units: gal\n" + fields(np.column_stack([0.02 * np.arange(6), GALS]).ravel()),
    "stated rate": "Sampling rate (Hz): 50\nacc (gal)\n" + fields(GALS, across=1),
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
    assert not record.warnings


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
        (csmip(), {"channel": 2}, "one channel"),
        (csmip() + csmip("Up"), {"channel": 3}, "2 channels.*2 is 'Chan 1: Up'"),
        (csmip() + csmip("Up"), {"column": 2}, "Give channel"),
        (csmip().replace("6 points of accel", "points") + csmip(), {}, "points of channel 1"),
        (csmip(values=GALS[:5]), {}, "5 samples, but its header says 6"),
        (peer("NPTS= 7, DT= .02") + "END\n", {}, "6 samples, but its header says 7"),
        (peer("NPTS= 6, DT= .02") + "END\n1.0 2.0\n", {}, "line 7"),
        (cosmos("raw accel.", "counts (50)"), {"unit": "g"}, "no unit of acceleration"),
        (cosmos("velocity", "cm/sec(05)"), {}, "holds velocity"),
        (smc("3 VELOCITY"), {}, "holds velocity"),
        (smc(rate=1.7e38), {}, "uneven"),
        (ESM.replace("ACCELERATION", "ACCELERATION RESPONSE SPECTRUM"), {}, "holds acceleration response"),
        (ESM.replace("cm/s^2", "cm/s"), {"unit": "gal"}, "no unit of acceleration"),
        (table(), {"wrapped": True, "column": 2}, "only one"),
        ("1.0 " * 5000, {}, "line of more than"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "",
)
def test_a_doubtful_record_is_refused(saved, text, keys, message):
    with pytest.raises(InputError, match=message):
        read_record(saved(text), **keys)


SHAKING = np.round(np.sin(0.2 * np.arange(240)) * np.exp(-np.arange(240) / 200), 5)
IN_SI = {"unit": "m/s2", "step": 0.01}


@pytest.mark.parametrize("form", ["{:10.5f}", "{:8.5f}", "{:.5f},", "{:.5f};"])
@pytest.mark.parametrize("across", [2, 5, 8])
def test_no_sample_of_a_wrapped_series_is_dropped(saved, form, across):
    assert read_record(saved(fields(SHAKING[:-1], form, across)), **IN_SI).acceleration == approx(SHAKING[:-1])
    with pytest.raises(InputError, match="wrapped = true"):
        read_record(saved(fields(SHAKING[:-1], form, across)), column=2, **IN_SI)

    full = saved(fields(SHAKING, form, across))
    with pytest.raises(InputError, match=f"Give column.* {240 // across} samples.*wrapped = true.* 240"):
        read_record(full, **IN_SI)
    assert read_record(full, wrapped=True, **IN_SI).acceleration == approx(SHAKING)
    assert "wrapped = true" in read_record(full, column=2, **IN_SI).warnings[0]


def test_wrapped_lines_may_begin_with_their_time(saved):
    path = saved(fields(np.column_stack([0.04 * np.arange(60), SHAKING.reshape(60, 4)]).ravel(), "{:10.5f}", 5))
    record = read_record(path, "m/s2", wrapped=True)
    assert record.step == approx(0.01) and record.acceleration == approx(SHAKING)
    assert "wrapped = true" in read_record(path, "m/s2", column=2).warnings[0]


def test_components_side_by_side_are_not_taken_for_one_series(saved):
    values = np.column_stack([SHAKING, SHAKING[::-1], -SHAKING]).ravel()
    record = read_record(saved(fields(values, "{:10.5f}", 3)), column=1, **IN_SI)
    assert record.acceleration == approx(SHAKING) and not record.warnings
    with pytest.raises(InputError, match="two ways"):
        read_record(saved(fields(values[:-1], "{:10.5f}", 3)), **IN_SI)


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        (csmip() + csmip("Up"), {"channel": 2}),
        (cosmos() + cosmos(azimuth=400), {"channel": 2}),
        (smc(inclination=0), {}),
        (ESM.replace("HNE", "HNZ"), {}),
        (KNET.replace("  4\n", "  6\n"), {}),
        (KNET.replace("  4\n", "  U-D\n"), {}),
        (RECORDS["peer"].replace("1990", "1990, Station 3, UP (CDMG)"), {}),
        (table("t,UD (gal)\n"), {}),
        (table("Component: vertical\nt,a (gal)\n"), {}),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "",
)
def test_a_vertical_component_is_warned_of(saved, text, keys):
    (warning,) = read_record(saved(text), **keys).warnings
    assert "is vertical" in warning


def test_channel_chooses_among_the_accelerations(saved):
    for text in (csmip() + csmip("0 Deg", 2 * GALS), cosmos() + cosmos("velocity") + cosmos(values=2 * GALS)):
        assert read_record(saved(text), channel=2).acceleration == approx(GALS / 50)


@pytest.mark.parametrize("form", ["peer", "k-net", "csmip", "cosmos", "smc", "esm", "wrapped", "stated rate"])
def test_a_step_that_contradicts_the_header_is_warned_of(saved, form):
    assert not read_record(saved(RECORDS[form]), step=0.02).warnings
    record = read_record(saved(RECORDS[form]), step=0.01)
    assert record.step == 0.01 and "interval of 0.02 s" in record.warnings[0]


def test_a_run_shows_what_it_read_and_warns(saved):
    pile = wm.Frame(
        young=2e11,
        density=7850,
        nodes=[[0, -20], [0, 10]],
        fixed=[1],
        members=[{"between": [[1, 2]], "diameter": 2, "wall": 0.04}],
    )
    ground = {"file": saved(RECORDS["csmip"]), "channel": 2}
    with pytest.warns(UserWarning) as caught:
        run = wm.Model(pile, wm.Sea(depth=20)).simulate(duration=1, step=0.005, ground=ground)
    assert any("is vertical" in str(warning.message) for warning in caught)
    assert re.search(r"Up \(channel 2 of 2\) +6 +0.02000 +0.1000 +0.6050", repr(run))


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
