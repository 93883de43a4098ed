"""Which motions of a model are independent, and which rigid motions its supports leave it."""

import numpy as np
from scipy import sparse

from wetmodes.meshing.connectivity import components
from wetmodes.meshing.errors import InputError
from wetmodes.meshing.mesh import Array
from wetmodes.solvers.algebra.matrix import stacked
from wetmodes.solvers.structures.shells.elimination import eliminate
from wetmodes.solvers.structures.shells.model import ShellModel
from wetmodes.solvers.wetted import transfer

_KEY = "structure.file"
_NULL = 1e-12  # of a node's stiffness or mass, below which a direction has none
_SLACK = 1e-7  # of a rigid motion, below which it strains nothing


class Freedom:
    """All motions are u = mapping @ q, and the independent ones are q = u[kept].

    The columns of `rigid` are the q of the free rigid motions. Those of `rigid_amounts` are their parts of surge,
    sway, heave, roll, pitch and yaw about the origin.
    """

    def __init__(self, model: ShellModel, stiffness: sparse.csr_array, mass: sparse.csr_array) -> None:
        active = (stiffness.diagonal() + mass.diagonal()).reshape(-1, 6).any(axis=1)
        if not active.any():
            raise InputError("the model has no stiffness and no mass. Give it elements", _KEY)
        # Turns about the middle that move the ends by about 1 m compare with translations, wherever the model lies.
        centre, size = model.points[active].mean(axis=0), np.ptp(model.points[active], axis=0).max() or 1.0
        unit = np.repeat([1, 1 / size], 3)
        scale, motions = np.tile(unit, len(active)), (transfer(model.points - centre) * unit).reshape(-1, 6)

        tied, kept = eliminate(*_tie_rows(model), model.held, scale)
        limp, owners = _limp(stiffness, tied, kept)
        rest, left = eliminate(limp, np.zeros(len(owners), int), np.empty(0, int), scale[kept])
        self.mapping, self.kept = sparse.csr_array(tied @ rest), kept[left]
        self.warnings = _check_limp(model, stiffness, mass, sparse.csr_array(limp @ tied.T), owners)

        # What has no stiffness may stay behind in a rigid motion, at no cost in strain.
        rigid = (motions[kept] - limp.T @ (limp @ motions[kept]))[left]
        strains, strained = _strains(model, stiffness, motions, tied @ motions[kept], scale)
        moved = (self.mapping @ rigid / scale[:, None]).reshape(-1, 6, 6)
        free = _free_motions(model, active, strains, strained, moved)

        about_origin, pivots = transfer(-centre) * unit, _pivots(free)
        free = free @ np.linalg.inv((about_origin @ free)[pivots])
        self.rigid, self.rigid_amounts = rigid @ free, about_origin @ free
        self.rigid_amounts[abs(self.rigid_amounts) < _NULL] = 0
        self.rigid_amounts[pivots] = np.eye(len(pivots))


def _tie_rows(model: ShellModel) -> tuple[sparse.csr_array, Array]:
    """The rows of all ties, and for each the first motion of its first node."""
    counts, none = [len(tie.terms) for tie in model.ties], np.empty(0, int)
    nodes = np.concatenate([none, *(tie.nodes for tie in model.ties for _ in range(len(tie.terms)))])
    terms = np.concatenate([np.empty(0), *(tie.terms.ravel() for tie in model.ties)]).reshape(-1, 6)
    widths = np.repeat(np.array([len(tie.nodes) for tie in model.ties], int), counts)
    term, component = np.nonzero(terms)
    places = np.repeat(np.arange(len(widths)), widths)[term], 6 * nodes[term] + component
    rows = sparse.csr_array((terms[term, component], places), shape=(len(widths), 6 * len(model.points)))
    return rows, 6 * nodes[np.cumsum(widths) - widths]


