"""The map of the cells that the room has seen, lighter where more learners have been."""

from dataclasses import replace

import numpy as np

from acs_teach.arrays import Mask
from acs_teach.course.samples import Redone
from acs_teach.drawing.amounts import SHADES
from acs_teach.drawing.grid_layers import GridLayers
from acs_teach.drawing.grid_view import GridView
from acs_teach.drawing.pieces import color
from acs_teach.drawing.sketch import SIZE
from acs_teach.drawing.svg import Svg
from acs_teach.errors import plural
from acs_teach.saved.scenes import Scene

_ONCE = 3  # The shade of a cell that one learner has seen. Darker ones look unseen from the back.


def seen_map(
    scene: Scene,
    samples: list[tuple[int, Redone]],
    revealed: bool,
    width: int,
    height: int,
) -> str:
    """Thirty surveys together nearly add up to the truth, so no count shows until `revealed`."""
    population = scene.population
    plain = GridView(population, neighborhood=getattr(scene.design, "neighborhood", "rook"))
    seen: dict[int, Mask] = {}
    for learner, redone in samples:
        seen[learner] = redone.sample.observed | seen.get(learner, False)
    visits = sum(seen.values(), np.zeros(population.shape, int))
    most = max(int(visits.max()), SHADES - _ONCE)
    shades = np.where(visits, np.rint(np.interp(visits, (1, most), (_ONCE, SHADES - 1))), 0)
    picture = replace(plain, view="chance", chance=(shades + 0.5) / SHADES, chance_top=1)

    across, down = GridLayers(picture, 1).extent
    side = min(width / across, height / down)
    said = f"{np.count_nonzero(visits):,} of {plural(population.size, 'cell')} seen"
    svg, layers = Svg(across * side, down * side, SIZE, said), GridLayers(picture, 2 * side)
    for name, pieces in layers.ground().items():
        svg.fill(name, [pieces * (side, -side)])
    backdrop, discs = layers.backdrop(), ""
    svg.stroke("lattice", [backdrop["lattice"] * (side, -side)], 0.5)
    if revealed and len(backdrop["link"]):  # Who is linked to whom is part of the truth.
        svg.stroke("link", [backdrop["link"] * (side, -side)], 1)
    if revealed:
        counts = GridLayers(plain, min(side, 11)).things(population.counts)["thing"]
        if len(counts):
            svg.discs("pointer", counts * (side, -side), 0.7)
            svg.discs("seen", counts * (side, -side))
        discs = " Discs:&nbsp;counts."
    ramp = "".join(
        f'<i style="background:{color(f"chance-{i}")}"></i>' for i in range(_ONCE, SHADES)
    )
    return (
        f'<figure class="acs-seen">{svg.themed()}<figcaption><b>{said}</b>'
        f'<p class="acs-shades">by 1 {ramp} {most} learners</p><p>Dark: unseen.{discs}</p>'
        "</figcaption></figure>"
    )
