"""Input that is valid, but seldom what was meant, gets a warning."""

import pytest

import wetmodes as wm

NODES = [[0, -30], [0, 10], [0, -10], [10, -10], [10, -30]]


@pytest.mark.parametrize(
    ("between", "depth", "words"),
    [
        ([[1, 2], [3, 4], [4, 5]], 30, "Node 3 lies on the member from node 1 to node 2"),
        ([[1, 3], [3, 2], [1, 2], [3, 4], [4, 5]], 30, "Node 3 lies on the member from node 1 to node 2"),
        ([[1, 3], [3, 2], [3, 4], [4, 5]], 100, "well above the bed"),
    ],
)
def test_frames(between, depth, words):
    members = [wm.Members(between=between, diameter=1, wall=0.03)]
    frame = wm.Frame(nodes=NODES, members=members, fixed=[1, 5], young=210e9, density=7850)
    with pytest.warns(wm.ResultWarning, match=words):
        wm.Model(frame, wm.Sea(depth=depth)).modes(1, kinds=["dry"])


def test_inertias_given_for_radii_of_gyration():
    buoy = wm.Body(shape="cylinder", radius=10, draft=5, floating=True, radii_of_gyration=[4e3, 4e3, 8e3])
    with pytest.warns(wm.ResultWarning, match="not moments of inertia"):
        wm.Model(wm.Rigid(bodies=[buoy]), wm.Sea(depth=20), wm.HybridFem(refinement=0.5)).waves(periods=[20])
