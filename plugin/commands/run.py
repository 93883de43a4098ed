"""wetmodes run"""

import argparse
from pathlib import Path

from wetmodes.solvers.algebra import ranks


def run_case(options: argparse.Namespace) -> None:
    from wetmodes.checkpoint import Checkpoint
    from wetmodes.journal import Journal
    from wetmodes.progress import Terminal
    from wetmodes.reading import blaming, read_case
    from wetmodes.results.folder import check_folder, save
    from wetmodes.running import solve

    case = read_case(options.case, options.set)
    if ranks.rank():
        with blaming(options.case):
            solve(case, options.engine, Journal())
        return
    folder: Path = options.output or options.case.with_name(f"{options.case.stem}_results")
    check_folder(folder)
    with Terminal() as terminal, Checkpoint(folder, terminal.remark) as checkpoint:
        journal = Journal(terminal.progress, checkpoint=checkpoint, say=terminal.say, alert=terminal.warn)
        with blaming(options.case):
            results = solve(case, options.engine, journal)
        terminal.say(str(results))
        terminal.remind(results.warnings)
        terminal.progress("writing the results", 0, 0)
        terminal.remind(save(results, folder, not options.no_pictures))
    by = results.engine if ranks.count() == 1 else f"{results.engine} on {ranks.count()} ranks"
    print(f"Solved by {by} in {results.seconds['total']:.2f} s. The results are in {folder}", flush=True)
