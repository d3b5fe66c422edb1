"""Works a lesson's questions, gates and footer as a learner would."""

import json
import re

from explorer_page import ExplorerPage
from harness import wait_until
from playwright.sync_api import expect

GUIDED = ".acs:has(> .acs-guided)"


def follow_steps(panel, after_each=lambda panel, number: None):
    """The explorer has keyboard tests of its own, so only the pictures are worked by keys."""
    guide = panel.root.locator(".acs-guide")
    by_keys = "acs-idea" in panel.root.get_attribute("class")

    def current():
        return json.loads(guide.get_attribute("data-step"))

    while (step := current())["done"] < step["count"]:
        if step["clue"]:
            guide.get_by_role("button", name="Show me").click()
            wait_until(lambda: not current()["clue"], "the clue")
            step = current()
        for name, value in step["set"].items():
            _set(panel.root.locator(f".acs-setting-{name}"), value)
        for cell in step["cells"]:
            before = current()
            _choose_by_keys(panel, *cell) if by_keys else panel.click(cell)
            if step["press"]:  # or this answer could pass for that of the press
                wait_until(lambda before=before: current() != before, f"an answer to {cell}")

        def is_done(step=step):
            return current()["done"] > step["done"]

        # A step may ask for a button to be pressed until something happens.
        for _ in range(80 if step["press"] else 0):
            if (before := current())["done"] > step["done"]:
                break
            button = panel.root.locator("button", has_text=_label(step["press"]))
            button = button.filter(visible=True).first
            button.press("Enter") if by_keys else button.click()
            wait_until(lambda before=before: current() != before, f"an answer to {step}")
        wait_until(is_done, f"the step {step}", seconds=45)
        expect(guide.locator(".acs-outcome")).not_to_be_empty()
        expect(panel.prompt).not_to_have_attribute("data-tone", "error")
        after_each(panel, step["done"] + 1)


def _choose_by_keys(panel, row, column):
    panel.board.focus()
    for key in ["Home", *["PageUp"] * 4, *["ArrowDown"] * row, *["ArrowRight"] * column, "Enter"]:
        panel.page.keyboard.press(key)


def _label(text):
    return re.compile(rf"^\s*[▸▾]?\s*{re.escape(text)}\s*$")


def _set(setting, value):
    control = setting.locator("input, select").first
    match control.evaluate("control => control.type"):
        case "range":
            control.fill(str(json.loads(control.get_attribute("data-stops")).index(float(value))))
        case "checkbox":
            control.set_checked(value == "True")
        case "select-one":
            labels = control.locator("option").all_text_contents()
            labels = [label.replace("\N{NO-BREAK SPACE}", " ") for label in labels]
            control.select_option(index=[value in label for label in labels].index(True))
        case _:
            control.fill(value)
            control.press("Enter")


class LessonPage:
    def __init__(self, page):
        self.page, self.footer = page, page.locator(".acs-footer")

    def card(self, name):
        return self.page.locator(f'.acs-card[data-question="{name}"]')

    def feedback(self, name):
        return self.card(name).get_by_role("status")

    def answer(self, name, response=None, reason="It seems likely."):
        """`response` is part of an option, or what to type. By default: the first option, or 1."""
        card = self.card(name)
        card.wait_for()
        if card.get_by_role("radio").count():
            card.get_by_role("radio", name=response).first.check()
        else:
            card.locator("[name=response]").fill(response or "1")
        if card.get_attribute("data-kind") == "prediction":
            card.get_by_label("Your reason").fill(reason)
        card.locator("[type=submit]").click()
        expect(self.feedback(name)).not_to_be_empty()

    def open_gates(self):
        """Record every prediction, those behind other gates too."""
        waiting = self.page.locator('.acs-card[data-kind="prediction"]:has([type=submit]:visible)')
        closed = self.page.locator(".acs-closed-gate:visible")

        def opened():
            if waiting.count():
                self.answer(waiting.first.get_attribute("data-question"))
                return False
            # A gate's parts are drawn in order, and a moment after its cover has gone.
            return not closed.count() and not self.page.locator(".acs-gate-body:empty").count()

        wait_until(opened, "every gate to open")
        self.page.evaluate("document.querySelectorAll('.acs-reveal').forEach(d => d.open = true)")

    def follow_steps(self, after_each=lambda panel, number: None):
        """Do just what each widget's steps say, to the end. Open the gates first."""
        for index in range(self.page.locator(GUIDED).count()):
            follow_steps(ExplorerPage(self.page, index, GUIDED), after_each)

    def download(self, button, folder):
        with self.page.expect_download() as download:
            self.footer.get_by_role("button", name=button).click()
        path = folder / download.value.suggested_filename
        download.value.save_as(path)
        return path

    def load(self, path):
        self.footer.locator("input[type=file]").set_input_files(path)
