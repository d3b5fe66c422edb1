"""`acs-teach gather`: a class's handed-in work, as one table and one page of plots."""

from __future__ import annotations

import argparse
import sys
from pathlib import Path
from typing import Any

from acs_teach.errors import InputError, plural


def add_parser(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "gather",
        help="mark a folder of handed-in work, and plot the class's estimates",
        description="Read saved work (.json) and reports (.html), mark them afresh, and write "
        "answers.csv and estimates.html, in place of those from an earlier run.",
    )
    parser.add_argument("folder", metavar="DIR", type=Path, help="subfolders are read too")
    parser.add_argument("--out", metavar="DIR", type=Path, help="by default, DIR/gathered")
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    from acs_teach.course.class_plot import class_plot
    from acs_teach.course.gathering import gather

    folder = args.folder
    if not folder.is_dir():
        raise InputError(f"{folder} is not a folder. Name the one that holds the handed-in files.")
    out = args.out or folder / "gathered"
    table, plots = out / "answers.csv", out / "estimates.html"
    gathered = gather(folder, skip=(table, plots))
    for remark in gathered.remarks:
        print(remark, file=sys.stderr)
    if not gathered.files:
        raise InputError(f"{folder} holds no saved work. Put the .json or .html files there.")
    out.mkdir(parents=True, exist_ok=True)
    # Excel needs the byte order mark to read accented names.
    table.write_text(gathered.table().to_csv(), encoding="utf-8-sig", newline="")
    plots.write_text(class_plot(gathered.samples), encoding="utf-8")
    print(f"Marked {plural(gathered.files, 'file')}: {table}")
    print(f"Plotted {plural(len(gathered.samples), 'sample')}: {plots}")
    return 0
