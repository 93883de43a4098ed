"""A study of many small cases, each on a rank of its own: mpirun -n 4 python a_case_on_each_rank.py"""

import wetmodes as wm

STIFFNESSES = [1e9, 1e10, 1e11, 1e12]  # N·m per metre of width

for stiffness in STIFFNESSES[wm.rank() :: wm.rank_count()]:
    runway = wm.Beam(length=1000, bending_stiffness=stiffness, mass_per_length=857)
    with wm.alone():
        waves = wm.Model(runway, wm.Sea(depth=110)).waves(periods=[13], points=[500])
    print(f"Rank {wm.rank()}: with {stiffness:.0e} N·m the middle moves {abs(waves.deflection[0, 0]):.3f} m/m")
