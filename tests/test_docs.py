"""The README and the docs: their code runs, their links lead somewhere, their figures hold."""

import re
from pathlib import Path

import pytest

import acs_teach as acs

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
CODE = re.compile(r"^```python\n(.*?)^```", re.MULTILINE | re.DOTALL)


def text(page):
    return page.read_text(encoding="utf-8")


def name(page):
    return str(page.relative_to(ROOT))


@pytest.mark.parametrize("page", [page for page in PAGES if CODE.search(text(page))], ids=name)
def test_the_code_runs(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    namespace = {"__name__": __name__}
    for block in CODE.findall(text(page)):
        exec(compile(block, name(page), "exec"), namespace)


@pytest.mark.parametrize("page", PAGES, ids=name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", CODE.sub("", text(page))):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", text(path), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


def test_every_public_name_is_documented():
    manual = "".join(map(text, PAGES))
    assert [each for each in acs.__all__ if each not in manual] == []


def test_the_table_of_coverage():
    rows = re.findall(
        r"^\| (teal|thompson1991) \| (\d+) \| (.*%) \|$",
        text(ROOT / "docs/methods.md"),
        re.MULTILINE,
    )
    assert len(rows) == 6
    for population, n, figures in rows:
        design = acs.SimpleRandom(int(n))
        found = [
            design.coverage(acs.load(population), estimator, method=method)
            for estimator in ("HH", "HT")
            for method in ("normal", "log")
        ]
        assert all(each.is_exact for each in found)
        assert [f"{each.covered:.1%}" for each in found] == figures.split(" | ")
