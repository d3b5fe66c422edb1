"""How many pages this computer lets one server hold."""

import sys
from contextlib import suppress

# The most that a page holds, which is while it loads. The first two count its browser's six
# connections.
FILES_PER_PAGE = 32
WATCHED_PER_PAGE = 15
ZMQ_SOCKETS_PER_PAGE = 9
SPARE = 32  # For the server itself.
WINDOWS_WATCHED = 512  # Python's `select` takes no more sockets there.
MACOS_FILES = 10240  # It reports no hard limit, but may refuse more than this.


def make_room(pages: int) -> tuple[int, str]:
    """Raise what limits can be raised. Returns the pages that fit, and why if they are fewer."""
    if sys.platform == "win32":
        fit = (WINDOWS_WATCHED - SPARE) // WATCHED_PER_PAGE
        why = (
            f"Windows lets a server watch {WINDOWS_WATCHED} sockets. "
            "For more, start a second server and split the class."
        )
    else:
        needed = SPARE + FILES_PER_PAGE * pages
        files = _raise_file_limit(needed)
        fit = max(1, (files - SPARE) // FILES_PER_PAGE)
        why = (
            f"This computer lets a program open {files:,} files. "
            f"For {pages}, raise the hard limit (`ulimit -Hn`) to {needed:,}."
        )
    if fit >= pages:
        return pages, ""
    return fit, f"Only {fit} pages can be open at once, not {pages}. {why}"


def _raise_file_limit(needed: int) -> int:
    import resource

    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    if soft == resource.RLIM_INFINITY:
        return needed
    # Visitors who wait for a place hold files too, so take more than is needed.
    for wanted in (needed, MACOS_FILES, 2 * needed):
        if hard != resource.RLIM_INFINITY:
            wanted = min(wanted, hard)
        if wanted > soft:
            with suppress(ValueError, OSError):
                resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, hard))
                soft = wanted
    return soft
