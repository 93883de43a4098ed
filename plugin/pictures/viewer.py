"""A window that plays the motions of stored results, with a choice among them."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from wetmodes.case.messages import suggestion
from wetmodes.meshing.errors import InputError
from wetmodes.outcome import Motion, Run
from wetmodes.pictures.animation import FRAMES_PER_SECOND, animate
from wetmodes.pictures.gallery import highlights
from wetmodes.pictures.scene import Scene
from wetmodes.pictures.staging import frame_count

_KEYS = "Left and right: choose    Space: pause    Mouse: turn and zoom    Q: quit"


class Viewer:
    def __init__(self, scene: Scene, motions: Sequence[Motion], first: int) -> None:
        self._scene, self._motions = scene, motions
        self.index, self.frame, self.playing = first, 0, True
        plotter = scene.plotter
        scene.show(motions[first])
        plotter.add_text(_KEYS, position="upper_right", font_size=7, color="grey")
        self._slider: Any = None
        if len(motions) > 1:
            place = {"pointa": (0.66, 0.91), "pointb": (0.97, 0.91), "slider_width": 0.02, "tube_width": 0.004}
            self._slider = plotter.add_slider_widget(
                lambda value: self.choose(round(value) - 1),
                (1, len(motions)),
                first + 1,
                fmt="%.0f",
                color="grey",
                **place,
            )
        plotter.add_key_event("Right", lambda: self.choose(self.index + 1))
        plotter.add_key_event("Left", lambda: self.choose(self.index - 1))
        plotter.add_key_event("space", lambda: setattr(self, "playing", not self.playing))

    def choose(self, index: int) -> None:
        index %= len(self._motions)
        if index != self.index:
            # The user's view stays while the same things are on the stage.
            aim = self._motions[index].parts.keys() != self._motions[self.index].parts.keys()
            self.index, self.frame = index, 0
            self._scene.show(self._motions[index], aim)
        if self._slider:
            self._slider.GetRepresentation().SetValue(index + 1)

    def advance(self, *_: object) -> None:
        if self.playing:
            self.frame = (self.frame + 1) % frame_count(self._motions[self.index])
            self._scene.pose(self.frame)


def view(results: Run, folder: Path, name: str | None, film: Path | None) -> None:
    """Open the window on one motion of stored results, or write that motion to a file."""
    outcomes = list(results.outcomes.values())
    motions = [motion for outcome in outcomes for motion in outcome.motions] or list(results.model.motions)
    names = [motion.name for motion in motions]
    name = name or next((motion.name for outcome in outcomes for motion in highlights(outcome.motions)), names[0])
    if name not in names:
        raise InputError(f"{folder}: it has no {name}. {suggestion(name, names[:60])}")
    if film:
        animate(motions[names.index(name)], film)
        return
    with Scene(on_screen=True) as scene:
        viewer = Viewer(scene, motions, names.index(name))
        scene.plotter.iren.initialize()
        scene.plotter.add_timer_event(max_steps=10**9, duration=int(1000 / FRAMES_PER_SECOND), callback=viewer.advance)
        scene.plotter.show()
