"""The command line. Each command imports the heavy modules that it needs, so that help and refusals are instant."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

from wetmodes import __version__

TEMPLATES = Path(__file__).parent / "templates"


def main(arguments: Sequence[str] | None = None) -> int:
    """Exit status 0 is success, 2 bad input, and 1 a solve that failed."""
    arguments = sys.argv[1:] if arguments is None else arguments
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")  # a terminal may lack the characters of our units
    options = _parser().parse_args(arguments)
    from wetmodes.meshing.errors import InputError
    from wetmodes.solvers.errors import SolveError

    try:
        options.command(options)
    except InputError as error:
        return _fail(2, str(error))
    except SolveError as error:
        return _fail(1, f"the solve failed: {error}")
    except MemoryError:
        return _fail(1, "the solve ran out of memory. Use a coarser mesh, or a larger machine")
    except OSError as error:
        return _fail(1, f"{error.filename or 'a file'}: {error.strerror or error}")
    except KeyboardInterrupt:
        return _fail(130, "stopped")
    return 0


def _fail(status: int, message: str) -> int:
    print(f"wetmodes: {message}", file=sys.stderr)
    return status


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="wetmodes", description="How a flexible structure vibrates in the sea.")
    parser.add_argument("--version", action="version", version=f"wetmodes {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    with_case = argparse.ArgumentParser(add_help=False)
    with_case.add_argument("case", type=Path, metavar="CASE.toml")
    with_case.add_argument(
        "--set", action="append", default=[], metavar="table.key=value", help="replace a value of the case"
    )

    new = commands.add_parser("new", help="write a commented case to start from")
    new.add_argument("kind", type=str.lower, choices=sorted(path.stem for path in TEMPLATES.glob("*.toml")))
    new.add_argument("-o", "--output", type=Path, metavar="FILE", help="KIND.toml by default; - prints it")
    new.set_defaults(command=_new)

    run = commands.add_parser("run", parents=[with_case], help="solve a case")
    run.add_argument("-o", "--output", type=Path, metavar="DIR", help="CASE_results beside the case by default")
    run.add_argument("--engine", type=str.lower, choices=["auto", "petsc", "scipy"], default="auto")
    run.add_argument("--no-pictures", action="store_true", help="leave out the pictures and the report")
    run.set_defaults(command=_run)

    export = commands.add_parser("export", parents=[with_case], help="write a case's matrices for another program")
    export.add_argument("--dmig", type=Path, metavar="FILE", required=True, help="the Nastran deck to write")
    export.add_argument("--at-hz", type=float, metavar="F", required=True, help="the frequency of the water's matrices")
    export.set_defaults(command=_export)
    return parser


def _new(options: argparse.Namespace) -> None:
    from wetmodes.meshing.errors import InputError

    text, path = (TEMPLATES / f"{options.kind}.toml").read_text("utf-8"), options.output or Path(f"{options.kind}.toml")
    if str(path) == "-":
        print(text, end="")
        return
    if path.exists():
        raise InputError(f"{path}: it exists already. Name another file with -o")
    path.write_text(text, "utf-8")
    print(f"Wrote {path}. Edit it, then: wetmodes run {path}")


def _run(options: argparse.Namespace) -> None:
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
    _warn(results.warnings)
    _warn(save(results, folder, not options.no_pictures))
    print(f"Solved by {results.engine} in {results.seconds['total']:.2f} s. The results are in {folder}")


def _export(options: argparse.Namespace) -> None:
    from wetmodes.case.reading import blaming, read_case
    from wetmodes.exporting import export_dmig

    case = read_case(options.case, options.set)
    with blaming(options.case):
        _warn(export_dmig(case, options.dmig, options.at_hz))
    print(f"Wrote {options.dmig}")


def _warn(sentences: Sequence[str]) -> None:
    for sentence in sentences:
        print(f"Warning: {sentence}", file=sys.stderr)
