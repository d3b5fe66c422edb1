"""The `acs-teach` command.

Each subcommand is a module whose `add_parser(subparsers)` sets `run`, a function from the parsed
arguments to an exit code. They import anything heavy inside `run`, so that `--help` is quick.
"""

import argparse
import sys
from collections.abc import Sequence
from importlib.metadata import version

from acs_teach.cli import copy, gather, serve
from acs_teach.errors import InputError

SUBCOMMANDS = (serve, copy, gather)


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="acs-teach",
        description="Interactive lessons on adaptive cluster sampling.",
        epilog="With no command, acs-teach serves the lessons. Each command has its own --help.",
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {version('acs_teach')}")
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for subcommand in SUBCOMMANDS:
        subcommand.add_parser(subparsers)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    if not words or (words[0].startswith("-") and words[0] not in ("-h", "--help", "--version")):
        words.insert(0, "serve")
    args = build_parser().parse_args(words)
    try:
        return args.run(args)
    except (InputError, OSError) as error:
        print(f"acs-teach: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
