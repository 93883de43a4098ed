from pathlib import Path

import pytest

import wetmodes as wm

TOWER = wm.read_case(Path(__file__).parents[3] / "examples/frame/tower.toml")


@pytest.fixture
def tower():
    """The two-legged tower, with some keys of the structure or of its water changed."""

    def model(engine="scipy", water=(), **keys):
        frame = wm.Frame(**TOWER.structure.model_dump(exclude_none=True) | keys)
        return wm.Model(frame, TOWER.sea, wm.Morison(**{"cm": 2, "cd": 1.4, **dict(water)}), engine)

    return model


@pytest.fixture
def pile():
    """A steel tube of 1 m by 20 mm, clamped on the bed in 30 m of fresh water."""

    def model(top=0, young=2e11, flooded=False, water=(), **keys):
        members = [{"between": [[1, 2]], "diameter": 1, "wall": 0.02, "flooded": flooded}]
        given = {"nodes": [[0, -30], [0, top]], "members": members, "fixed": [1], "young": young, "density": 8000}
        return wm.Model(wm.Frame(**given | keys), wm.Sea(depth=30, density=1000), wm.Morison(**dict(water)), "scipy")

    return model
