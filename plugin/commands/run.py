"""wetmodes run"""

import argparse

from wetmodes.commands.status import warn


def run_case(options: argparse.Namespace) -> None:
    from wetmodes.case.reading import blaming, read_case
    from wetmodes.journal import Journal
    from wetmodes.progress import terminal_progress
    from wetmodes.results.folder import check_folder, save
    from wetmodes.running import solve

    case = read_case(options.case, options.set)
    folder = options.output or options.case.with_name(f"{options.case.stem}_results")
    check_folder(folder)
    with blaming(options.case), terminal_progress() as progress:
        results = solve(case, options.engine, Journal(progress))
    print(results, flush=True)
    warn(results.warnings)
    warn(save(results, folder, not options.no_pictures))
    print(f"Solved by {results.engine} in {results.seconds['total']:.2f} s. The results are in {folder}")
