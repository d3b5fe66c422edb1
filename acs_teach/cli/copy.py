"""`acs-teach copy`: an instructor's own, editable lessons."""

import argparse
import os
from pathlib import Path
from typing import Any

from acs_teach.cli.bundled import bundled_lessons, visible_files
from acs_teach.errors import InputError, plural


def add_parser(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "copy",
        help="copy the lessons to a folder, to edit them",
        description="Copy the lessons, the labs and their questions. No existing file is changed.",
    )
    parser.add_argument("folder", metavar="DIR", type=Path, help="made if it does not exist")
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    source, folder = bundled_lessons(), args.folder
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file. Name a folder for the lessons, new or existing.")
    copied, kept = 0, []
    for name in visible_files(source):
        content, target = (source / name).read_bytes(), folder / name
        try:
            if not os.path.lexists(target):
                target.parent.mkdir(parents=True, exist_ok=True)
                with target.open("xb") as file:
                    file.write(content)
                copied += 1
            elif not target.is_file() or target.read_bytes() != content:
                kept.append(name)
        except OSError as error:
            message = f"Cannot write {target}: {error.strerror}. Choose another folder."
            raise InputError(message) from None
    print(f"Copied {plural(copied, 'file')} to {folder}.")
    if kept:
        print("Kept your own version of these. Rename one and copy again to get the original.")
        print(*(f"  {name}" for name in kept), sep="\n")
    print(f'Serve the folder with: acs-teach serve "{folder}"')
    print(f'The labs need an editable notebook: jupyter lab "{folder}"')
    return 0
