"""A lab for choosing a design: efficiency as one setting changes and the others stay put."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable, Iterator, Mapping
from functools import lru_cache, partial
from typing import Any

import ipywidgets as w
import numpy as np

from ..designs import SimpleRandom
from ..designs.rule import start_of
from ..drawing.grid_view import GridView, network_map
from ..errors import InputError, one_of, plural
from ..population.bundled import load
from ..population.generators import STOCKS, fish_stock, poisson_cluster
from ..population.grid import Population, check_population
from ..population.neighborhoods import NAMED, check_neighborhood, off_the_grid
from ..studies.comparison import check_costs, compare, pilot_threshold
from ..tables import number
from .common import Fold, Live, column, html, note, row, show, side_by_side, styled
from .design_form import whole_box
from .drawing.efficiency_plots import NAMES, EfficiencyPlot
from .drawing.grid import Grid, check_showable
from .guide import GuidedPanel, Step
from .jobs import Job
from .lab_readings import Trial, table, verdict
from .lab_setup import NEIGHBORHOODS, Setup

SETTINGS = ("threshold", "neighborhood", "n", "cell size", "price", "population")
_SLIDERS = {"threshold": "Threshold", "n": "n", "cell_size": "Cell size", "price": "Price"}
CONTROLS = (
    "population",
    "vary",
    "neighborhood",
    *_SLIDERS,
    "same_share",
    "costs",
    "pilot",
    "table",
)


def efficiency_lab(
    populations: Population | Mapping[str, Population] | None = None,
    *,
    vary: str = "threshold",
    n: int = 20,
    threshold: float = 1,
    neighborhood: str = "rook",
    costs: tuple[float, float, float] = (1, 1, 1),
    controls: Iterable[str] = CONTROLS,
    steps: Iterable[Step] = (),
) -> EfficiencyLab:
    """Plots the exact efficiency of HH and HT, from a simple random start, against one setting.

    Parameters
    ----------
    populations
        One population, or a dict that names several. By default there is a menu of them.
    vary
        What to plot against: "threshold", "neighborhood", "n", "cell size", "price" (of added and
        edge cells, where an initial cell costs 1) or "population".
    n, threshold, neighborhood
        The design to start with. `n` is lowered if the grid has fewer cells.
    costs
        The prices of an initial, an added and an edge cell.
    controls
        Those to show. The menus are "population", "vary" and "neighborhood", and the sliders
        "threshold", "n", "cell_size" and "price". "same_share" offers to scale n with the number
        of cells. "costs" has a box for each price, "pilot" sets the threshold from a pilot sample,
        and "table" lists what is plotted.
    steps
        What a learner should do, in order: a list of `acs_teach.course.Step`. A step names a
        setting as `controls` does.

    Returns
    -------
    EfficiencyLab
        A widget. End a notebook's cell with it.

    Examples
    --------
    >>> import acs_teach as acs
    >>> lab = acs.efficiency_lab(acs.load("teal"), vary="price", controls=["price", "n"])
    """
    if populations is None:
        populations = {name: load(name) for name in ("thompson1991", "teal", "snow")}
        populations["Poisson clusters"] = poisson_cluster((30, 30), clusters=6, offspring=60, rng=1)
        populations |= {stock.name: stock for stock in (fish_stock(kind, rng=1) for kind in STOCKS)}
    if not isinstance(populations, Mapping):
        populations = {check_population(populations).name or "population": populations}
    if not populations:
        raise InputError("There are no populations. Give at least one.")
    for population in populations.values():
        check_showable(check_population(population).shape)
        population.require_complete("The lab")
    if neighbors := off_the_grid(check_neighborhood(neighborhood)):
        raise InputError(
            "The lab merges square cells and swaps their neighborhoods, so it takes no "
            f"{neighbors}. Compare such designs with acs.study."
        )
    neighborhood = one_of("neighborhood", neighborhood, NAMED)
    design = SimpleRandom(n, threshold=threshold, neighborhood=neighborhood)
    named = tuple((str(name), population) for name, population in populations.items())
    setup = Setup(named, named[0][0], design.threshold, neighborhood, design.n, check_costs(costs))
    given = [controls] if isinstance(controls, str) else controls
    wanted = {one_of("controls", each, CONTROLS) for each in given}
    return EfficiencyLab(setup, one_of("vary", vary, SETTINGS), wanted, steps)


def _try(setup: Setup) -> Trial:
    rng = np.random.default_rng(0)  # never used, since these designs have formulas
    return Trial(setup, *compare(setup.design, setup.grid, NAMES, setup.costs, 2, rng))


class EfficiencyLab(GuidedPanel):
    def __init__(
        self, setup: Setup, vary: str, wanted: Collection[str], steps: Iterable[Step]
    ) -> None:
        self._setup, self._try = setup, lru_cache(500)(_try)
        self._live = live = Live()
        self._job, self._plot = Job(live.guard), EfficiencyPlot()
        self._map, self._mapped = Grid(live, height=400, cell=48), object()
        self._map.board.hint = "Arrow keys move."
        self._pilots, self._news, self._writing = 0, "", False
        self._trials: list[Trial] = []
        # A value that was once set stays a stop, or a slider would shift while it is dragged.
        self._set_once: dict[tuple[Any, ...], set[Any]] = {}

        self._vary = w.Dropdown(description="Plot against", options=SETTINGS, value=vary)
        live.watch(styled(self._vary, "acs-setting-vary"), lambda _: self._start())
        self._inputs = {
            "population": w.Dropdown(description="Population", options=setup.usual("population")),
            "neighborhood": w.Dropdown(description="Neighborhood", options=NEIGHBORHOODS),
            "same_share": w.Checkbox(description="Draw the same share of every grid", indent=False),
        }
        for name, widget in self._inputs.items():
            live.watch(styled(widget, f"acs-setting-{name}"), partial(self._set, name))
        for name, label in _SLIDERS.items():
            self._inputs[name] = live.slider(name, label, [1], 1, partial(self._set, name))
        self._costs = [
            w.BoundedFloatText(min=0, max=1e9, step=0.1, description=f"{kind.capitalize()} cell")
            for kind in setup.costs._fields
        ]
        for box in self._costs:
            live.watch(box, lambda _: self._set("costs", [box.value for box in self._costs]))
        self._pilot = whole_box("Pilot cells", 30), whole_box("Percentile", 90, 0, 100)
        self._stop = live.button("Stop", self._stopped)
        self._progress, self._table, self._meaning = html(), html(), html()
        self._wanted = {*wanted} - (set() if len(setup.populations) > 1 else {"population"})
        super().__init__(live, steps, self._laid_out(), "acs-lab", "acs-wide")
        live.guard(self._start)()

    def _laid_out(self) -> list[Any]:
        live, parts = self._live, self._inputs | {"vary": self._vary}
        menus, sliders = (
            [parts[name] for name in names if name in self._wanted]
            for names in (("population", "vary", "neighborhood"), (*_SLIDERS, "same_share"))
        )
        lines = [menus, sliders] if len(menus + sliders) > 4 else [menus + sliders]
        left = [self._map, self._meaning]
        if "costs" in self._wanted:
            left.append(Fold(live, "Prices", lambda: row(self._costs, "acs-form", "acs-inset")))
        if "pilot" in self._wanted:
            pilot = [*self._pilot, live.button("Run a pilot", self._run_pilot)]
            title = "Set the threshold from a pilot"
            left.append(Fold(live, title, lambda: row(pilot, "acs-form", "acs-inset")))
        right = [self._plot, row([self._progress, self._stop])]
        if "table" in self._wanted:
            right.append(self._table)
        columns = side_by_side((column(left), column(right)))
        return [*(row(line, "acs-form") for line in lines), columns]

    def settings(self) -> dict[str, Any]:
        values = {name: getattr(self._setup, name) for name in self._inputs}
        return values | {"vary": self._vary.value}

    def busy(self) -> bool:
        return self._job.running

    @property
    def _varied(self) -> str:
        return str(self._vary.value).replace(" ", "_")

    def _values(self, name: str) -> list[Any]:
        """Where a setting's slider stops, which is also where the plot has its points."""
        setup = self._setup
        if name not in _SLIDERS:
            return setup.usual(name)
        key = (name,) if name == "price" else (name, setup.population, setup.cell_size)
        earlier = self._set_once.setdefault(key, set())
        earlier.add(getattr(setup, name))
        return sorted({*setup.usual(name), *earlier})

    def _set(self, name: str, value: Any) -> None:
        if not self._writing:
            self._setup = self._setup.changed(
                name, check_costs(value) if name == "costs" else value
            )
            self._start()

    def _start(self) -> None:
        self._job.stop()
        asked, self._setup = self._setup, self._setup.fitted()
        if self._setup.n != asked.n:
            self._news += f"This grid has no room for n = {asked.n:,}. "
        self._write_controls()
        self._draw_map()
        self._job.start(self._compute())

    def _write_controls(self) -> None:
        setup, self._writing = self._setup, True
        try:
            for name, widget in self._inputs.items():
                with widget.hold_sync():
                    if name in _SLIDERS:
                        widget.stops = self._values(name)
                    widget.value = getattr(setup, name)
            for box, price in zip(self._costs, setup.costs, strict=True):
                box.value = price
        finally:
            self._writing = False
        first = setup.populations[0][0] if len(setup.populations) > 1 else "the finest grid"
        self._inputs["n"].label = f"n in {first}" if setup.same_share else "n"
        both = "added and edge cells" if setup.costs.added == setup.costs.edge else "added cells"
        self._inputs["price"].label = f"Price of {both}"

    def _draw_map(self) -> None:
        setup = self._setup
        design, grid = setup.design, setup.grid
        if (key := (grid, setup.threshold, setup.neighborhood)) == self._mapped:
            return
        self._mapped, networks = key, start_of(design, grid).growth.networks
        near, labels = np.zeros(grid.shape, bool), network_map(design, grid)
        near.flat[networks.clusters[: networks.count].indices] = True
        edge = near & (labels < 0)
        self._map.draw(GridView(grid, networks=labels, edge=edge))
        words = "No cell meets the condition, so no search ever starts."
        if networks.count:
            largest = int(np.bincount(labels[labels >= 0]).max())
            words = (
                f"{plural(networks.count, 'network')}; the largest has {plural(largest, 'cell')}."
            )
        if (side := setup.cell_size) > 1:
            words += f" Each cell is {side} × {side} of the finest."
        self._meaning.value = note(words)

    def _compute(self) -> Iterator[float]:
        setup, name = self._setup, self._varied
        values, self._trials = self._values(name), []
        for value in values:
            self._trials.append(self._try(setup.changed(name, value)))
            if self._trials[-1].setup.grid.size > 5000 and len(self._trials) < len(values):
                done = len(self._trials)
                self._progress.value = (
                    f'<label class="acs-gauge">{done} of {len(values)} done '
                    f'<progress max="{len(values)}" value="{done}"></progress></label>'
                )
                show(self._stop, True)
                yield 0.01
        self._show()

    def _stopped(self) -> None:
        self._job.stop()
        self._news = "Stopped. "
        self._show()

    def _run_pilot(self) -> None:
        cells, percentile = (box.value for box in self._pilot)
        threshold = pilot_threshold(self._setup.grid, cells, percentile, rng=self._pilots + 1)
        self._pilots += 1
        self._news = f"Pilot {self._pilots} set the threshold to {number(threshold)}. "
        self._set("threshold", threshold)

    def _show(self) -> None:
        self._progress.value = ""
        show(self._stop, False)
        setup, trials, values = self._setup, self._trials, self._values(self._varied)
        labels = [value if isinstance(value, str) else number(value) for value in values]
        here, title = values.index(getattr(setup, self._varied)), self._vary.value
        scores = np.full((len(NAMES), len(values)), math.nan)
        scores[:, : len(trials)] = np.transpose([trial.scores for trial in trials])
        self._plot.draw(labels, scores, here, title, "cost" if title == "price" else setup.basis)
        self._table.value = table(title, labels, trials, here)
        self._live.say(self._news + (verdict(trials[here]) if here < len(trials) else ""))
        self._news = ""
