import numpy as np
import pytest

from wetmodes.solvers.analyses.contour import roots_in_unit_circle


def test_roots_are_counted_with_their_multiplicity_and_poles_do_not_count():
    mixing = np.random.default_rng(0).normal(size=(3, 3))

    def matrix(z):
        beside_a_pole = (z - 0.3) * (z + 0.5j) / (z - 0.301)
        return mixing @ np.diag([beside_a_pole, (z - 0.3) * (z - 1.1), np.sin(4 * z)]) @ mixing.T

    roots, vectors = roots_in_unit_circle(matrix)
    expected = [-np.pi / 4, -0.5j, 0, 0.3, 0.3, np.pi / 4]
    assert sorted(roots, key=lambda z: z.real + 0.1 * z.imag) == pytest.approx(expected, abs=1e-4)
    for root, vector in zip(roots, vectors.T, strict=True):
        assert np.linalg.norm(matrix(root) @ vector) < 0.05 * np.linalg.norm(matrix(root + 0.2) @ vector)


def test_a_function_with_no_root_inside_has_none():
    assert not len(roots_in_unit_circle(lambda z: np.array([[np.exp(z) * (z - 1.2)]]))[0])
