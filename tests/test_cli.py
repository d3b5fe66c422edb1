"""The acs-teach command, without a browser. Nothing here listens beyond loopback."""

import signal
import socket
import subprocess
import sys
import tomllib
from types import SimpleNamespace
from urllib.request import urlopen

import pytest
from harness import LESSONS, ROOT, free_port, running, serve, wait_until, write_notebook

from acs_teach import InputError, cli
from acs_teach.cli import copy
from acs_teach.cli import serve as serve_command


@pytest.fixture
def folder(tmp_path):
    lessons = tmp_path / "my lessons"
    lessons.mkdir()
    write_notebook(lessons / "index.ipynb", "6 * 7")
    return lessons


@pytest.fixture
def options(folder, monkeypatch):
    """What `serve` would do with these words. No server starts."""
    monkeypatch.delenv("ACS_TEACH_TOKEN", raising=False)
    parser = cli.build_parser()
    return lambda *words: serve_command.read_options(
        parser.parse_args(["serve", str(folder), *words])
    )


def python(*words):
    return subprocess.run([sys.executable, *words], capture_output=True, text=True, check=True)


def test_version_is_the_declared_one():
    declared = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["version"]
    assert python("-m", "acs_teach", "--version").stdout == f"acs-teach {declared}\n"


def test_help_lists_the_commands_and_loads_no_server():
    result = python("-X", "importtime", "-m", "acs_teach", "--help")
    assert "serve" in result.stdout and "copy" in result.stdout
    loaded = {line.split("|")[-1].strip() for line in result.stderr.splitlines()}
    assert "argparse" in loaded
    assert not loaded & {"voila", "tornado", "ipywidgets", "bqplot", "pandas"}


