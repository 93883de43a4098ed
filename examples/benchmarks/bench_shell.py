"""A pontoon's ten wet modes and 50 frequencies of midship bending moment, against CalculiX and Capytaine.

Ours is one run at the default settings, from the deck to the results, after a small one has loaded the compiled loops.
The chain gets its best: S8R shells, which come closer than S4 in less time, two planes of symmetry, graded panels, no
lid, the direct method and cached tables. In waves it has only the rigid motions and one elastic mode, and sums the
loads. Roll, heave and pitch find their own frequencies in that sweep; the elastic modes take infinite frequency.
It keeps the first panels, and then the first dry modes, that match our errors, or else the last that are tried.

Errors are against our own solution on finer meshes, which favours us where the two theories of shells differ.
Those of the moment are shares of its peak. All run on one thread, and CPU time is measured unless a line says not.
`--quick` only shows that the script works.
"""

import os
import shutil
import sys
import tempfile
import warnings
from functools import partial
from pathlib import Path

import numpy as np
from pontoon import CENTRE, Pontoon, afloat
from pontoon_chain import Chain, read_modes, run_calculix
from rigid_race import capytaine_solver
from threadpoolctl import threadpool_limits
from timing import timed, verdict

import wetmodes as wm

COUNT = 10
SLACK = 5e-4  # errors so close are equal: the reference cannot tell them apart, and more panels only cost time
OMEGAS, SAMPLE = np.linspace(0.25, 1.5, 50), slice(4, None, 5)  # the chain is timed, and errors are taken, on a sample
PONTOON, FINER, REFINEMENT = Pontoon(8, 8, 4), Pontoon(16, 16, 8), 1.7
PANELS = [(24, 4, 3), (33, 5, 3), (44, 6, 4), (60, 8, 5)]
DRY = [(Pontoon(4, 4, 2, "S8R"), 70), (Pontoon(6, 6, 3, "S8R"), 70)]  # with the number of modes
if "--quick" in sys.argv:
    OMEGAS, SAMPLE = np.linspace(0.5, 1.5, 5), slice(None)
    PONTOON, FINER, REFINEMENT = Pontoon(4, 4, 2), Pontoon(6, 6, 3), 1
    PANELS, DRY = PANELS[:1], [(Pontoon(2, 2, 1, "S8R"), 20)]


def cpu_time(work, *arguments):
    """With that of any child processes."""
    start = sum(os.times()[:4])
    result = work(*arguments)
    return sum(os.times()[:4]) - start, result


def ours(deck, omegas, **water):
    """The natural frequencies but those of surge, sway and yaw, the moments, and the seconds by stage."""
    waves = {"omegas": omegas, "cuts": [{"at": CENTRE.tolist(), "normal": [1, 0, 0]}]}
    results = wm.run(afloat(deck, **water).case(modes={"count": COUNT, "kinds": ["undamped"]}, waves=waves))
    natural = 2 * np.pi * np.array([mode.frequency_hz for mode in results.modes.undamped[3:]])
    return natural, results.waves.section_load[:, 0, 4], results.seconds


def dry_modes(pontoon, count, folder):
    deck = pontoon.write(folder / "chain.inp", count)
    return cpu_time(lambda: (run_calculix(deck), read_modes(deck))[1])


