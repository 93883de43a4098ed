"""The process in which Gmsh opens a user's file.

Its arguments are SOURCE TARGET.npz, then DIMENSION [OPTION=VALUE]..., or for a hull `level` or `keel` and a height,
or `plating` with a size and two refinements.
"""

import sys
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np

from wetmodes.meshing.files import GEOMETRY, Drawing, drawing_of
from wetmodes.meshing.plating.drawn import mesh_plating
from wetmodes.meshing.session import import_gmsh


def _meshed(gmsh: ModuleType, source: str, dimension: int, settings: tuple[str, ...]) -> Drawing:
    if Path(source).suffix.lower() in GEOMETRY and not len(gmsh.model.mesh.getElementTypes(dimension)):
        for setting in settings:
            name, value = setting.split("=")
            # A limit on the size that the file sets for itself stands, where it is the finer.
            own = gmsh.option.getNumber(name) if name == "Mesh.MeshSizeMax" else np.inf
            gmsh.option.setNumber(name, min(float(value), own))
        gmsh.model.mesh.generate(dimension)
    return drawing_of(gmsh, source)


def convert(source: str, target: str, task: str, *settings: str) -> None:
    gmsh = import_gmsh()
    gmsh.initialize(readConfigFiles=False)
    gmsh.option.setNumber("General.Terminal", 0)
    if Path(source).suffix.lower() in (".iges", ".igs"):  # the reader takes no unit until it has run once
        gmsh.open(source)
        gmsh.clear()
    gmsh.option.setString("Geometry.OCCTargetUnit", "M")
    gmsh.open(source)
    if task.isdigit():
        drawing = _meshed(gmsh, source, int(task), settings)
    elif task == "plating":
        if Path(source).suffix.lower() in GEOMETRY and not len(gmsh.model.mesh.getElementTypes(2)):
            mesh_plating(gmsh, *map(float, settings))
        drawing = drawing_of(gmsh, source)
    else:
        from wetmodes.meshing.hulls.cad import faceted

        drawing = faceted(gmsh, source, float(settings[0]), task == "keel")
    arrays: dict[str, Any] = {"points": drawing.points, **drawing.cells}
    arrays |= {f"{kind}:{name}": cells for kind, named in drawing.groups.items() for name, cells in named.items()}
    np.savez(target, **arrays)


if __name__ == "__main__":
    try:
        convert(*sys.argv[1:])
    except Exception as error:  # Gmsh raises nothing narrower
        sys.exit(" ".join(str(error).split()))