@pytest.mark.parametrize(("words", "port"), [([], 8866), (["--port", "9000"], 9000)])
def test_no_command_means_serve(words, port, monkeypatch):
    monkeypatch.setattr(serve_command, "run", lambda args: args.port)
    assert cli.main(words) == port


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        (["--port", "70000"], "from 0 to 65,535"),
        (["--max-kernels", "0"], "--max-kernels=0"),
        (["--idle-minutes", "nan"], "--idle-minutes=nan"),
        (["--host", ""], "not an IP address"),
        (["--token", ""], "--no-token"),
        (["--token", "two words"], "8 or more letters"),
        (["--allow-embedding", "moodle.example.edu"], "as in https://moodle.example.edu."),
        (["--allow-embedding", "https://a.example/course/1"], "as in https://a.example."),
        (["--allow-embedding", "https://*.example"], "no path or wildcard"),
        (["--allow-embedding", "https://a.example *"], "not an origin"),
        (["--allow-embedding", "https://a.example\n"], "not an origin"),
        (["--allow-embedding", "https://a.example:70000"], "not an origin"),
    ],
)
def test_a_bad_option_gets_one_line(words, expected, folder, capsys, monkeypatch):
    monkeypatch.setattr("acs_teach.cli.server.app.serve", lambda _: pytest.fail("It served."))
    assert cli.main(["serve", str(folder), *words]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert expected in line


def test_a_folder_without_lessons_is_refused(tmp_path, capsys):
    assert cli.main(["serve", str(tmp_path / "missing")]) == 2
    assert "missing is not a folder" in capsys.readouterr().err
    assert cli.main(["serve", str(tmp_path)]) == 2
    assert "has no notebooks" in capsys.readouterr().err


def test_the_default_is_loopback_without_a_token(options):
    assert options().link(8866) == options("--host", "localhost").link(8866)
    assert options().link(8866) == "http://127.0.0.1:8866/"
    assert options("--host", "::1").link(8866) == "http://[::1]:8866/"


@pytest.mark.parametrize("host", ["0.0.0.0", "::", "192.0.2.7"])
def test_other_computers_need_a_fresh_token_unless_it_is_waived(options, host):
    first, second = options("--host", host), options("--host", host)
    assert len(first.token) >= 16 and first.token != second.token
    assert f"Give your class {first.link(1, for_others=True)}" in first.greeting(1)
    assert first.link(1, for_others=True).endswith(f":1/?token={first.token}")
    waived = options("--host", host, "--no-token")
    assert waived.token == "" and "no token" in waived.greeting(1)


def test_the_token_can_come_from_the_environment(options, monkeypatch):
    monkeypatch.setenv("ACS_TEACH_TOKEN", "teal-on-a-pond")
    assert options().token == "teal-on-a-pond"
    assert options("--token", "another-one").token == "another-one"
    monkeypatch.setenv("ACS_TEACH_TOKEN", "")
    assert options("--host", "0.0.0.0").token


def test_several_sites_can_be_allowed_to_embed(options):
    words = "--allow-embedding HTTPS://A.example/ --allow-embedding http://b.example:8080"
    assert options(*words.split()).embedders == ("https://a.example", "http://b.example:8080")


@pytest.mark.parametrize("platform", ["darwin", "win32"])
def test_only_linux_forks(folder, monkeypatch, platform):
    monkeypatch.setattr(serve_command, "sys", SimpleNamespace(platform=platform))
    parse = cli.build_parser().parse_args
    assert serve_command.read_options(parse(["serve", str(folder)])).kernels == "warm"
    with pytest.raises(InputError, match="Use --kernels warm"):
        serve_command.read_options(parse(["serve", str(folder), "--kernels=forked"]))


def test_a_busy_port_gives_way_to_a_free_one(folder):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        with serve(folder, f"--port={port}") as site:
            assert f"Port {port} is busy" in site.log()
            assert f":{port}/" not in site.url
            assert '"text/plain": "42"' in urlopen(site.url).read().decode()


@pytest.mark.skipif(sys.platform == "win32", reason="sends POSIX signals")
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
@pytest.mark.parametrize("code", ["1", "import time; time.sleep(600)"])
def test_stopping_is_quiet_and_leaves_no_kernel(folder, stop, code):
    write_notebook(folder / "index.ipynb", "open('started', 'w').close()", code)
    with serve(folder) as site, urlopen(site.url):
        wait_until((folder / "started").exists)
        (kernel,) = site.kernels()
        site.process.send_signal(stop)
        assert site.process.wait(60) == 0
        assert not kernel.is_running()
        assert site.log().endswith("Press Ctrl-C to stop.\nStopped.\n")


def test_the_browser_is_sent_to_the_front_page_with_the_token(folder):
    script = (
        "import sys, webbrowser; from acs_teach.cli import main\n"
        "webbrowser.open = lambda url: print('Browser:', url, flush=True)\n"
        "main(sys.argv[1:])"
    )
    words = ["serve", folder, f"--port={free_port()}", "--token=teal-on-a-pond"]
    with running([sys.executable, "-c", script, *words], folder) as site:
        opened = site.wait_for_log(r"Browser: (\S+)\n")[1]
        assert f"Open {opened}\n" in site.log() and opened.endswith("/?token=teal-on-a-pond")


def test_copy_gives_every_lesson(tmp_path):
    assert cli.main(["copy", str(tmp_path / "new" / "course")]) == 0
    copies = {path.name: path.read_bytes() for path in tmp_path.glob("new/course/*.ipynb")}
    assert "index.ipynb" in copies
    assert copies == {path.name: path.read_bytes() for path in LESSONS.glob("*.ipynb")}


def test_copy_restores_what_is_missing_and_overwrites_nothing(
    folder, tmp_path, monkeypatch, capsys
):
    for name in ("a.ipynb", "b.ipynb", "link.png", ".ipynb_checkpoints/a.ipynb"):
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text("original")
    monkeypatch.setattr(copy, "bundled_lessons", lambda: folder)
    mine = tmp_path / "mine"
    mine.mkdir()
    (mine / "a.ipynb").write_text("my edit")
    (mine / "link.png").symlink_to(tmp_path / "elsewhere")

    assert cli.main(["copy", str(mine)]) == 0
    assert (mine / "a.ipynb").read_text() == "my edit"
    assert (mine / "b.ipynb").read_text() == "original"
    assert not (tmp_path / "elsewhere").exists() and not (mine / ".ipynb_checkpoints").exists()
    said = capsys.readouterr().out
    assert "Copied 2 files" in said and "  a.ipynb" in said and "b.ipynb" not in said


@pytest.mark.parametrize(("name", "expected"), [("file", "is a file"), ("file/x", "Cannot write")])
def test_copy_to_an_impossible_place(folder, tmp_path, monkeypatch, capsys, name, expected):
    monkeypatch.setattr(copy, "bundled_lessons", lambda: folder)
    (tmp_path / "file").write_text("mine")
    assert cli.main(["copy", str(tmp_path / name)]) == 2
    assert expected in capsys.readouterr().err
    assert (tmp_path / "file").read_text() == "mine"
