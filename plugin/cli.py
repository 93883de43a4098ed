"""The command line. Each command imports the heavy modules that it needs, so that help and refusals are instant."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

from wetmodes import __version__
from wetmodes.commands.run import run_case
from wetmodes.commands.status import carry_out, warn

TEMPLATES = Path(__file__).parent / "templates"


def main(arguments: Sequence[str] | None = None) -> int:
    """Exit status 0 is success, 2 bad input, and 1 a solve that failed."""
    arguments = sys.argv[1:] if arguments is None else arguments
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")  # a terminal may lack the characters of our units
    return carry_out(lambda: _parser().parse_args(arguments))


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
    run.set_defaults(command=run_case)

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


def _export(options: argparse.Namespace) -> None:
    from wetmodes.case.reading import blaming, read_case
    from wetmodes.exporting import export_dmig

    case = read_case(options.case, options.set)
    with blaming(options.case):
        warn(export_dmig(case, options.dmig, options.at_hz))
    print(f"Wrote {options.dmig}")
