"""`acs-teach serve`: its options, and the decision of who may connect."""

import argparse
import ipaddress
import os
import re
import secrets
import sys
from pathlib import Path
from typing import Any

from acs_teach.cli.bundled import bundled_lessons
from acs_teach.cli.server import Options
from acs_teach.errors import InputError, real, whole

TOKEN_VARIABLE = "ACS_TEACH_TOKEN"


def add_parser(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "serve",
        help="serve the lessons and open them in a browser (the default)",
        description="Serve the lessons until Ctrl-C. Unless --host says otherwise, "
        "only this computer can reach them.",
    )
    add, can_fork = parser.add_argument, sys.platform == "linux"
    add("folder", metavar="DIR", nargs="?", type=Path, help="your own lessons, as from `copy`")
    add("--port", metavar="P", type=int, default=8866, help="default 8866; if busy, the next free")
    add("--no-browser", action="store_true", help="do not open a browser")

    group = parser.add_argument_group("serving a class")
    group.add_argument(
        "--host",
        metavar="ADDRESS",
        default="127.0.0.1",
        help="the address to listen on; 0.0.0.0 lets other computers in, with a token",
    )
    access = group.add_mutually_exclusive_group()
    access.add_argument(
        "--token",
        help=f"the token that visitors need (default: ${TOKEN_VARIABLE}, or a new random one "
        "if other computers can connect)",
    )
    access.add_argument("--no-token", action="store_true", help="let anyone in without a token")
    group.add_argument(
        "--max-kernels",
        metavar="N",
        type=int,
        default=120 if can_fork else 60,
        help="pages open at once, each with a Python process; more must wait (default %(default)s)",
    )
    group.add_argument(
        "--idle-minutes",
        metavar="M",
        type=float,
        default=60,
        help="stop a page that nobody has used for this long; 0 for never (default 60)",
    )
    group.add_argument(
        "--allow-embedding",
        metavar="ORIGIN",
        action="append",
        default=[],
        help="let this site, such as https://moodle.example.edu, show the lessons in a frame; "
        "repeat it for more sites (default: none may)",
    )
    group.add_argument(
        "--kernels",
        choices=("forked", "warm", "plain"),
        default="forked" if can_fork else "warm",
        help="how a page gets its Python: forked from one that is ready (Linux only), "
        "from one warm spare, or started afresh (default %(default)s)",
    )
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    options = read_options(args)
    from acs_teach.cli.server.app import serve

    serve(options)
    return 0


def read_options(args: argparse.Namespace) -> Options:
    try:
        address = ipaddress.ip_address("127.0.0.1" if args.host == "localhost" else args.host)
    except ValueError:
        raise InputError(
            f"--host {args.host!r} is not an IP address. Use 127.0.0.1 for this computer alone, "
            "or 0.0.0.0 for every network that it is on."
        ) from None
    if args.kernels == "forked" and sys.platform != "linux":
        raise InputError("--kernels forked is safe only on Linux. Use --kernels warm.")
    return Options(
        folder=_folder(args.folder or bundled_lessons()),
        address=address,
        port=whole("--port", args.port, 0, 65535),
        token="" if args.no_token else _token(args.token, needed=not address.is_loopback),
        max_kernels=whole("--max-kernels", args.max_kernels),
        idle_seconds=60 * real("--idle-minutes", args.idle_minutes, 0),
        open_browser=not args.no_browser,
        kernels=args.kernels,
        embedders=tuple(map(_origin, args.allow_embedding)),
    )


def _folder(folder: Path) -> Path:
    if not folder.is_dir():
        raise InputError(
            f"{folder} is not a folder. Name a folder of notebooks, "
            "or make one with `acs-teach copy DIR`."
        )
    if not any(folder.glob("*.ipynb")):
        raise InputError(
            f'{folder} has no notebooks. Put the lessons there with `acs-teach copy "{folder}"`.'
        )
    return folder.resolve()


def _origin(given: str) -> str:
    """It goes into a header, so nothing but one site's address may pass."""
    found = re.match(r"https?://[a-z0-9-]+(\.[a-z0-9-]+)*(:(?P<port>\d{1,5}))?", given, re.I | re.A)
    rest = given[found.end() :] if found else given
    if found and rest in ("", "/") and int(found["port"] or 0) <= 65535:
        return found[0].lower()
    example = found[0] if found and rest[:1] in ("/", "?", "#") else "https://moodle.example.edu"
    raise InputError(
        f"--allow-embedding {given!r} is not an origin. Name one site, with no path or wildcard, "
        f"as in {example}. Repeat the option for more."
    )


def _token(given: str | None, *, needed: bool) -> str:
    token = os.environ.get(TOKEN_VARIABLE) or None if given is None else given
    if token is None:
        return secrets.token_hex(8) if needed else ""
    if not re.fullmatch(r"[A-Za-z0-9_-]{8,}", token):
        raise InputError(
            "The token must be 8 or more letters, digits, hyphens or underscores. "
            "To serve without one, use --no-token."
        )
    return token
