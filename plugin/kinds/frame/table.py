"""[structure] kind = "frame" """

import math
from collections.abc import Iterator, Sequence
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from wetmodes.case.case import BaseCase, StructureTable
from wetmodes.case.slips import section_slips
from wetmodes.case.table import File, Node, Table, key
from wetmodes.meshing.errors import InputError

MOST_MEMBERS, MOST_ELEMENTS = 3000, 15_000


class Members(Table):
    """Straight tubes of one section."""

    between: Sequence[tuple[int, int]] | None = key(
        "Between nodes", "", "A pair of node numbers for each member.", None, min_length=1, max_length=MOST_MEMBERS
    )
    group: Node | None = key("Physical curve", "", "With a file, in place of between; by default every curve.", None)
    diameter: float = key("Diameter", "m", "Outside.", ge=1e-6, le=1e4)
    wall: float = key("Wall thickness", "m", "Half the diameter makes a solid bar.", ge=1e-9)
    flooded: bool = key("Flooded", "", "Filled to the still water level, with water that moves sideways only.", False)

    @model_validator(mode="after")
    def _hollow(self) -> Self:
        if self.wall > self.diameter / 2:
            raise InputError(
                f"a wall of {self.wall:g} m is thicker than the radius, {self.diameter / 2:g} m. Give both in m", "wall"
            )
        return self


class PointMass(Table):
    """A mass with no rotary inertia."""

    node: Node = key("Node", "", "With a file, a physical group, each of whose points gets this mass.")
    mass: float = key("Mass", "kg", ge=0)


class Frame(StructureTable):
    """A tower or a jacket of slender tubes with rigid joints."""

    waters = ("morison",)
    analyses = ("modes", "waves", "random", "simulate")
    order = 3
    sea_tail = 0.0  # its water has no mesh
    drawn_keys = ("nodes", "fixed", "rigid_links", "masses")

    kind: Literal["frame"] = key("Kind", default="frame")
    nodes: Sequence[Sequence[float]] | None = key(
        "Nodes",
        "m",
        "[x, z] for a plane frame, [x, y, z] for a space frame; numbered from 1. z is up from the still water level.",
        None,
        min_length=2,
        max_length=2 * MOST_MEMBERS,
    )
    file: File | None = key("File", "", "Curves in Gmsh, in place of nodes. Physical points then name the nodes.", None)
    plane: bool | None = key(
        "Plane frame", "", "It moves in x and z alone. By default, if nodes are [x, z] or a file lies in y = 0.", None
    )
    members: Sequence[Members] = key("Members", min_length=1, max_length=MOST_MEMBERS)
    fixed: Sequence[Node] = key("Fixed nodes", "", "Clamped. With a file, by default the physical points fixed.", ())
    rigid_links: Sequence[Annotated[Sequence[Node], Field(min_length=1)]] = key(
        "Rigid links", "", "Each is a list of nodes that move as one rigid body.", (), max_length=MOST_MEMBERS
    )
    masses: Sequence[PointMass] = key("Point masses", default=(), max_length=2 * MOST_MEMBERS)
    young: float = key("Young's modulus", "Pa", gt=0)
    density: float = key("Density", "kg/m³", "Of the material.", gt=0)
    poisson: float = key("Poisson's ratio", "", "For torsion.", 0.3, gt=-1, lt=0.5)
    damping_ratio: float = key("Damping ratio", "", "Of every mode in still water, without drag.", 0.02, ge=0, le=0.5)
    mass_matrix: Literal["consistent", "lumped"] = key("Mass matrix", default="consistent")
    elements: int | None = key(
        "Elements", "", "In each member; by default they follow the highest mode.", None, ge=1, le=1000
    )

    @classmethod
    def drawn(cls, example: dict[str, Any], file: str) -> dict[str, Any]:
        case = super().drawn(example, file)
        section = {name: value for name, value in case["structure"]["members"][0].items() if name != "between"}
        return {**case, "structure": {**case["structure"], "members": [section]}}

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if len(self.given("nodes", "file")) != 1:
            raise InputError("give either nodes or file")
        if sum(len(members.between or ()) for members in self.members) > MOST_MEMBERS:
            raise InputError(f"a frame may have {MOST_MEMBERS} members at most", "members")
        for number, members in enumerate(self.members, 1):
            wanted, other = ("between", "group") if self.nodes else ("group", "between")
            if members.given(other) or (self.nodes and not members.between):
                raise InputError(f"with {self.given('nodes', 'file')[0]}, give {wanted}", f"members[{number}]")
        if self.nodes:
            self._check_nodes(self.nodes)
        return self

    def _check_nodes(self, nodes: Sequence[Sequence[float]]) -> None:
        for number, node in enumerate(nodes, 1):
            if len(node) not in (2, 3) or len(node) != len(nodes[0]):
                raise InputError("give every node as [x, z], or every node as [x, y, z]", f"nodes[{number}]")
        for place, node_number in self._references():
            self.refuse_unknown(node_number, place)
        size = max(math.dist(node, nodes[0]) for node in nodes)
        for number, members in enumerate(self.members, 1):
            for first, last in members.between or ():
                if math.dist(nodes[first - 1], nodes[last - 1]) <= 1e-6 * size:
                    raise InputError(
                        f"the member between nodes {first} and {last} has no length. Move a node, or leave it out",
                        f"members[{number}].between",
                    )

    def _references(self) -> Iterator[tuple[str, int | str]]:
        for number, members in enumerate(self.members, 1):
            yield from ((f"members[{number}].between", node) for pair in members.between or () for node in pair)
        yield from (("fixed", node) for node in self.fixed)
        yield from (("rigid_links", node) for link in self.rigid_links for node in link)
        yield from ((f"masses[{number}].node", mass.node) for number, mass in enumerate(self.masses, 1))

    def refuse_unknown(self, node: object, key: str) -> None:
        if self.nodes and node not in range(1, len(self.nodes) + 1):
            raise InputError(f"there is no node {node!r}. The nodes are numbered from 1 to {len(self.nodes)}", key)

    def check(self, case: BaseCase) -> None:
        if case.waves and case.waves.method == "modal_diagonal":
            raise InputError("a frame keeps the damping that couples its modes. Leave it out", "waves.method")

    def slips(self, gravity: float) -> Iterator[str]:
        return section_slips(self)
