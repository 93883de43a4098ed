import numpy as np
import pytest

from wetmodes.meshing.water.section import Bed, PanelSizes, water_boundary
from wetmodes.solvers.algebra.choice import choose_engine
from wetmodes.solvers.structures.beam import BeamProperties, BeamSection
from wetmodes.solvers.water.section_bem import SectionBem
from wetmodes.solvers.waves import Fluid

FLUID = Fluid(density=1000, gravity=9.81)


@pytest.fixture
def algebra(engine):
    return choose_engine(engine)


@pytest.fixture(scope="session")
def fluid():
    return FLUID


@pytest.fixture(scope="session")
def make_beam():
    """A uniform beam 10 m long and 0.5 m wide; by default the tank's model B."""

    def make(elements=30, stiffness=235.5, mass=4.18, joints=None, damping_ratio=0):
        properties = BeamProperties(np.full(elements, stiffness), np.full(elements, mass))
        return BeamSection(np.linspace(0, 10, elements + 1), properties, joints or {}, 0.5, FLUID, damping_ratio)

    return make


@pytest.fixture(scope="session")
def make_water():
    """The water round a section. The bed is pairs of x and depth."""

    def make(section, bed=((0, 1.1),), margin=0.55, refinement=1):
        sizes = PanelSizes(hull=0.15, surface=0.06, margin=margin, refinement=refinement)
        boundary = water_boundary(section.hull, Bed(*np.array(bed, float).T), sizes)
        return SectionBem(section, boundary, margin, FLUID)

    return make
