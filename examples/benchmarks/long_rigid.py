"""The race of bench_rigid.py, with Capytaine's meshes refined until it reaches 1 % on the barge. About 20 minutes."""

from rigid_race import BARGE, CYLINDER, run_races

if __name__ == "__main__":
    meshes = {CYLINDER: [(n, False) for n in (4, 7, 10, 16, 24)], BARGE: [(n, True) for n in (4, 6, 9, 11, 14)]}
    run_races(meshes, "rigid_error_against_time_long.png")