def _limp(stiffness: sparse.csr_array, tied: sparse.csr_array, kept: Array) -> tuple[sparse.csr_array, Array]:
    """Orthonormal rows: each node's translations and rotations that have no stiffness. And a motion of each."""
    reduced, diagonal = sparse.coo_array(tied.T @ stiffness @ tied), abs(stiffness.diagonal())
    diagonal[kept] = tied.power(2).T @ diagonal  # before the terms cancel, as they do within a rigid part
    usual = diagonal.reshape(-1, 3).sum(axis=1)
    rows, columns = kept[reduced.row], kept[reduced.col]
    near = rows // 3 == columns // 3
    blocks = np.tile(np.eye(3), (len(usual), 1, 1))
    blocks[kept // 3, kept % 3, kept % 3] = 0
    rows, columns = rows[near], columns[near]
    blocks[rows // 3, rows % 3, columns % 3] = reduced.data[near] / np.where(usual, usual, 1)[rows // 3]
    values, vectors = np.linalg.eigh(blocks)
    block, which = np.nonzero(abs(values) < _NULL)
    directions = stacked(vectors[block, :, which][:, None], 3 * block[:, None] + np.arange(3), len(diagonal))
    return directions[:, kept], 3 * block


def _check_limp(
    model: ShellModel, stiffness: sparse.csr_array, mass: sparse.csr_array, limp: sparse.csr_array, owners: Array
) -> list[str]:
    """Refuses the motions without stiffness, the rows of `limp`, that cannot be held without changing the model."""

    def weighs(matrix: sparse.sparray) -> Array:
        usual = np.repeat(matrix.diagonal().reshape(-1, 3).sum(axis=1), 3)
        return (limp @ matrix).multiply(limp).sum(axis=1) > _NULL * (limp.power(2) @ usual)

    size, masses, turns = mass.shape[0], model.masses, owners % 6 == 3
    along = sparse.diags_array(1.0 * (np.arange(size) % 6 < 3))
    arms = np.sqrt(abs(masses.mass))[:, None, None] * transfer(masses.offsets)[:, :3]
    swung = stacked(arms, 6 * masses.nodes[:, None] + np.arange(6), size)
    heavy, travels = weighs(mass), weighs(along @ mass @ along + swung.T @ swung)
    on_shell = weighs(sparse.diags_array(1.0 * np.isin(np.arange(size) // 6, model.shells.nodes)))
    attached = (abs(limp) @ np.repeat(stiffness.diagonal().reshape(-1, 3).sum(axis=1), 3)) > 0
    if (loose := heavy & np.where(turns, travels, on_shell | ~attached)).any():
        first = owners[loose][0]
        raise InputError(
            f"{model.place(first // 6)}, can {'turn' if first % 6 else 'move'} with mass but no stiffness, as a "
            f"mechanism or a loose part (nodes like it: {len(set(owners[loose] // 6))}). Join it or hold it",
            _KEY,
        )
    return [
        f"{what} are held. Nodes with such: {len(set(nodes))}, the first being {model.place(nodes[0])}"
        for what, nodes in (
            ("Rotations with inertia but no stiffness", owners[heavy & turns] // 6),
            ("Translations with mass but no stiffness, square to a rod or spring,", owners[heavy & ~turns] // 6),
        )
        if len(nodes)
    ]


def _strains(
    model: ShellModel, stiffness: sparse.csr_array, motions: Array, allowed: Array, scale: Array
) -> tuple[Array, Array]:
    """Rows of the forces that resist the six rigid motions, each against its own stiffness, and the node of each.

    Springs are taken one by one, since a soft one is lost in the round-off of the whole.
    """
    ends, every = model.springs.nodes, np.arange(len(scale)) // 6
    columns = np.where(ends[:, :, None] < 0, -1, 6 * ends[:, :, None] + np.arange(6)).reshape(-1, 12)
    parts = [
        (stiffness, motions - allowed, every),
        (stacked(model.springs.stiffness, columns, len(scale)), allowed, np.repeat(ends[:, 0], 12)),
        *([(model.given[0], allowed, every)] if model.given else []),
    ]
    rows, nodes = [], []
    for matrix, moved, owners in parts:
        usual = abs(matrix) @ scale
        usual += 1e-6 * np.repeat(usual.reshape(-1, 3).sum(axis=1), 3)  # a row may be round-off alone
        forces = matrix @ moved / np.where(usual, usual, 1)[:, None]
        felt = abs(forces).max(axis=1) > _SLACK
        rows.append(forces[felt])
        nodes.append(owners[felt])
    return np.concatenate(rows), np.concatenate(nodes)


def _free_motions(model: ShellModel, active: Array, strains: Array, strained: Array, moved: Array) -> Array:
    """(6, r), orthonormal: the rigid motions that strain nothing and move something. Only one piece may have any."""
    labels = _pieces(model)
    pieces, sizes = np.unique(labels[active], return_counts=True)
    for piece in pieces[np.argsort(sizes, kind="stable")]:
        nodes = np.flatnonzero(active & (labels == piece))
        free = _spaces(strains[labels[strained] == piece])[1]
        free = free @ _spaces(moved[nodes].reshape(-1, 6) @ free)[0]
        if free.size and len(pieces) > 1:
            raise InputError(
                f"the model falls into {len(pieces)} pieces that are not joined. The smallest that is not supported "
                f"has {len(nodes)} nodes, is {np.ptp(model.points[nodes], axis=0).max():.4g} m across and holds "
                f"{model.place(nodes[0])}. Merge coincident nodes, or use BooleanFragments in a drawing",
                _KEY,
            )
    return free


def _pieces(model: ShellModel) -> Array:
    shells, springs = model.shells.nodes, model.springs.nodes
    pairs = [shells[:, :2], shells[:, 1:3], shells[:, 2:], model.beams.nodes, springs[springs[:, 1] >= 0]]
    if model.ties:
        firsts = np.repeat([tie.nodes[0] for tie in model.ties], [len(tie.nodes) for tie in model.ties])
        pairs.append(np.column_stack([firsts, np.concatenate([tie.nodes for tie in model.ties])]))
    pairs += [np.column_stack(matrix.nonzero()) // 6 for matrix in model.given or ()]
    return components(len(model.points), *np.concatenate(pairs).T)


def _spaces(rows: Array) -> tuple[Array, Array]:
    """Orthonormal columns that span the rows, and those that span what is square to them."""
    width = rows.shape[1]
    _, values, vectors = np.linalg.svd(np.vstack([rows, np.zeros((width, width))]), full_matrices=False)
    return vectors[values > _SLACK].T, vectors[values <= _SLACK].T


def _pivots(free: Array) -> list[int]:
    """The motions of the six by which to name the free ones. Rotations lead, so that a hinge turns by one radian."""
    chosen: list[int] = []
    for motion in (3, 4, 5, 0, 1, 2):
        if len(chosen) < free.shape[1] and np.linalg.matrix_rank(free[[*chosen, motion]], 1e-4) > len(chosen):
            chosen.append(motion)
    return sorted(chosen)
