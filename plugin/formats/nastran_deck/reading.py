"""From a deck to a model."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from wetmodes.formats.deck_units import in_si, unit_warnings
from wetmodes.formats.nastran_deck.beams import read_beams
from wetmodes.formats.nastran_deck.constraints import read_links, read_supports
from wetmodes.formats.nastran_deck.coverage import check_coverage, warn_of_materials
from wetmodes.formats.nastran_deck.deck import Deck
from wetmodes.formats.nastran_deck.grids import Grids
from wetmodes.formats.nastran_deck.lumped import read_masses, read_springs
from wetmodes.formats.nastran_deck.matrices import read_given
from wetmodes.formats.nastran_deck.shells import read_shells, read_surface
from wetmodes.meshing.errors import InputError
from wetmodes.solvers.structures.shells.model import ShellModel, Tie


def read_nastran(path: Path, units: str, matrices: tuple[str, str] | None = None) -> tuple[ShellModel, list[str]]:
    """The model in SI, and warnings.

    `matrices` names a DMIG stiffness and mass that are the whole structure. The shells are then only its surface.
    """
    deck = Deck(path)
    try:
        with np.errstate(over="raise"):
            model = in_si(_without_loose_nodes(_model(deck, matrices)), units)
            return model, deck.warnings + unit_warnings(model, units)
    except (FloatingPointError, OverflowError, np.linalg.LinAlgError):
        raise InputError(f"{path} has a number too large to work with. Check the exponents on its cards") from None


def _model(deck: Deck, matrices: tuple[str, str] | None) -> ShellModel:
    path = deck.path
    check_coverage(deck, surface_only=matrices is not None)
    grids = Grids(deck)
    if not len(grids.numbers):
        raise InputError(f"{path} has no GRID cards. Give a deck with its bulk data, or INCLUDE that")
    held, supports = read_supports(deck, grids)
    model = ShellModel(
        points=grids.points,
        grids=grids.numbers,
        shells=read_surface(deck, grids) if matrices else read_shells(deck, grids),
        held=held,
        ties=(*supports, *read_links(deck, grids)),
        axes=None if (grids.axes == np.eye(3)).all() else grids.axes,
        given=read_given(deck, grids, matrices),
    )
    if not matrices:
        warn_of_materials(deck)
        beams, masses, springs = read_beams(deck, grids), read_masses(deck, grids), read_springs(deck, grids)
        model = replace(model, beams=beams, masses=masses, springs=springs)
    if not (len(model.shells.nodes) or len(model.beams.nodes) or len(model.springs.nodes) or model.given):
        raise InputError(f"{path} has no shells, beams or springs. Give a deck with its elements, or INCLUDE them")
    return model


def _without_loose_nodes(model: ShellModel) -> ShellModel:
    """Grids that only orient a beam or define a system, or that are left over, have no motion to find."""
    used = np.zeros(len(model.points) + 1, bool)  # the last stands for the ground
    links = [tie.nodes for tie in model.ties if len(tie.nodes) > 1]
    for nodes in (model.shells.nodes, model.beams.nodes, model.masses.nodes, model.springs.nodes, *links):
        used[nodes] = True
    for matrix in model.given or ():
        used[matrix.nonzero()[0] // 6] = True
    new, used = np.r_[used[:-1].cumsum() - 1, -1], used[:-1]
    motions, held = np.flatnonzero(used.repeat(6)), model.held[used[model.held // 6]]
    return ShellModel(
        points=model.points[used],
        grids=model.grids[used],
        shells=replace(model.shells, nodes=new[model.shells.nodes]),
        beams=replace(model.beams, nodes=new[model.beams.nodes]),
        masses=replace(model.masses, nodes=new[model.masses.nodes]),
        springs=replace(model.springs, nodes=new[model.springs.nodes]),
        held=6 * new[held // 6] + held % 6,
        ties=tuple(Tie(new[tie.nodes], tie.terms) for tie in model.ties if used[tie.nodes[0]]),
        axes=None if model.axes is None else model.axes[used],
        given=model.given and (model.given[0][motions][:, motions], model.given[1][motions][:, motions]),
    )
