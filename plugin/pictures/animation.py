"""Animations as GIF and MP4 files."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from PIL import Image

from wetmodes.formats.writing import replacing
from wetmodes.meshing.errors import InputError
from wetmodes.meshing.mesh import Array
from wetmodes.outcome import Motion
from wetmodes.pictures.scene import Scene
from wetmodes.pictures.staging import frame_count
from wetmodes.solvers.algebra import ranks

FRAMES_PER_SECOND = 12.5
_CYCLES = 3  # of a periodic motion in an MP4, which players do not loop


def animate(motion: Motion, path: Path) -> None:
    if path.suffix.lower() not in (".gif", ".mp4"):
        raise InputError(f"{path}: name a .gif or an .mp4 file")
    if ranks.rank():
        return
    with Scene() as scene, replacing(path) as draft:
        scene.show(motion)
        film(scene, motion, draft)


def film(scene: Scene, motion: Motion, path: Path) -> None:
    """Of the motion that the scene is showing."""
    frames = [scene.picture(frame) for frame in range(frame_count(motion))]
    if path.suffix.lower() == ".gif":
        _write_gif(frames, path)
    else:
        _write_mp4(frames * (_CYCLES if motion.times is None else 1), path)


def _write_gif(frames: Sequence[Array], path: Path) -> None:
    """One palette for all frames: it is quicker, and nothing flickers."""
    sample = Image.fromarray(np.vstack([frame[::2, ::2] for frame in frames[:: max(len(frames) // 4, 1)]]))
    palette = sample.quantize(255, Image.Quantize.MAXCOVERAGE)
    colours = palette.getpalette() or []
    palette.putpalette([*colours[: 3 * 255], 255, 255, 255])
    first, *rest = (Image.fromarray(frame).quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    first.save(path, save_all=True, append_images=rest, duration=1000 / FRAMES_PER_SECOND, loop=0, optimize=False)


def _write_mp4(frames: Sequence[Array], path: Path) -> None:
    import imageio_ffmpeg

    height, width, _ = frames[0].shape
    writer = imageio_ffmpeg.write_frames(str(path), (width, height), fps=FRAMES_PER_SECOND, quality=7)
    writer.send(None)
    for frame in frames:
        writer.send(frame.tobytes())
    writer.close()
