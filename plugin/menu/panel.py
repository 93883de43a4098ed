"""The panel in Gmsh: which case it starts from, its fields, loading and saving, and its status."""

import os
import textwrap
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from wetmodes.case.writing import case_text
from wetmodes.catalogue import STRUCTURES
from wetmodes.formats.writing import write_own_file
from wetmodes.kinds import TEMPLATES
from wetmodes.menu.form import KIND, ROOT, Form, Keys
from wetmodes.menu.onelab import Onelab, Parameter
from wetmodes.menu.registration import STARTER
from wetmodes.meshing.errors import InputError
from wetmodes.meshing.files import GEOMETRY
from wetmodes.reading import blaming, case_from, read_keys

_CASE, _STATE, _STATUS, _RESULTS = (f"{ROOT}/{group}" for group in ("0Case", "State", "00Status", "9Results"))
LOAD, SAVE_AS, SAVE, CHECK, FOLDER, PICTURES, DRAWN = (
    f"{_CASE}/{name}" for name in ("1load", "2save_as", "3save", "3check", "4folder", "5pictures", "6drawn")
)
_OPENED_CASE = f"{ROOT}/Model name"  # Gmsh sets it for a case from File > Open, or from its command line
_LINE, _LINES = 38, 3  # the room for a message, which is always the same so that the fields stay where they are
_VALID = "The case is valid. Press Run."


class Panel:
    def __init__(self, gmsh: Onelab) -> None:
        self._gmsh, self._held = gmsh, {name: v for name, v in gmsh.values().items() if name.startswith(f"{ROOT}/")}
        opened = gmsh.text("General.FileName")
        self._opened = Path(opened).absolute() if opened and Path(opened).is_file() else None
        self.keys: Keys = {}
        self.fault = ""  # in loading or saving
        self.asked = bool(self._held.get(CHECK))  # whether Check was pressed
        self.verdict = _VALID if self.asked else "Edit the case, and press Run."  # of a check that finds no fault
        self.only_edited = False  # the call comes just to withdraw that verdict

    @property
    def folder(self) -> Path:
        """For the results."""
        named = self._text(FOLDER)
        source = Path(self._text(f"{_STATE}/loaded") or self._text(f"{_STATE}/drawing") or "wetmodes")
        return Path(named).expanduser().absolute() if named else source.absolute().with_name(f"{source.stem}_results")

    @property
    def pictures(self) -> bool:
        return bool(self._held.get(PICTURES, 1))

    def refresh(self) -> None:
        """Follow what the user has changed, and read the case."""
        kinds, shown = list(STRUCTURES), self._text(f"{_STATE}/kind")
        kind, start = kinds[int(self._held.get(KIND, 0)) % len(kinds)], None
        opened = str(self._opened or "")
        if opened != self._text(f"{_STATE}/opened") and opened.lower().endswith((*GEOMETRY, ".msh", ".stl")):
            self._held[DRAWN] = not self._text(LOAD)
        if named := self._text(_OPENED_CASE):
            self._forget([_OPENED_CASE])
            if Path(named) != STARTER:
                self._held |= {LOAD: named, f"{_STATE}/loaded": ""}
        drawing = opened if self._held.get(DRAWN) else ""
        if self._text(LOAD) not in ("", self._text(f"{_STATE}/loaded")):
            start = self._attempt(self._load)
        if start:
            kind, drawing = start["structure"]["kind"], ""
        elif kind != shown or drawing != self._text(f"{_STATE}/drawing"):
            kind = kind if shown or not drawing else self._attempt(lambda: _kind_drawn(Path(drawing))) or kind
            start = (drawing and self._attempt(lambda: _example(kind, drawing))) or _example(kind)
            self._held[LOAD] = self._held[f"{_STATE}/loaded"] = ""
        if start:
            self._forget(name for name in self._held if name[len(ROOT) + 1] in "123456789")
        pressed = self.asked or self._held.get(SAVE)
        self.only_edited = self._text(f"{_STATUS}/00").startswith(_VALID) and not (pressed or start or self.fault)
        form = Form(kind, start or {}, self._held)
        self.keys = form.keys
        if self._held.get(SAVE):
            self._attempt(self._save)
        self._show([*self._controls(bool(drawing)), *form.fields], {"kind": kind, "opened": opened, "drawing": drawing})

    def report(self, message: str, colour: str, figures: Sequence[tuple[str, str, float]] = ()) -> None:
        """Show the status, and replace the results by figures: each a group, a label and a value."""
        self._gmsh.say(message)
        self._forget(name for name in self._held if name.startswith(_RESULTS))
        style = {"Highlight": colour, "AutoCheck": "0", "Macro": "Action"}  # which Gmsh draws at the full width
        lines = textwrap.wrap(message, _LINE, max_lines=_LINES, placeholder=" ...")
        for number, line in enumerate(lines + [" "] * (_LINES - len(lines))):
            label = line.replace("@", "@@").replace("&", "&&")
            self._gmsh.set(Parameter(f"{_STATUS}/{number:02}", line, label, message, read_only=True, attributes=style))
        for number, (group, label, value) in enumerate(figures):
            name = f"{_RESULTS}/{group}/{number:04}{label}"
            self._gmsh.set(Parameter(name, value, read_only=True, attributes={"Closed": "1"}))

    def _text(self, name: str) -> str:
        return str(self._held.get(name, "")).strip()

    def _attempt(self, action: Callable[[], Any]) -> Any:
        try:
            return action()
        except InputError as error:
            self.fault = str(error)
            return None

    def _forget(self, names: Iterable[str]) -> None:
        for name in list(names):
            self._gmsh.clear(name)
            self._held.pop(name, None)

    def _load(self) -> Keys:
        path = Path(self._text(LOAD)).expanduser().absolute()
        keys = read_keys(path)
        with blaming(path):  # a key that the panel has no field for must not vanish
            case = case_from(keys, path.parent)
        self._held[LOAD] = self._held[f"{_STATE}/loaded"] = str(path)
        return case.model_dump(mode="json", by_alias=True, exclude_unset=True, exclude_none=True) | (
            {} if "hydrodynamics" in keys else {"hydrodynamics": None}
        )

    def _save(self) -> None:
        if not self._text(SAVE_AS):
            raise InputError("name a file under Save as, then press Save")
        path = Path(self._text(SAVE_AS)).expanduser().absolute()
        case_from(self.keys, Path.cwd())
        write_own_file(
            path, "# Saved by wetmodes from Gmsh's panel.\n\n" + case_text(_relative(self.keys, path.parent))
        )
        self._gmsh.say(f"Saved {path}")

    def _controls(self, drawn: bool) -> list[Parameter]:
        now, later = {"AutoCheck": "1", "Persistent": "1"}, {"AutoCheck": "0"}

        def button(name: str, label: str, flag: str, side: str, about: str) -> Parameter:
            style = {"Macro": "GmshParseString", "AutoCheck": "1", "Aspect": f"{side}Button"}
            return Parameter(f"{_CASE}/{name}", f'SetNumber("{flag}", 1);', label, about, attributes=style)

        folder_help = "Empty: NAME_results beside the case or the drawing, else in the working folder."
        drawn_help = "Take the structure from the file that is open in Gmsh. It starts again from the example."
        return [
            Parameter(LOAD, self._text(LOAD), "Load case", "A .toml file.", attributes=now, is_file=True),
            Parameter(SAVE_AS, self._text(SAVE_AS), "Save as", "A .toml file; then press Save.", attributes=later),
            *(Parameter(flag, 0, visible=False) for flag in (SAVE, CHECK)),
            Parameter(FOLDER, self._text(FOLDER), "Results folder", folder_help, attributes=later),
            Parameter(PICTURES, self.pictures, "Pictures and report", attributes=later, check_box=True),
            Parameter(DRAWN, drawn, "Use the open drawing", drawn_help, attributes={"AutoCheck": "1"}, check_box=True),
            button("7check", "Check", CHECK, "Left", "Check the case, and show its mesh."),
            button("8save", "Save", SAVE, "Middle", "Write the case to the file under Save as."),
        ]

    def _show(self, fields: Sequence[Parameter], state: dict[str, str]) -> None:
        """Fields that do not apply are hidden, and keep their values for when they do."""
        names = {field.name for field in fields}
        for name, value in self._held.items():
            if name not in names and name[len(ROOT) + 1] in "12345678":
                self._gmsh.set(Parameter(name, value, visible=False))
        for name, text in {**state, "loaded": self._text(f"{_STATE}/loaded")}.items():
            self._held[f"{_STATE}/{name}"] = text
            self._gmsh.set(Parameter(f"{_STATE}/{name}", text, visible=False))
        # A call from Gmsh redraws the panel, and swallows the click that ended the edit. So an ordinary field calls
        # only to withdraw the answer to Check.
        for field in fields:
            self._gmsh.set(replace(field, attributes={"AutoCheck": str(int(self.asked)), **field.attributes}))


