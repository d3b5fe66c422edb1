"""From the front page on Binder or a hub, to a check that a saved notebook keeps."""

import shutil

from harness import LESSONS, voila_extension, wait_until
from playwright.sync_api import expect

WRONG = "def hh(sample): return sample.counts.mean()\nlesson.check('hh', hh)"
RUN = """async (code) => {
  const panel = jupyterapp.shell.currentWidget, notebook = panel.content;
  const cell = (start) => notebook.widgets.findIndex(
    (each) => each.model.sharedModel.getSource().startsWith(start));
  const mine = cell("def hh(");
  notebook.widgets[mine].model.sharedModel.setSource(code);
  for (const index of [cell("from math"), mine]) {
    notebook.activeCellIndex = index;
    await jupyterapp.commands.execute("notebook:run-cell");
  }
  await panel.context.save();
}"""


def test_the_front_page_opens_a_lab_whose_check_outlives_the_kernel(open_page, cleanup, tmp_path):
    shutil.copytree(LESSONS, tmp_path / "lessons")
    server = cleanup.enter_context(voila_extension(tmp_path))
    page = open_page(server.page("lessons/index"))
    page.get_by_role("link", name="Lab 2: Write the estimators").click()
    page.wait_for_url("**/lab/**/lessons/labs/lab-2-write-the-estimators.ipynb*")
    page.wait_for_function("""() => window.jupyterapp?.shell.currentWidget
        ?.sessionContext?.session?.kernel?.status === 'idle'""")
    page.evaluate(RUN, WRONG)
    saved = tmp_path / "lessons/labs/lab-2-write-the-estimators.ipynb"
    wait_until(lambda: "Not yet" in saved.read_text("utf-8"), "the saved check")
    page.evaluate("async () => { await jupyterapp.serviceManager.sessions.shutdownAll() }")
    page.reload()
    check = page.locator('.acs-check[data-question="hh"]')
    expect(check).to_contain_text("Not yet: it is the mean of all observed cells.", timeout=90_000)
    check.scroll_into_view_if_needed()
    expect(check.get_by_role("img", name="Initial cells")).to_be_visible()
