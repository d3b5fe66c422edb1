"""A small still picture of a grid: a real table, so that it can be read aloud and printed."""

import math
from collections.abc import Iterable

from ..arrays import Cell
from ..designs.sample import Sample
from ..errors import InputError, TooLargeError, brief
from ..population.grid import Population
from ..tables import number
from ..working import NETWORK_COLORS
from .prose import Html, plain_html

MAX_CELLS = 2500
_KEYS = {
    "initial": "initial",
    "added": "added to a network",
    "edge": "edge",
    "unseen": "not searched",
}
_SIDES = {"top": (-1, 0), "right": (0, 1), "bottom": (1, 0), "left": (0, -1)}


def picture(shown: Sample | Population, *, initial: Iterable[Cell] = (), caption: str = "") -> Html:
    """A still picture of a small grid.

    Parameters
    ----------
    shown : Sample or Population
        A sample shows what was observed, as the explorer draws it. A population shows every count.
    initial : list of (row, column), optional
        Cells to frame.
    caption : str, optional
        Plain text, which may hold TeX.

    Returns
    -------
    Html
        For a question's `figure`, a step of `worked`, or `Lesson.show`.

    Examples
    --------
    >>> import acs_teach as acs
    >>> from acs_teach import course
    >>> sample = acs.SimpleRandom(n=1).sample(acs.Population([9, 0, 2, 3, 0]), [(0, 2)])
    >>> figure = course.picture(sample, caption="One draw found a network.")
    >>> question = course.Number("size", "What is the final size?", sample.size, figure=figure)
    """
    if not isinstance(shown, Sample | Population):
        raise InputError(f"{brief(shown)} has no picture. Give a sample or a population.")
    grid = shown.seen if isinstance(shown, Sample) else shown
    rows, columns = grid.shape
    if rows * columns > MAX_CELLS:
        sizes = f"The grid has {rows * columns:,} cells, but a picture holds {MAX_CELLS:,}."
        raise TooLargeError(f"{sizes} Use acs.explore.")
    framed = {grid.check_cell(cell) for cell in initial}
    networks = shown.networks if isinstance(shown, Sample) else []
    member = {cell: i for i, network in enumerate(networks) for cell in network.cells}
    used = set()

    def role(cell: Cell) -> str:
        if cell in framed:
            return "initial"
        if isinstance(shown, Sample):
            roles = (name for name in ("initial", "added", "edge") if getattr(shown, name)[cell])
            return next(roles, "unseen")
        return "unseen" if math.isnan(grid.counts[cell]) else "plain"

    def draw(cell: Cell) -> str:
        if not grid.inside[cell]:
            return '<td class="acs-cell-outside"><span class="acs-unseen">outside</span></td>'
        used.add(name := role(cell))
        count, css, tag = float(grid.counts[cell]), f"acs-cell-{name}", ""
        said = {"plain": "", "unseen": " not observed"}.get(name, f" {name}")
        if cell in member:
            network = networks[member[cell]]
            css += f" acs-cell-member acs-network-{member[cell] % NETWORK_COLORS}"
            said += f", network {network.name}"
            for side, (down, right) in _SIDES.items():
                if member.get((cell[0] + down, cell[1] + right)) != member[cell]:
                    css += f" acs-ends-{side}"
            if cell == min(network.cells):
                tag = f'<i aria-hidden="true">{network.name}</i>'
        text = "" if math.isnan(count) else number(count).replace(",", "")
        css += " acs-cell-occupied" if count > 0 else ""
        css += " acs-cell-long" if len(text) > 2 else ""
        return f'<td class="{css}">{text}{tag}<span class="acs-unseen">{said}</span></td>'

    head = "".join(f'<th scope="col">{column}</th>' for column in range(columns))
    body = "".join(
        f'<tr><th scope="row">{r}</th>{"".join(draw((r, c)) for c in range(columns))}</tr>'
        for r in range(rows)
    )
    keys = "".join(
        f'<span><i class="acs-key-{name}"></i>{text}</span>'
        for name, text in _KEYS.items()
        if name in used
    )
    label = f"Counts in a grid of {rows} by {columns} cells"
    return Html(
        f'<figure class="acs-picture" style="--acs-columns:{columns}">'
        f'<div class="acs-table" tabindex="0"><table aria-label="{label}">'
        f"<thead><tr><td></td>{head}</tr></thead><tbody>{body}</tbody></table></div>"
        f'<figcaption><span class="acs-legend">{keys}</span>{plain_html(caption)}'
        "</figcaption></figure>"
    )
