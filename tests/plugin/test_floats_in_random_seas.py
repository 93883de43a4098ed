"""The one spectral integral, on plates and floating bodies."""

import numpy as np
import pytest

import wetmodes as wm

SEA = wm.Sea(depth=30)
FLOATS = {
    "plate": wm.Plate(length=60, width=30, thickness=1.5, young=1e10, density=400),
    "body": wm.Rigid(bodies=[wm.Body(shape="cylinder", radius=8, draft=3, floating=True)]),
}


@pytest.mark.parametrize("name", FLOATS)
def test_the_variance_is_the_integral_of_the_response_to_regular_waves(name, tmp_path):
    """For a triangular spectrum, against Simpson's rule on the squared response."""
    (tmp_path / "sea.csv").write_text("omega (rad/s),S (m2 s/rad)\n0.5,0\n0.7,2\n0.9,0\n")
    model, where = wm.Model(FLOATS[name], SEA), {"points": [[25, 10]]} if name == "plate" else {}
    omegas = np.linspace(0.5, 0.9, 17)
    waves = model.waves(omegas=omegas, headings=[30], **where)
    response = waves.deflection[:, 0] if name == "plate" else waves.motion[:, 0, 2]
    weights = np.r_[1, np.tile([4, 2], 8)[:-1], 1] * (omegas[1] - omegas[0]) / 3
    variance = weights @ (abs(response) ** 2 * np.interp(omegas, [0.5, 0.7, 0.9], [0, 2, 0]))
    found = model.random(spectrum={"file": tmp_path / "sea.csv"}, heading=30, **where)
    assert found.std[0][2] == pytest.approx(np.sqrt(variance), rel=0.01)


@pytest.mark.filterwarnings("error::wetmodes.ResultWarning")
def test_free_ends_and_hinges_have_no_moment_for_the_integral_to_chase():
    beam = wm.Beam(length=60, width=20, thickness=1, young=2e9, density=300, joints=[wm.Joint(at=25)])
    found = wm.Model(beam, SEA).random(spectrum=wm.Jonswap(hs=4, tp=10), points=[0, 25, 60])
    assert found.bending_moment["std"] == pytest.approx([0, 0, 0], abs=0)
