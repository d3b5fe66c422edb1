"""A page's hundred scripts as one compressed file, which a browser keeps for good.

They are webpack's chunks, which only register themselves, so they can come early and in any order.
One that is missing here is fetched by itself when it is needed.
"""

import gzip
import hashlib
from collections.abc import Iterable
from functools import cached_property
from pathlib import Path

from tornado.web import HTTPError, RequestHandler

# Of Voilà's two hundred chunks, those that it loads as it starts.
VOILA_CHUNKS = (
    "73 143 431 457 630 1187 1601 1621 1670 2930 3144 3249 3307 3311 3459 3649 3916 3989 3992 4041 "
    "4135 4173 4222 4653 4729 4972 5044 5312 5688 5764 5767 6008 6049 6382 6468 6573 7155 7483 "
    "7556 7598 7770 7883 8017 8135 8487 8766 8773 8862 8925 9081 9151 9212 9582 9684 9890 9981"
)
EXTENSION_CHUNKS = (
    "@jupyter-widgets/jupyterlab-manager/static/[0-9]*.js",
    "@voila-dashboards/widgets-manager8/static/496.*.js",
    "@voila-dashboards/widgets-manager8/static/883.*.js",
    "anywidget/static/[0-9]*.js",
    "bqplot/static/[0-9]*.js",
    "bqscales/static/[0-9]*.js",
)


def _find(pattern: str, folders: Iterable[str]) -> list[Path]:
    """The files in the first folder that has any, as Jupyter looks for them."""
    return next(filter(None, (sorted(Path(each).glob(pattern)) for each in folders)), [])


class Bundle:
    def __init__(self, static: list[str], extensions: list[str]) -> None:
        chunks = [_find(f"{number}.voila.js", static) for number in VOILA_CHUNKS.split()]
        chunks += [_find(pattern, extensions) for pattern in EXTENSION_CHUNKS]
        # In a function of its own, each chunk keeps its "use strict".
        parts = [b"(()=>{%s\n})();\n" % path.read_bytes() for found in chunks for path in found]
        self.script = b"".join(parts) + _find("voila.js", static)[0].read_bytes()
        self.url = f"/voila/bundle/{hashlib.sha256(self.script).hexdigest()[:16]}/voila.js"

    @cached_property
    def zipped(self) -> bytes:
        return gzip.compress(self.script, 4)


class BundleHandler(RequestHandler):
    def initialize(self, bundle: Bundle) -> None:
        self.bundle = bundle

    def get(self) -> None:
        if self.request.path != self.bundle.url:
            raise HTTPError(404)
        self.set_header("Content-Type", "text/javascript; charset=utf-8")
        self.set_header("Cache-Control", "public, max-age=31536000, immutable")
        self.set_header("Vary", "Accept-Encoding")
        if "gzip" in self.request.headers.get("Accept-Encoding", ""):
            self.set_header("Content-Encoding", "gzip")
            self.write(self.bundle.zipped)
        else:
            self.write(self.bundle.script)

    def compute_etag(self) -> None:
        """The address is the tag, so Tornado need not hash the file for each visitor."""
