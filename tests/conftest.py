from pathlib import Path

BROWSER_TESTS = Path(__file__).parent / "browser"


def pytest_collection_modifyitems(items):
    # Once Playwright starts, an event loop runs in this thread, and widgets would animate on it.
    items.sort(key=lambda item: item.path.is_relative_to(BROWSER_TESTS))
