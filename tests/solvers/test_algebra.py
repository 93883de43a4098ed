import numpy as np
import pytest
from scipy import sparse

from wetmodes.meshing.errors import InputError
from wetmodes.solvers.algebra.choice import choose_engine
from wetmodes.solvers.algebra.eigen import lowest_modes, root_like
from wetmodes.solvers.algebra.matrix import Matrix
from wetmodes.solvers.errors import SolveError


def diagonal(values):
    values = np.asarray(values) * 1.0
    return Matrix.of_elements(len(values), np.arange(len(values))[:, None], values[:, None, None])


def chains(length, copies=1):
    """Unit springs between the points of free chains. With unit masses, ω² = 4 sin²(jπ / 2 length)."""
    first = np.arange(length * copies).reshape(copies, -1)[:, :-1].ravel()
    springs = np.tile([[1.0, -1], [-1, 1]], (len(first), 1, 1))
    return Matrix.of_elements(length * copies, np.column_stack([first, first + 1]), springs)


def chain_squares(length):
    return 4 * np.sin(np.arange(length) * np.pi / (2 * length)) ** 2


@pytest.fixture(params=["sparse", "dense"])
def stored(request):
    return lambda matrix: Matrix.of_dense(matrix.to_dense()) if request.param == "dense" else matrix


def test_an_unknown_engine_is_refused():
    with pytest.raises(InputError, match="auto, petsc or scipy"):
        choose_engine("mumps")


@pytest.mark.parametrize(("matrix_factor", "load_factor"), [(1, 1), (1, 1j), (1 + 2j, 1), (1 + 2j, 1j)])
def test_solve_adds_blocks_and_drops_held_freedoms(algebra, stored, matrix_factor, load_factor):
    random = np.random.default_rng(0)
    matrix = chains(30) + Matrix.of_block(30, np.array([4, -1, 9]), matrix_factor * random.random((3, 3)))
    matrix += Matrix.of_entries(30, np.array([2, 2, 7]), np.array([2, 5, 1]), np.array([1.0, 2, 3]))
    loads = load_factor * random.random((30, 2))
    assert matrix.to_sparse().toarray() == pytest.approx(matrix.to_dense())
    assert matrix @ algebra.solve(stored(matrix), loads) == pytest.approx(loads)


@pytest.mark.parametrize("loss", [0, 0.1j])
@pytest.mark.parametrize("symmetric", [False, True])
def test_factors_serve_any_loads_where_the_diagonal_has_zeros(algebra, stored, loss, symmetric):
    border = Matrix.of_coupling(32, np.arange(30), np.array([30, 31]), np.random.default_rng(0).random((30, 2)))
    matrix = (chains(30) - (0.7 + loss) * diagonal(np.ones(30))).transformed(sparse.eye_array(30, 32)) + border
    with algebra.factorised(stored(matrix), symmetric) as solve:
        for loads in (np.arange(32.0), np.eye(32, 5) * (1 + 2j), np.zeros((32, 0))):
            assert solve(loads) == pytest.approx(np.linalg.solve(matrix.to_dense(), loads))
        assert np.iscomplexobj(solve(np.ones(32))) == bool(loss)


def test_the_shares_of_any_number_of_ranks_add_up_to_the_matrix():
    random = np.random.default_rng(0)
    dofs, values, block = random.integers(-1, 9, (7, 3)), random.random((7, 3, 3)), random.random((4, 5)) * (1 + 2j)
    mapping, coupling = random.random((9, 6)), np.pad(block, ((0, 5), (4, 0)))
    lazy = Matrix.of_own_elements(9, dofs, lambda own: values[own]) - 2j * Matrix.of_elements(9, dofs, values)
    matrix = (lazy + Matrix.of_coupling(9, np.arange(4), np.arange(4, 9), block)).transformed(sparse.csr_array(mapping))
    whole = mapping.T @ ((1 - 2j) * Matrix.of_elements(9, dofs, values).to_dense() + coupling + coupling.T) @ mapping
    for count in (1, 2, 10):
        assert sum(matrix.share(rank, count).toarray() for rank in range(count)) == pytest.approx(whole)
    assert matrix.real.to_dense() + 1j * matrix.imag.to_dense() == pytest.approx(whole)


def test_a_singular_matrix_is_reported(algebra, stored):
    with pytest.raises(SolveError):
        algebra.solve(stored(diagonal(np.arange(10))), np.ones((10, 1)))


def test_negative_pivots_count_the_modes_below(algebra, stored):
    shifted = chains(50) - 0.7 * diagonal(np.ones(50))
    assert algebra.negative_pivots(stored(shifted)) == (chain_squares(50) < 0.7).sum()


@pytest.mark.parametrize(("length", "copies", "count"), [(200, 1, 6), (40, 5, 12), (10, 20, 3), (10, 20, 25)])
def test_every_member_of_a_repeated_or_zero_frequency_is_found(algebra, stored, length, copies, count):
    mass = diagonal(np.ones(length * copies))
    squares, shapes = lowest_modes(algebra, stored(chains(length, copies)), mass, count)
    assert squares == pytest.approx(np.repeat(chain_squares(length), copies)[:count], rel=1e-5, abs=1e-9)
    assert mass.projected(shapes) == pytest.approx(np.eye(count), abs=1e-6)


@pytest.mark.parametrize("size", [5, 100])
def test_one_frequency_for_all_motions(algebra, size):
    squares, shapes = lowest_modes(algebra, diagonal(np.full(size, 4)), diagonal(np.ones(size)), 3)
    assert squares == pytest.approx([4, 4, 4])
    assert shapes.T @ shapes == pytest.approx(np.eye(3), abs=1e-8)


@pytest.mark.parametrize(("masses", "spacing"), [(3, 2), (3, 60), (60, 3)])
def test_points_without_mass_add_no_modes(algebra, masses, spacing):
    size = (masses - 1) * spacing + 1
    squares, _ = lowest_modes(algebra, chains(size), diagonal(np.arange(size) % spacing == 0), 6)
    assert squares == pytest.approx(chain_squares(masses)[:6] / spacing, abs=1e-9)


@pytest.mark.parametrize("size", [1, 2, 3])
def test_a_tiny_system_gives_all_the_modes_it_has(algebra, size):
    assert lowest_modes(algebra, chains(size), diagonal(np.ones(size)), 8)[0] == pytest.approx(chain_squares(size))


def test_negative_stiffness_and_no_mass_are_refused(algebra):
    with pytest.raises(InputError, match="unstable"):
        lowest_modes(algebra, diagonal([5, -1, 3]), diagonal([1, 1, 1]), 2)
    with pytest.raises(InputError, match="no mass"):
        lowest_modes(algebra, diagonal([5, 1, 3]), Matrix(3), 2)


@pytest.mark.parametrize("size", [2, 80])
@pytest.mark.parametrize("loss", [0, 0.1j])
def test_the_shape_decides_between_close_roots(algebra, stored, size, loss):
    springs = np.array([1, 1.002, *range(2, size)]) * (1 - loss)
    stiffness, mass, shape = stored(diagonal(springs)), diagonal(np.ones(size)), np.eye(size)[0] + 0.1
    square, vector = root_like(algebra, [stiffness, -1 * mass], springs[1], shape, 2)
    assert square == pytest.approx(springs[0])
    assert abs(vector[0]) == pytest.approx(np.linalg.norm(vector))
    rates = -0.1 - 1j * np.sqrt(springs - 0.01)
    assert root_like(algebra, [stiffness, 0.2 * mass, mass], rates[1], shape, 2)[0] == pytest.approx(rates[0])
