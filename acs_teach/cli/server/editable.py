"""Notebooks in which the learner writes code. This server runs none, so it does not show them."""

import json
from contextlib import suppress
from pathlib import Path


def editable_title(notebook: Path) -> str:
    """The title of a notebook whose metadata say that it must be edited, and "" for any other."""
    with suppress(OSError, ValueError, LookupError, TypeError):
        metadata = json.loads(notebook.read_bytes())["metadata"]
        if metadata["acs_teach"]["editable"]:
            return str(metadata.get("title") or notebook.stem)
    return ""
