"""wetmodes run"""

import argparse
import sys
from pathlib import Path

from wetmodes.commands.status import warn
from wetmodes.solvers.algebra import ranks


def run_case(options: argparse.Namespace) -> None:
    from wetmodes.case.reading import blaming, read_case
    from wetmodes.checkpoint import Checkpoint
    from wetmodes.journal import Journal
    from wetmodes.progress import terminal_progress
    from wetmodes.results.folder import check_folder, save
    from wetmodes.running import solve

    case = read_case(options.case, options.set)
    if ranks.rank():
        with blaming(options.case):
            solve(case, options.engine, Journal())
        return
    folder: Path = options.output or options.case.with_name(f"{options.case.stem}_results")
    check_folder(folder)
    with Checkpoint(folder, lambda sentence: print(sentence, file=sys.stderr, flush=True)) as checkpoint:
        with blaming(options.case), terminal_progress() as progress:
            results = solve(case, options.engine, Journal(progress, checkpoint=checkpoint))
        print(results, flush=True)
        warn(results.warnings)
        warn(save(results, folder, not options.no_pictures))
    by = results.engine if ranks.count() == 1 else f"{results.engine} on {ranks.count()} ranks"
    print(f"Solved by {by} in {results.seconds['total']:.2f} s. The results are in {folder}", flush=True)
