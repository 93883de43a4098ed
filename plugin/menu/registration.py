"""wetmodes under Gmsh's Modules > Solver: for one window, or for good in the user's option files."""

import os
import re
import shutil
import sys
import sysconfig
import tempfile
from pathlib import Path

from wetmodes.formats.writing import replacing
from wetmodes.kinds import TEMPLATES
from wetmodes.meshing.errors import InputError
from wetmodes.meshing.session import import_gmsh

NAME = "wetmodes"
STARTER = TEMPLATES["beam"]  # the example that the panel starts on
_SLOTS = 10
_SETTING = re.compile(rb'^[ \t]*Solver\.(Name|Executable|Extension)(\d)[ \t]*=[ \t]*"([^"\n]*)"[ \t]*;[^\n]*\n?', re.M)


def solver_options(slot: int) -> dict[str, str]:
    """With the extension, File > Open of a case starts the plugin on it."""
    script = shutil.which(NAME, path=sysconfig.get_path("scripts")) or shutil.which(NAME)
    if script is None or '"' in script:
        raise InputError("Gmsh needs the wetmodes command on a path without quotes. Install the package with pip")
    values = {"Name": NAME, "Executable": str(Path(script).absolute()), "Extension": ".toml"}
    return {f"Solver.{option}{slot}": value for option, value in values.items()}


def install() -> Path:
    """Add three lines to Gmsh's option file, or renew them. Returns that file."""
    uninstall()
    path, slot = _option_files()[1], _free_slot()
    text = path.read_bytes() if path.exists() else b""
    lines = "".join(f'{option} = "{value}";\n' for option, value in solver_options(slot).items()).encode()
    _rewrite(path, text + (b"\n" if text and not text.endswith(b"\n") else b"") + lines)
    return path


def uninstall() -> bool:
    """Gmsh copies its solvers to its session file, so both files are cleared. Returns whether there was anything."""
    slots = {slot for slot, name in _solver_names().items() if name == NAME}
    for path in filter(Path.exists, _option_files()):
        text = path.read_bytes()
        cleared = _SETTING.sub(lambda line: b"" if int(line[2]) in slots else line[0], text)
        if cleared != text:
            _rewrite(path, cleared)
    return bool(slots)


def open_window(file: Path | None) -> None:
    """Run Gmsh with the panel open, on a case, a drawing or the example. Nothing is registered for good."""
    if file and not file.is_file():
        raise InputError(f"{file}: there is no such file")
    if sys.platform == "linux" and not os.environ.get("DISPLAY"):
        raise InputError("there is no display for Gmsh's window. Use wetmodes run, or log in with ssh -X")
    gmsh = import_gmsh()
    slot = next((slot for slot, name in _solver_names().items() if name == NAME), None) or _free_slot()
    settings = [f'{option} = "{value}";' for option, value in solver_options(slot).items()]
    # Gmsh would mesh a drawing and write files beside it at each run, and keep this slot in its session file.
    settings += ["Solver.AutoMesh = 0;", "Solver.AutoSaveDatabase = 0;", "Solver.AutoShowLastStep = 0;"]
    settings += ["General.SaveSession = 0;", "General.MenuWidth = 380;", "General.GraphicsWidth = 1280;"]
    settings += ["General.GraphicsHeight = 800;", "General.BackgroundGradient = 0;"]
    settings += ['General.GraphicsFontEngine = "StringTexture";']  # the native one drops spaces on some displays
    # Opening a case is what starts a solver with the window.
    if file and file.suffix.lower() == ".toml":
        files = [str(file.absolute())]
    elif file:
        files = [str(file.absolute()), str(STARTER)]
    else:
        files = [str(Path.cwd() / "untitled.geo"), "-string", 'SetName "untitled";', str(STARTER)]
    with tempfile.TemporaryDirectory(prefix="wetmodes-") as scratch:
        options = Path(scratch, "wetmodes.opt")
        options.write_text("\n".join(settings) + "\n", encoding="utf-8")
        gmsh.initialize(["gmsh", "-option", str(options), *files], run=True)
        gmsh.finalize()


def _option_files() -> tuple[Path, Path]:
    """The session file and the option file, in the order in which Gmsh reads them."""
    windows = sys.platform == "win32"
    home = Path(os.environ.get("GMSH_HOME") or (os.environ["APPDATA"] if windows else Path.home()))
    return home / ("gmshrc" if windows else ".gmshrc"), home / ("gmsh-options" if windows else ".gmsh-options")


def _solver_names() -> dict[int, str]:
    names = {0: "GetDP"}  # Gmsh's default
    for path in filter(Path.exists, _option_files()):
        found = _SETTING.findall(path.read_bytes())
        names |= {int(slot): value.decode(errors="replace") for option, slot, value in found if option == b"Name"}
    return names


def _free_slot() -> int:
    names = _solver_names()
    for slot in range(_SLOTS):
        if not names.get(slot):
            return slot
    raise InputError("all ten of Gmsh's solver slots are taken. Remove one under Modules > Solver")


def _rewrite(path: Path, text: bytes) -> None:
    with replacing(path.resolve()) as draft:
        draft.write_bytes(text)
        if path.exists():
            shutil.copymode(path, draft)
