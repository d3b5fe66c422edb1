"""A small still picture of a grid: the map, and a table of it that can be read aloud."""

import math
from collections.abc import Iterable
from dataclasses import replace

from ..arrays import Cell
from ..designs.sample import ONE_WAY, Sample
from ..drawing.grid_view import GridView
from ..drawing.maps import map_svg
from ..errors import InputError, TooLargeError, brief
from ..population.grid import Population
from ..population.neighborhoods import Neighborhood, check_neighborhood
from ..tables import number
from ..working import letter
from .prose import Html, plain_html

MAX_CELLS = 2500


def picture(
    shown: Sample | Population,
    *,
    initial: Iterable[Cell] = (),
    caption: str = "",
    neighborhood: Neighborhood = "rook",
) -> Html:
    """A still picture of a small grid.

    Parameters
    ----------
    shown : Sample or Population
        A sample shows what was observed, as the explorer draws it. A population shows every count.
    initial : list of (row, column), optional
        Cells to frame.
    caption : str, optional
        Plain text, which may hold TeX.
    neighborhood : optional
        For a population: "hex" draws hexagons, and `links` are drawn. A sample has its own.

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
    neighborhood = check_neighborhood(neighborhood, grid.inside)
    view = GridView(shown, view="numbers", initial=[*framed], caption="", neighborhood=neighborhood)
    if isinstance(shown, Sample) and framed:
        initial, networks = shown.initial | view.mask([*framed]), shown.findings.letter_map
        view = replace(view, neighborhood=view.neighbors, one_way=shown.one_way & ~initial)
        view = replace(view, shown=grid, initial=initial, edge=shown.edge, networks=networks)
    # A small grid fits a phone. A wider one scrolls, so that its numbers stay legible.
    side = min(max(300 / columns, 30 if columns <= 20 else 26), 42)
    svg = map_svg(view, max(side * (columns + 1) + 4, 310), math.inf, side)
    return Html(
        f'<figure class="acs-picture"><div class="acs-table" tabindex="0">{svg.themed()}</div>'
        f'<div class="acs-unseen">{_table(view)}</div>'
        f"<figcaption>{plain_html(caption)}</figcaption></figure>"
    )


def _table(view: GridView) -> str:
    roles, (rows, columns) = view.roles, view.population.shape

    def cell_html(cell: Cell) -> str:
        if not view.population.inside[cell]:
            return '<td class="acs-cell-outside">outside</td>'
        if not roles.observed[cell]:
            return '<td class="acs-cell-unseen">not observed</td>'
        network = roles.network[cell]
        role = "edge" if roles.edge[cell] else "added" if network >= 0 else "plain"
        role = "initial" if roles.initial[cell] else role
        said = number(view.counts[cell]).replace(",", "")
        said += "" if role == "plain" else f" {role}"
        said += f" {ONE_WAY}" if roles.one_way[cell] else ""
        said += f", network {letter(network)}" if network >= 0 else ""
        return f'<td class="acs-cell-{role}">{", ".join([said, *view.linked(cell)])}</td>'

    head = "".join(f'<th scope="col">{column}</th>' for column in range(columns))
    body = "".join(
        f'<tr><th scope="row">{r}</th>{"".join(cell_html((r, c)) for c in range(columns))}</tr>'
        for r in range(rows)
    )
    return (
        f'<table aria-label="Counts in a grid of {rows} by {columns} cells">'
        f"<thead><tr><td></td>{head}</tr></thead><tbody>{body}</tbody></table>"
    )
