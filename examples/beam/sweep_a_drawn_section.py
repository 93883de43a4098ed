"""Build a box girder with Gmsh's Python API, hand it over by physical groups, and sweep the thickness of its deck."""

import gmsh

import wetmodes as wm

LENGTH, HEIGHT, WALL, CELLS = 120.0, 3.0, 0.25, 12  # m; a concrete pontoon with bulkheads every 10 m


def draw(deck):
    occ = gmsh.model.occ
    hull, bay = occ.addRectangle(0, 0, 0, LENGTH, HEIGHT - deck), (LENGTH - WALL) / CELLS
    voids = [(2, occ.addRectangle(WALL + i * bay, WALL, 0, bay - WALL, HEIGHT)) for i in range(CELLS)]
    trough, _ = occ.cut([(2, hull)], voids)
    _, pieces = occ.fragment(trough, [(2, occ.addRectangle(0, HEIGHT - deck, 0, LENGTH, deck))])
    occ.synchronize()
    gmsh.model.addPhysicalGroup(2, [tag for _, tag in pieces[-1]], name="deck")
    gmsh.model.mesh.generate(2)


gmsh.initialize()
gmsh.option.setNumber("General.Terminal", 0)
gmsh.option.setNumber("Mesh.MeshSizeMax", 0.5)
gmsh.option.setNumber("Mesh.RecombineAll", 1)
gmsh.option.setNumber("Mesh.SubdivisionAlgorithm", 1)  # quadrilaterals only

print("Undamped frequencies of modes 1 to 4, in Hz")
for deck in (0.2, 0.3, 0.4):
    gmsh.clear()
    draw(deck)
    lightweight = wm.BeamRegion(group="deck", young=20e9, density=1800)
    girder = wm.Beam(file=wm.gmsh_model(), element="membrane", young=35e9, density=2500, regions=[lightweight])
    modes = wm.Model(girder, wm.Sea(depth=25)).modes(4, kinds=["undamped"])
    print(f"Deck of {deck} m:", *(f"{mode.frequency_hz:.4f}" for mode in modes.undamped))
gmsh.finalize()
