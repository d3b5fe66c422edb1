"""The site that `make docs` builds: whole, and in need of no other host."""

import re
import subprocess
import sys
from urllib.parse import unquote

import pytest
from harness import visit
from public_names import ROOT, importable


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    command = [sys.executable, ROOT / "docs/generator/make_site.py", folder]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return folder


def test_every_public_name_has_a_page(built):
    pages = {page.stem for page in built.glob("reference/acs_teach.*.html")}
    assert pages == importable().keys()


def test_all_that_a_page_loads_or_links_to_is_there(built):
    for page in built.rglob("*.html"):
        markup = page.read_text("utf-8")
        for tag, target in re.findall(r'<(\w+)\b[^>]* (?:href|src)="([^"#?]+)', markup):
            elsewhere = tag == "a" and target.startswith("https://")
            assert elsewhere or (page.parent / unquote(target)).is_file(), (page.name, target)


def test_formulas_and_search_work_from_the_files_alone(built, browser):
    with visit(browser, (built / "docs/methods.html").as_uri()) as page:
        assert page.locator("math mfrac").first.is_visible()
        assert "$" not in page.locator("article").inner_text()
        page.get_by_placeholder("Search").fill("coarsen")
        page.keyboard.press("Enter")
        page.get_by_role("link", name="acs_teach.Population.coarsen").click()
        page.wait_for_url(re.compile(r"acs_teach\.Population\.html"))
        assert page.problems() == []