def _relative(keys: Any, folder: Path) -> Any:
    """With every file named from the case's folder, so that they can move to another machine together."""
    if isinstance(keys, list):
        return [_relative(item, folder) for item in keys]
    if not isinstance(keys, dict):
        return keys
    return {
        name: Path(os.path.relpath(Path(value).expanduser(), folder)).as_posix()
        if name == "file"
        else _relative(value, folder)
        for name, value in keys.items()
    }


def _example(kind: str, drawing: str = "") -> Keys:
    """On the user's drawing, or else on its own if it has one."""
    example, own = read_keys(TEMPLATES[kind]), TEMPLATES[kind].with_suffix(".geo")
    if drawing:
        example["structure"].pop("element_size", None)  # it suits only the example's size
        return STRUCTURES[kind].drawn(example, drawing)
    example["structure"] |= {"file": str(own)} if own.exists() else {}
    return example


def _kind_drawn(path: Path) -> str:
    """A first guess from the drawing's extent and groups, which the user can change."""
    import numpy as np

    from wetmodes.meshing.files import read_drawing

    drawing = read_drawing(path, 2)
    spans = np.ptp(drawing.points, axis=0)
    used, faces = spans > 1e-9 * spans.max(), {"triangle", "quad"} & drawing.cells.keys()
    if not faces:
        return "beam" if used.sum() == 1 else "frame"
    if used.all():
        named = {name for cells in ("line", *faces) for name in drawing.groups.get(cells, {})}
        return "shell" if len(named) > 1 or "fixed" in named else "rigid"  # a rigid hull has no use for parts
    return "beam" if used[2] or spans[1] < spans[0] / 20 else "plate"
