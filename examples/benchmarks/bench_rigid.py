"""A floating cylinder and a barge against Capytaine. long_rigid.py takes Capytaine on to finer meshes."""

from rigid_race import BARGE, CYLINDER, run_races

if __name__ == "__main__":
    meshes = {
        CYLINDER: [(4, False), (6, True), (7, False), (8, False), (12, False)],
        BARGE: [(4, False), (6, False), (8, True)],
    }
    run_races(meshes, "rigid_error_against_time.png")
