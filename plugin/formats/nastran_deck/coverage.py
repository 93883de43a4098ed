"""The cards that are read, those that cannot change the structure, and the refusal of all others."""

import re

from wetmodes.formats.nastran_deck.beams import DEFAULTS, PROPERTIES
from wetmodes.formats.nastran_deck.constraints import LINKS
from wetmodes.formats.nastran_deck.deck import Deck
from wetmodes.formats.nastran_deck.grids import SYSTEMS
from wetmodes.formats.nastran_deck.lumped import SPRINGS
from wetmodes.formats.nastran_deck.materials import MATERIALS
from wetmodes.formats.nastran_deck.shells import CORNERS, WALLS
from wetmodes.meshing.errors import InputError

_SURFACE = {"GRID", "GRDSET", "PARAM", "DMIG", "SPC", "SPC1", "SPCADD", "MPC", "MPCADD", *SYSTEMS, *CORNERS, *LINKS}
_PARTS = {"CONM2", "PBUSH", "PELAS", *MATERIALS, *WALLS, *SPRINGS, *PROPERTIES, *DEFAULTS.values()}
_READ = _SURFACE.union(_PARTS, *PROPERTIES.values())
_HARMLESS = re.compile(
    # Loads
    r"(FORCE|MOMENT|PLOAD|ACCEL|RFORCE|[RT]LOAD|TEMP)\w{0,3}|GRAV|[DS]?LOAD|LSEQ|DAREA|DELAY|DPHASE|SPC[DR]|DEFORM|TIC"
    r"|RAND(PS|T1)|TABLE[DMS][1-4]|TABLEST|TABDMP1|TABRND[1G]"
    # The solution, its reductions and its output
    r"|EIG(RL?|[BCP])|FREQ[1-5]?|TSTEP(NL|1)?|NLPARM|NLPCI|NLSTEP|ITER|SUPORT1?|([ABCQU]SET|OMIT)1?|SEQGP|MDLPRM"
    r"|PLOTEL|SET[123]|MONPNT[123]|CBARAO|ECHO(ON|OFF)|DESVAR|DRESP[123]|DCONSTR|DCONADD|DOPTPRM|DSCREEN"
    # Heat, strength, and what acts only through a card that is refused
    r"|MAT[459]|MATT[1-589]|MATS1|PSOLID|SPOINT"
)
_DAMPING = {"MAT1": 7, "MAT2": 12, "MAT8": 16, "PCOMP": 6, "PELAS": 2, "CELAS2": 6}  # the field of GE
_IN_MATRICES = re.compile(r"C(?!ORD)\w+|P\w+|MAT\w+|NSM\w*|GENEL|BAROR|BEAMOR")


def check_coverage(deck: Deck, surface_only: bool) -> None:
    others = {name for name in deck.by_name if not _HARMLESS.fullmatch(name)} - (_SURFACE if surface_only else _READ)
    if surface_only:
        replaced = set(filter(_IN_MATRICES.fullmatch, others))
        if elements := ", ".join(sorted(name for name in replaced if name[0] == "C")):
            deck.warnings.append(f"{deck.path}: its {elements} cards are left out; the matrices must hold them.")
        others -= replaced
    if others:
        groups = [cards for name, cards in deck.by_name.items() if name in others]
        listed = "; ".join(f"{len(cards):,} {cards[0].name} (from {cards[0].place()})" for cards in groups[:20])
        raise InputError(
            f"{deck.path} has cards that are not read, and may carry stiffness, mass or constraint: {listed}"
            f"{'; and more' * (len(groups) > 20)}. Model these parts with CQUAD4, CTRIA3, beams, masses, springs and "
            "rigid links, or remove the cards"
        )
    for name in () if surface_only else ("CK1", "CK3", "CM1"):
        if deck.parameter(name) != 1:
            raise InputError(f"{deck.path}: PARAM {name} is not read. Scale the materials, and remove it")


def warn_of_materials(deck: Deck) -> None:
    for card in deck.named("MAT1"):
        if not card.text(3) and not (card.text(1) and card.text(2)):
            deck.warn(card, "a MAT1 gives only one of E, G and NU, so the other two are zero, as in Nastran")
    damped = [card for name, index in _DAMPING.items() for card in deck.named(name) if card.real(index, 0.0)]
    damped += [card for card in deck.named("PBUSH") if {"B", "GE"} & set(card.fields)]
    damped += [card for card in deck.named("PARAM") if card.text(0) == "G" and card.real(1)]
    for card in [*damped, *deck.named("TABDMP1")]:
        deck.warn(card, "the deck's damping is left out. Give damping in the case file")
