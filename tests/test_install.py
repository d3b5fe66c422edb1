"""What gets shipped. The tests marked `install` need the package index: `make test-install`."""

import json
import os
import re
import shutil
import subprocess
import sys
import tomllib
import zipfile
from contextlib import ExitStack

import harness
import pytest
from harness import ROOT, free_port, visit, wait_ready, wait_until
from packaging.requirements import Requirement
from playwright.sync_api import expect

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]


def run(*words, **options):
    done = subprocess.run([str(w) for w in words], capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def dist(tmp_path_factory):
    """The sdist, and the wheel built from it."""
    folder = tmp_path_factory.mktemp("dist")
    run(sys.executable, "-m", "build", "--no-isolation", "--outdir", folder, ROOT)
    return {"wheel": next(folder.glob("*.whl")), "sdist": next(folder.glob("*.tar.gz"))}


def test_the_wheel_carries_the_package_the_lessons_and_the_template(dist):
    names = set(zipfile.ZipFile(dist["wheel"]).namelist())
    for folder, prefix in (("acs_teach", ""), ("lessons", "acs_teach/")):
        files = (path.relative_to(ROOT) for path in (ROOT / folder).rglob("*.*") if path.is_file())
        wanted = {prefix + p.as_posix() for p in files if not re.search("pycache|checkp", str(p))}
        assert wanted and wanted <= names
    shared = f"acs_teach-{PROJECT['version']}.data/data/share/jupyter/nbconvert/templates/acs_teach"
    assert {"acs_teach/py.typed", f"{shared}/index.html.j2", f"{shared}/theme.css"} <= names
    assert all(name.startswith("acs_teach") for name in names)


def test_binder_pins_every_dependency_to_an_allowed_version():
    lines = (ROOT / "binder" / "requirements.txt").read_text().splitlines()
    pins = dict(line.lower().replace("_", "-").split("==") for line in lines if "==" in line)
    assert "." in lines
    for needed in map(Requirement, PROJECT["dependencies"]):
        assert pins[needed.name] in needed.specifier


@pytest.fixture(scope="module")
def browser():
    with harness.chromium() as browser:
        yield browser


@pytest.fixture
def install(tmp_path):
    """Installs into a new environment outside the checkout, and returns its bin folder."""

    def install(*what, cwd=tmp_path):
        run(sys.executable, "-m", "venv", tmp_path / "env")
        run(tmp_path / "env/bin/python", "-m", "pip", "install", "--no-compile", *what, cwd=cwd)
        return tmp_path / "env" / "bin"

    yield install
    shutil.rmtree(tmp_path / "env")


def path_with(*folders):
    return {"PATH": os.pathsep.join([*map(str, folders), os.environ["PATH"]])}


def work_the_sandbox(page):
    """From the front page, follow the link to the sandbox and survey a cell."""
    wait_ready(page)
    page.locator("main a[href*='sandbox.ipynb']").first.click()
    page.wait_for_url(re.compile("sandbox"))
    wait_ready(page)
    estimates = page.locator(".acs-estimates").first
    expect(estimates).not_to_contain_text("1 initial")
    page.locator(".acs-grid").first.click(position={"x": 100, "y": 100})
    expect(estimates).to_contain_text("1 initial")
    assert page.problems() == []


@pytest.mark.install
@pytest.mark.parametrize("source", ["wheel", "sdist", "git"])
def test_a_clean_install_serves_the_course(source, dist, install, browser, tmp_path):
    scripts = install(f"git+{ROOT.as_uri()}" if source == "git" else dist[source])
    command = [scripts / "acs-teach"]
    assert run(*command, "--version", cwd=tmp_path).split() == ["acs-teach", PROJECT["version"]]
    run(*command, "copy", "mine", cwd=tmp_path)
    for folder in (None, tmp_path / "mine"):
        with harness.serve(folder, command=command) as site, visit(browser, site.url) as page:
            assert f"Serving {tmp_path}" in site.log()
            work_the_sandbox(page)


@pytest.mark.install
def test_binder(install, browser, tmp_path):
    """Do what repo2docker does with binder/, on a clone of the last commit."""
    home = tmp_path / "home"
    run("git", "clone", ROOT, home)
    scripts = install("-r", "binder/requirements.txt", cwd=home)
    env = {**path_with(scripts), "JUPYTER_CONFIG_DIR": str(home / ".jupyter")}
    run(home / "binder" / "postBuild", cwd=home, env={**os.environ, **env})
    assert (home / ".jupyter" / "jupyter_server_config.json").is_file()
    python = (home / "binder" / "start", scripts / "python")
    with harness.jupyter_lab(home, python=python, base_url="/user/a-b/", env=env) as site:
        with visit(browser, site.page("lessons/index")) as page:
            work_the_sandbox(page)
        wait_until(lambda: not site.kernels(), "the kernels to end")


@pytest.mark.install
def test_jupyterhub_with_two_users(dist, install, browser, tmp_path):
    scripts = install(dist["wheel"], "jupyterhub", "jupyterlab")
    run("npm", "install", "--prefix", tmp_path, "configurable-http-proxy")
    url, password = f"http://127.0.0.1:{free_port()}/", os.urandom(12).hex()
    # Only what the documented file leaves to the site: addresses, logins and accounts.
    local = {
        "JupyterHub": {
            "bind_url": url,
            "hub_bind_url": f"http://127.0.0.1:{free_port()}",
            "authenticator_class": "dummy",
            "spawner_class": "simple",
        },
        "ConfigurableHTTPProxy": {"api_url": f"http://127.0.0.1:{free_port()}"},
        "DummyAuthenticator": {"password": password, "allowed_users": ["ada", "ben"]},
        "SimpleLocalProcessSpawner": {"home_dir_template": f"{tmp_path}/{{username}}"},
        "Spawner": {"http_timeout": 120},
    }
    (tmp_path / "jupyterhub_config.json").write_text(json.dumps(local))
    documented = (ROOT / "docs" / "jupyterhub_config.py").read_text()
    (tmp_path / "jupyterhub_config.py").write_text(
        documented + 'c.Spawner.args += ["--allow-root", "--LabApp.extension_manager=readonly"]\n'
    )
    env = path_with(scripts, tmp_path / "node_modules" / ".bin")
    with ExitStack() as stack:
        hub = stack.enter_context(
            harness.running([scripts / "jupyterhub"], tmp_path, cwd=tmp_path, env=env)
        )
        stack.callback(lambda: print(hub.log()))
        hub.wait_for_log("JupyterHub is now running")
        for user in ("ada", "ben"):
            page = stack.enter_context(visit(browser, url))
            page.get_by_label("Username").fill(user)
            page.get_by_label("Password").fill(password)
            page.keyboard.press("Enter")
            page.wait_for_url(re.compile(f"/user/{user}/voila/render/lessons/index.ipynb"))
            work_the_sandbox(page)  # Ben's starts empty, though Ada's is still open.
            assert (tmp_path / user / "lessons" / "sandbox.ipynb").is_file()
        wait_until(lambda: len(hub.kernels()) == 2, "the front pages' kernels to end")
        assert page.goto(f"{url}user/ada/voila/render/lessons/index.ipynb").status in (403, 404)
