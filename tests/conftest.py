import os
import shutil
import subprocess
import time

import pytest

from wetmodes.meshing.errors import InputError
from wetmodes.solvers.algebra.choice import choose_engine


@pytest.fixture(scope="session", params=["petsc", "scipy"])
def engine(request):
    """The name of each engine. Where WETMODES_REQUIRE_PETSC is set, a missing PETSc fails instead of skipping."""
    try:
        choose_engine(request.param)
    except InputError as error:
        if os.environ.get("WETMODES_REQUIRE_PETSC"):
            raise
        pytest.skip(str(error))
    return request.param


@pytest.fixture
def display(monkeypatch):
    """A screen of its own, under Xvfb."""
    if not (shutil.which("Xvfb") and shutil.which("xdotool")):
        pytest.skip("it needs Xvfb and xdotool, which `make test` installs on Debian and Ubuntu")
    call = ["Xvfb", "-displayfd", "1", "-screen", "0", "1400x900x24", "-nolisten", "tcp"]
    with subprocess.Popen(call, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        monkeypatch.setenv("DISPLAY", f":{server.stdout.readline().strip()}")
        yield os.environ["DISPLAY"]
        server.terminate()


@pytest.fixture
def eventually():
    """Waits until a condition holds, and fails if it never does."""

    def wait(condition, seconds=120):
        deadline = time.monotonic() + seconds
        while not (found := condition()):
            assert time.monotonic() < deadline, "it never happened"
            time.sleep(0.2)
        return found

    return wait
