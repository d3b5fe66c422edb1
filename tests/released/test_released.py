"""Each release, replayed through the public surface. Never edit a recording to make these pass."""

import json
import re
import subprocess
import sys
from pathlib import Path
from urllib.error import HTTPError
from urllib.request import HTTPCookieProcessor, ProxyHandler, build_opener

import pytest
from released import replay

import acs_teach as acs

HERE = Path(__file__).parent


def recordings(kind):
    """One test for each entry of each release's file."""
    cases = [
        pytest.param(path.parent.name, name, recorded, id=f"{path.parent.name}-{name}")
        for path in sorted(HERE.glob(f"*/{kind}.json"))
        for name, recorded in json.loads(path.read_text(encoding="utf-8")).items()
    ]
    assert cases
    return pytest.mark.parametrize(("version", "name", "recorded"), cases)


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch, caplog):
    monkeypatch.chdir(tmp_path)
    yield
    # A widget logs its failures, and does not raise them.
    assert [each.getMessage() for each in caplog.get_records("call") if each.exc_info] == []


@recordings("library")
def test_the_library_gives_what_it_gave(version, name, recorded):
    names = replay.namespace(recorded["setup"])
    for expression, expected in recorded["values"].items():
        if isinstance(expected, dict) and "raises" in expected:
            with pytest.raises(getattr(acs, expected["raises"])):
                eval(expression, names)
        else:
            replay.check(expected, eval(expression, names), expression)


@recordings("cells")
def test_copied_lessons_and_examples_run(version, name, recorded, tmp_path):
    replay.write_notebook(tmp_path / f"{name}.ipynb", recorded["cells"])
    replay.check(recorded["shown"], replay.run_cells(recorded["cells"]), name)


@recordings("marks")
def test_saved_answers_keep_their_marks(version, name, recorded, tmp_path):
    attempts = {item: [tries for _, tries in cases] for item, cases in recorded.items()}
    expected = {item: [mark for mark, _ in cases] for item, cases in recorded.items()}
    assert replay.marks(tmp_path, version, name, attempts) == expected


@recordings("samples")
def test_saved_samples_and_surveys_open(version, name, recorded, tmp_path):
    found = replay.redone(tmp_path, version, recorded["panels"])
    replay.check(recorded["redone"], found, name)


@recordings("commands")
def test_a_command_keeps_its_flags(version, name, recorded):
    flags = re.findall(r"--[a-z][a-z-]*", replay.command(*name.split()[1:], "--help"))
    assert set(recorded["flags"]) <= set(flags)


def test_copy_version_and_gather(tmp_path):
    assert acs.__version__ in replay.command("--version")
    replay.command("copy", "mine")
    for path in HERE.glob("*/marks.json"):
        for name in [*json.loads(path.read_text(encoding="utf-8")), "index", "sandbox", "glossary"]:
            folder = "mine/labs" if name.startswith("lab-") else "mine"
            assert (tmp_path / folder / f"{name}.ipynb").is_file()

    work = {"format": "acs_teach work", "version": 1, "package": "0.1.0", "name": "Ada"}
    answer = {"tries": [{"response": "7", "seed": 0}], "reason": "Why", "hints": 2, "seed": 0}
    work |= {"lesson": "pond", "answers": {"mine": answer}, "panels": {}}
    (tmp_path / "in").mkdir()
    report = f'<html><script type="application/json" id="acs-work">{json.dumps(work)}</script>'
    (tmp_path / "in" / "report.html").write_text(report)
    replay.command("gather", "in", "--out", "out")
    assert (tmp_path / "out" / "estimates.html").is_file()
    head, row = (tmp_path / "out" / "answers.csv").read_text(encoding="utf-8-sig").splitlines()
    columns = (
        "file,name,lesson,item,kind,response,reason,right,right_first_try,tries,hints,solved,"
        "design,drawn,final_size,estimator,mean,total"
    )
    found = dict(zip(head.split(","), row.split(","), strict=True))
    expected = "report.html,Ada,pond,mine,own,7,Why,,,1,2,,,,,,,"
    assert ",".join(found[column] for column in columns.split(",")) == expected


def test_the_server_keeps_its_routes(tmp_path):
    cell = "import os; print('Asked', 'for', os.environ['QUERY_STRING'])"
    replay.write_notebook(tmp_path / "index.ipynb", [cell])
    (tmp_path / "cover.svg").write_text("<svg/>")
    flags = "--host 127.0.0.1 --port 0 --no-browser --max-kernels 3 --idle-minutes 1.5"
    flags += " --token open-sesame"
    words = [sys.executable, "-m", "acs_teach", "serve", str(tmp_path), *flags.split()]
    with subprocess.Popen(words, stdout=subprocess.PIPE, text=True, errors="replace") as server:
        try:
            links = (re.search(r"http://127\.0\.0\.1:\d+", line) for line in server.stdout)
            site = next(filter(None, links))[0]
            browser = build_opener(ProxyHandler({}), HTTPCookieProcessor())

            def get(route):
                with browser.open(site + route, timeout=180) as page:
                    return page.url.removeprefix(site), page.read().decode()

            assert get("/")[0].startswith("/login")
            assert get("/?token=open-sesame")[0] == "/voila/render/index.ipynb"
            assert "Asked for seed=7" in get("/voila/render/index.ipynb?seed=7")[1]
            assert get("/voila/files/cover.svg")[1] == "<svg/>"
            assert get("/voila/render/cover.svg")[1] == "<svg/>"
            with pytest.raises(HTTPError, match="404"):
                get("/voila/render/missing.ipynb")
        finally:
            server.terminate()
