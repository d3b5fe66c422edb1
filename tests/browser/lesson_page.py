"""Works a lesson's questions, gates and footer as a learner would."""

from harness import wait_until
from playwright.sync_api import expect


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

    def download(self, button, folder):
        with self.page.expect_download() as download:
            self.footer.get_by_role("button", name=button).click()
        path = folder / download.value.suggested_filename
        download.value.save_as(path)
        return path

    def load(self, path):
        self.footer.locator("input[type=file]").set_input_files(path)
