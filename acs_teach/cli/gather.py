"""`acs-teach gather`: a class's handed-in work, as one table and one page of plots."""

import argparse
import sys
from contextlib import chdir
from pathlib import Path
from typing import Any

from acs_teach.cli.bundled import bundled_lessons, visible_files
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
    parser.add_argument("--lessons", metavar="DIR", type=Path, help="your own lessons, to mark by")
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    from acs_teach.course.class_plot import class_plot
    from acs_teach.course.gathering import gather

    folder = args.folder
    if not folder.is_dir():
        raise InputError(f"{folder} is not a folder. Name the one that holds the handed-in files.")
    lessons = (args.lessons or bundled_lessons()).resolve()
    if not any(lessons.glob("*.ipynb")):
        raise InputError(f"{lessons} has no notebooks. Give --lessons the folder that you served.")
    if args.lessons and lessons.is_relative_to(folder.resolve()):
        raise InputError(
            f"--lessons {args.lessons} is among the handed-in files, so a learner's code could be "
            "run as questions. Put the handed-in files in a folder of their own."
        )
    out = args.out or folder / "gathered"
    table, plots = out / "answers.csv", out / "estimates.html"
    handed_in, skip = folder.resolve(), (table.resolve(), plots.resolve())
    files = [name for name in visible_files(folder) if (folder / name).resolve() not in skip]
    with chdir(lessons):  # Questions may read data beside them, as they do in a notebook.
        gathered = gather(handed_in, files, lessons)
    for remark in gathered.remarks:
        print(remark, file=sys.stderr)
    if not gathered.files:
        raise InputError(f"{folder} holds no saved work. Put the .json or .html files there.")
    out.mkdir(parents=True, exist_ok=True)
    # Excel needs the byte order mark to read accented names.
    table.write_text(gathered.table().to_csv(), encoding="utf-8-sig", newline="")
    plots.write_text(class_plot(gathered.samples), encoding="utf-8")
    print(f"Marked {plural(gathered.files, 'file')}: {table}")
    if unknown := sorted({row["item"] for row in gathered.rows if row["kind"] == "own"}):
        print(f"Not marked, as --lessons does not give these questions: {', '.join(unknown)}")
    print(f"Plotted {plural(len(gathered.samples), 'sample')}: {plots}")
    return 0
