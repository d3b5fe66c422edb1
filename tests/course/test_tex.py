"""TeX in an author's text, and dollar signs that are not TeX."""

import json
import re

import mistune
import pytest
from course.by_hand import ROOT

from acs_teach import course
from acs_teach.course.prose import plain_html, to_html


def formulas(markup):
    found = re.findall(r"<math.*?</math>", markup, re.DOTALL)
    return [re.sub(r"<.*?>", "", each) for each in found]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (r"Find $\pi_k$.", ["πk"]),
        ("$a$, $b$ and the $n$th", ["a", "b", "n"]),
        ("$2n$ or $2 n$ or $5$", ["2n", "2n", "5"]),
        (r"$3 \times 4$ and $(a)$", ["3×4", "(a)"]),
        ("It costs $5, and $x$ more.", ["x"]),
        ("_$x$_ and **$y$**", ["x", "y"]),
        ("$a < b$", ["a&lt;b"]),
        ("$a +\nb$", ["a+b"]),
        ("$$\n\\frac{a}{b}\n$$", ["ab"]),
    ],
)
def test_what_is_tex(text, expected):
    assert formulas(to_html(text)) == formulas(plain_html(text)) == expected
    assert ('display="block"' in to_html(text)) == text.startswith("$$")


def test_markdown_does_not_read_inside_a_formula():
    markup = to_html("**Is $y^*_1$ or $y^*_2$ larger?**")
    assert markup.startswith("<p><strong>Is <math") and "<em>" not in markup
    table = to_html("| a | b |\n|---|---|\n| $|x|$ | 2 |")
    assert table.count("<td>") == 2 and len(formulas(table)) == 1


@pytest.mark.parametrize(
    "text",
    [
        "$5 or $10",
        "From $5-$10, or **$5**/**$10**",
        "$.50 or $.75",
        "5$ or 10$, 5$/10$",
        "US$5 or CA$ 6",
        "$5 (US$)",
        "$5 in CA$.",
        "Cost ($) and gain ($)",
        "$ 5 or $ 10",
        "$, $$ or $$$",
        "Cheap is $$ and dear is $$$",
        "`plots$count` and `plots$x$y`",
        r"\$x\$",
        r"A slip: $\fraq{1}{2}$",
    ],
)
def test_what_is_not_tex_reads_as_plain_markdown_has_it(text):
    assert to_html(text) == mistune.html(text).strip()
    assert plain_html(text) == text


def test_plain_text_stays_text_around_a_formula():
    markup = plain_html("<b>t1*</b> & *$x$*")
    assert markup.startswith("&lt;b&gt;t1*&lt;/b&gt; &amp; *<math")
    assert formulas(course.worked(("$a$", "$b$"))._repr_html_()) == ["a", "b"]


def test_questions_take_all_the_tex_that_the_prose_has():
    cells = [
        "".join(cell["source"])
        for path in ROOT.glob("lessons/*.ipynb")
        for cell in json.loads(path.read_text("utf-8"))["cells"]
        if cell["cell_type"] == "markdown" and "$" in "".join(cell["source"])
    ]
    assert len(cells) > 10
    assert [cell for cell in cells if "$" in to_html(cell)] == []
