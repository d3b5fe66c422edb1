"""Where the lessons that come with the package are."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[1]


def bundled_lessons() -> Path:
    """A wheel carries the lessons inside the package; a checkout has them beside it."""
    installed = PACKAGE / "lessons"
    return installed if installed.is_dir() else PACKAGE.parent / "lessons"


def visible_files(folder: Path, pattern: str = "*") -> list[Path]:
    """Files under `folder`, relative to it, without checkpoints, caches and other hidden ones."""
    found = (path.relative_to(folder) for path in folder.rglob(pattern) if path.is_file())
    return sorted(
        path for path in found if not any(p.startswith((".", "__pycache__")) for p in path.parts)
    )
