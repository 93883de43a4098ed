"""A script's own Gmsh model, handed over in place of a file."""

import atexit
import shutil
import tempfile
from functools import cache
from pathlib import Path

from wetmodes.meshing.files import save_open_model


def gmsh_model() -> Path:
    """Gmsh's current model as it is now, with its physical groups, for the `file` of any structure.

    The model must be meshed. It and the options are left as they are; the copy lasts as long as the program.
    """
    path = Path(tempfile.mkdtemp(dir=_folder())) / "gmsh_model.msh"
    save_open_model(path)
    return path


@cache
def _folder() -> str:
    folder = tempfile.mkdtemp(prefix="wetmodes-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return folder