def race(solver, folder):
    natural, moments, _ = ours(FINER.write(folder / "finer.inp"), OMEGAS[SAMPLE], refinement=REFINEMENT)

    def moment_error(found):
        return abs(found - moments).max() / abs(moments).max()

    def mode_error(found, which=slice(None)):
        return abs(found / natural[which] - 1).max()

    fast, (our_natural, our_moments, stages) = cpu_time(ours, PONTOON.write(folder / "ours.inp"), OMEGAS)
    in_modes, in_moment = mode_error(our_natural), moment_error(our_moments[SAMPLE])
    print(f"        wetmodes, {PONTOON.dofs:,} freedoms: {fast:.1f} s; modes {in_modes:.2%}, moment {in_moment:.2%}")
    print("        Its wall time by stage:", ", ".join(f"{name} {seconds:.1f}" for name, seconds in stages.items()))
    print(f"        The chain's sweep is timed on {len(moments)} of the {len(OMEGAS)} frequencies, and scaled.")

    def with_modes(pontoon, modes, divisions):
        chain = Chain(solver, pontoon, *modes, divisions)
        return chain, chain.elastic_omegas(COUNT)

    def report(pontoon, count):
        slow, errors = dry + wet + sweep, (mode_error(np.r_[rigid, elastic]), moment_error(theirs))
        print(
            f"        {count} modes of {len(pontoon.mesh[1])} {pontoon.element}, {chain.mesh.nb_faces} panels: "
            f"{dry:.1f} s dry + {wet:.1f} s wet + {sweep:.1f} s in waves, {slow / fast:.1f} times ours; "
            f"modes {errors[0]:.2%}, moment {errors[1]:.2%}",
            flush=True,
        )
        return slow, errors

    dry, modes = dry_modes(*DRY[0], folder)
    for divisions in PANELS:
        wet, (chain, elastic) = cpu_time(with_modes, DRY[0][0], modes, divisions)
        sweep, (rigid, theirs) = cpu_time(chain.sweep, OMEGAS[SAMPLE])
        sweep *= len(OMEGAS) / len(moments)
        slow, errors = report(*DRY[0])
        if errors[1] <= in_moment + SLACK and mode_error(rigid, slice(3)) <= in_modes + SLACK:
            break
    for pontoon, count in DRY[1:]:  # the sweep is not repeated: the finer shells hardly change it
        if errors[0] > in_modes + SLACK:
            dry, modes = dry_modes(pontoon, count, folder)
            wet, (chain, elastic) = cpu_time(with_modes, pontoon, modes, divisions)
            slow, errors = report(pontoon, count)
    matched = errors[0] <= in_modes + SLACK and errors[1] <= in_moment + SLACK
    short = "" if matched else ", and the chain is still the less accurate"
    text = f"{COUNT} wet modes and {len(OMEGAS)} bending moments: {fast:.1f} s against {slow:.0f} s"
    verdict(f"{text}, {slow / fast:.1f} times as fast (target 20){short}", slow >= 20 * fast)


def dry_race(folder):
    deck = PONTOON.write(folder / "dry.inp", COUNT)
    works = partial(afloat(deck).modes, COUNT, kinds=["in_air"]), partial(run_calculix, deck)
    (fast, (our_cpu, modes)), (slow, (their_cpu, _)) = (timed(partial(cpu_time, work)) for work in works)
    theirs = np.sqrt(read_modes(deck)[0]) / (2 * np.pi)
    difference = abs(theirs / [mode.frequency_hz for mode in modes.in_air[-len(theirs) :]] - 1).max()
    print(
        f"        Dry modes on the same S4 mesh differ by {difference:.2%}; CPU {our_cpu:.1f} s and {their_cpu:.1f} s"
    )
    text = f"{COUNT} dry modes: {fast:.1f} s of wall time against CalculiX's {slow:.1f} s"
    verdict(f"{text}, {slow / fast:.1f} times as fast (target 1)", fast <= slow)


if __name__ == "__main__":
    if shutil.which("ccx"):
        capytaine = capytaine_solver()
        with tempfile.TemporaryDirectory() as name, threadpool_limits(1):
            with warnings.catch_warnings(action="ignore", category=wm.ResultWarning):  # it is too coarse, on purpose
                ours(Pontoon(2, 2, 1).write(Path(name, "small.inp")), [1.0], refinement=0.5)
            race(capytaine, Path(name))
            dry_race(Path(name))
    else:
        verdict("shells: not measured, for lack of CalculiX's ccx (Debian's calculix-ccx)", False)
