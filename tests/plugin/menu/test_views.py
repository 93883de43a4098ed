"""The views of a run, as Gmsh reads them."""

import gmsh
import pytest

from wetmodes.journal import Journal
from wetmodes.kinds import TEMPLATES
from wetmodes.menu import views
from wetmodes.menu.plots import plots_script
from wetmodes.reading import case_from, read_keys
from wetmodes.running import solve


def solved(kind):
    return solve(case_from(read_keys(TEMPLATES[kind]), TEMPLATES[kind].parent), "auto", Journal())


@pytest.mark.parametrize("kind", [kind for kind in TEMPLATES if kind != "nastran"])  # its example needs a deck
def test_views_are_few_and_differ_within_the_panels_width(kind, tmp_path):
    results = solved(kind)
    (tmp_path / "plots.pos").write_text(plots_script(o for name, o in results.outcomes.items() if name != "modes"))
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    try:
        gmsh.merge(str(views.result_views(results.model, results.outcomes, tmp_path, pytest.fail)))
        gmsh.merge(str(tmp_path / "plots.pos"))
        names = [gmsh.option.getString(f"View[{i}].Name")[:36] for i in range(len(gmsh.view.getTags()))]
        others = [int(gmsh.option.getNumber(f"View[{i}].ExternalView")) for i in range(len(names))]
        colours = [names[other] for other in others if other >= 0]
    finally:
        gmsh.finalize()
    assert 4 < len(names) <= 22 and len(set(names)) == len(names)
    assert [name[:6] for name in colours] == ["Stress"] * 2 * (kind == "shell")  # of a mode, and of a wave


def test_a_view_that_is_left_out_for_its_size_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr(views, "_MOST_NUMBERS", 0)
    results, warnings = solved("beam"), []
    script = views.result_views(results.model, results.outcomes, tmp_path, warnings.append).read_text()
    assert warnings[0].startswith("Damped mode 1") and "Damped mode 1" not in script and "Damped mode 4" in script
