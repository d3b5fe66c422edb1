"""Fixtures for browser tests. harness.py shows how to use them."""

import os
import shutil
import warnings
from contextlib import ExitStack

import harness
import pytest


@pytest.fixture(scope="session")
def browser():
    with ExitStack() as stack:
        try:
            yield stack.enter_context(harness.chromium())
        except harness.NoBrowser as error:
            if os.environ.get("CI"):
                raise
            message = f"BROWSER TESTS SKIPPED. Run `make browser`, or set ACS_CHROMIUM. {error}"
            warnings.warn(message, stacklevel=1)
            pytest.skip(message)


@pytest.fixture(scope="session")
def site():
    """The course, under the real `acs-teach serve`."""
    with harness.serve() as server:
        yield server


@pytest.fixture(scope="session")
def lab(tmp_path_factory):
    """JupyterLab on a copy of the lessons, since it saves what it runs."""
    folder = shutil.copytree(harness.LESSONS, tmp_path_factory.mktemp("lab") / "lessons")
    with harness.jupyter_lab(folder) as server:
        yield server


@pytest.fixture
def cleanup():
    """Closes pages and servers, the newest first."""
    with ExitStack() as stack:
        yield stack


@pytest.fixture
def serve_folder(cleanup):
    """`serve_folder(folder, *options)` starts `acs-teach serve` for this test."""
    return lambda *args, **kwargs: cleanup.enter_context(harness.serve(*args, **kwargs))


@pytest.fixture
def open_page(browser, cleanup, request):
    """`open_page(name_or_url, viewport=...)` opens a lesson, or any address, as a new visitor."""

    def open_page(where, viewport=harness.LAPTOP, **options):
        where = str(where)
        url = where if where.startswith("http://") else request.getfixturevalue("site").page(where)
        return cleanup.enter_context(harness.visit(browser, url, viewport, **options))

    return open_page
