"""How the time and memory of one distributed solve grow with its unknowns: the table of docs/clusters.md."""

import numpy as np
from mat_on_ranks import difference, solved

SCALES = (1, 1.6, 2.3, 3.3)  # of the mat's length and width; the last has over ten times its unknowns

print("| Unknowns | One rank: s | GB | Two ranks: s | GB a rank | Difference |\n|" + " ---: |" * 6, flush=True)
rows = []
for scale in SCALES:
    one, two = (solved(ranks, scale, waves=1) for ranks in (1, 2))
    rows.append([one["unknowns"], one["cpu"][0], one["memory"][0], max(two["cpu"]), max(two["memory"])])
    print("| {:,} | {:.1f} | {:.2f} | {:.1f} | {:.2f} | {:.0e} |".format(*rows[-1], difference(one, two)), flush=True)
# The smallest is left out: Python and its libraries are much of its memory.
logs = np.log(rows[1:])
powers = np.polyfit(logs[:, 0], logs[:, 1:], 1)[0]
print("| Power of the unknowns | {:.2f} | {:.2f} | {:.2f} | {:.2f} | |".format(*powers))
