"""Works an explorer on a page as a learner would."""

from playwright.sync_api import expect


class ExplorerPage:
    """`root` is an .acs-explorer, or any other panel that holds a grid."""

    def __init__(self, page, index=0, selector=".acs-explorer"):
        self.page, self.root = page, page.locator(selector).nth(index)
        self.board = self.root.locator(".acs-board").first
        self.prompt = self.root.locator(".acs-prompt")
        self.estimates = self.root.locator(".acs-estimates")
        self.distributions = self.root.locator(".acs-distributions")

    def position(self, cell):
        words = self.board.get_attribute("aria-label").split()
        rows, columns, box = int(words[2]), int(words[5]), self.board.bounding_box()
        if "hexagons," in words:
            return {
                "x": (cell[1] + 0.5 + cell[0] % 2 / 2) * box["width"] / (columns + (rows > 1) / 2),
                "y": (3 * cell[0] + 2) * box["height"] / (3 * rows + 1),
            }
        return {
            "x": (cell[1] + 0.5) * box["width"] / columns,
            "y": (cell[0] + 0.5) * box["height"] / rows,
        }

    def click(self, *cells, **options):
        for cell in cells:
            self.board.click(position=self.position(cell), **options)

    def press(self, name):
        self.root.get_by_role("button", name=name, exact=True).click()

    def open(self, title):
        self.root.get_by_role("button", name=f"▸ {title}").click()

    def choose(self, label, option):
        self.root.get_by_label(label, exact=True).filter(visible=True).select_option(label=option)

    def type(self, label, value):
        field = self.root.get_by_label(label, exact=True).filter(visible=True)
        field.fill(str(value))
        field.press("Enter")

    def expect_row(self, name, *values):
        """The first cells of an estimator's row: mean, total, SE, interval."""
        row = self.estimates.locator("tr", has=self.page.locator("th", has_text=name)).first
        for index, value in enumerate(values):
            expect(row.locator("td").nth(index)).to_have_text(value)
