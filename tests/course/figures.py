"""The figures that a lesson states, apart from the words around them.

    LESSON = LessonFigures(2)
    assert f"{low:g} {high:g}" in LESSON["ten-samples"]

passes if those figures stand in that order, with anything between them, in the text of that
question. `LESSON.notebook` looks in each cell, and `LESSON.notes` in each paragraph, item or table
row of the instructor's notes. A small figure could match by luck, so give its neighbors with it,
and give a repeated one as often as it stands.
"""

import json
import re
from html import unescape

from course.by_hand import ROOT

from acs_teach.course.contents import outline

# Digits in a name or a power, as in t1, z_2 and s^2, are no figure.
FIGURE = re.compile(r"(?<![\w.^])-?\d+(?:,\d{3}(?!\d))*(?:\.\d+)?%?")


def figures(text):
    """In order, and with no thousands marks."""
    text = unescape(text).replace("{,}", ",").replace("−", "-")
    return [figure.replace(",", "") for figure in FIGURE.findall(text)]


class Passages:
    def __init__(self, texts):
        self.passages = [found for text in texts if (found := figures(text))]

    def __contains__(self, claim):
        wanted = figures(claim)
        assert len(wanted) == len(claim.split()) > 0, f"Give only figures, not {claim!r}."
        # Each `in` uses up the iterator as far as its match, which keeps the order.
        return any(all(figure in rest for figure in wanted) for rest in map(iter, self.passages))

    def __repr__(self):
        return " | ".join(map(" ".join, self.passages))


class LessonFigures:
    def __init__(self, number):
        (path,) = (ROOT / "lessons").glob(f"{number:02}-*.ipynb")
        notes = (ROOT / f"docs/lessons/{path.stem}.md").read_text("utf-8")
        self.questions = outline(path.stem).questions
        self.cells = ["".join(c["source"]) for c in json.loads(path.read_text("utf-8"))["cells"]]
        self.notebook = Passages(self.cells)
        self.notes = Passages(re.split(r"\n(?:\n|\||- |\d+\. )", notes))

    def __getitem__(self, question):
        return Passages([text_of(self.questions[question])])

    def row(self, label):
        """The figures in the one table row that starts with `label`."""
        text = "\n".join([*self.cells, *map(text_of, self.questions.values())])
        (row,) = re.findall(rf"^ *\| *{label} *\|.*", text, re.MULTILINE | re.IGNORECASE)
        return list(map(float, figures(row)))


def text_of(question):
    """All that a question says, in the order that a learner meets it."""
    feedback = [question.mark(option).feedback for option in question.options]
    feedback += getattr(question, "mistakes", {}).values()
    ending = getattr(question, "outcome", question.solution)
    if not isinstance(ending, str):
        ending = re.sub(r"<[^>]*>", " ", ending._repr_html_())
    return "\n".join([question.prompt, *question.options, *question.hints, *feedback, ending])
