"""A lab for choosing a design: efficiency as one setting changes and the others stay put."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from typing import Any

import ipywidgets as w
import numpy as np

from ..designs import SimpleRandom
from ..designs.base import check_fit, start_of
from ..errors import InputError, one_of
from ..population.bundled import load
from ..population.generators import STOCKS, fish_stock, poisson_cluster
from ..population.grid import Population, check_population
from ..population.neighborhoods import NAMED
from ..studies.comparison import Costs, Result, check_costs, compare, pilot_threshold
from ..tables import Table, number, percent
from .common import Fold, Live, Panel, column, html, note, row, show
from .design_form import whole_box
from .drawing.efficiency_plots import NAMES, EfficiencyPlot, NetworkMap
from .drawing.grid import check_showable
from .jobs import Job

SETTINGS = ("threshold", "neighborhood", "n", "cell size")
_NEIGHBORHOODS = ("row", "column", "rook", "queen")


def efficiency_lab(
    populations: Population | Mapping[str, Population] | None = None,
    *,
    vary: str = "threshold",
    n: int = 20,
    threshold: float = 1,
    neighborhood: str = "rook",
    costs: tuple[float, float, float] = (1, 1, 1),
) -> EfficiencyLab:
    """Plot the exact efficiency of HH and HT, from a simple random start, against one setting.

    Parameters
    ----------
    populations : Population or dict of them, optional
        By default there is a menu of populations.
    vary : {"threshold", "neighborhood", "n", "cell size"}
        The setting to plot against.
    n, threshold, neighborhood
        The settings at first, as in `SimpleRandom`.
    costs : (float, float, float)
        The price of an initial cell, an added cell and an edge cell.

    Returns
    -------
    widget
        End a notebook's cell with it to show it.

    Examples
    --------
    >>> import acs_teach as acs
    >>> acs.efficiency_lab(acs.load("teal"), vary="n")
    <EfficiencyLab: display it in a notebook>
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
    design = SimpleRandom(
        n, threshold=threshold, neighborhood=one_of("neighborhood", neighborhood, NAMED)
    )
    return EfficiencyLab(
        dict(populations), one_of("vary", vary, SETTINGS), design, check_costs(costs)
    )


class EfficiencyLab(Panel):
    def __init__(
        self, populations: dict[str, Population], vary: str, design: SimpleRandom, costs: Costs
    ) -> None:
        self._populations, self._pilots = populations, 0
        self._live = live = Live(_dom_classes=("acs-prompt",))
        self._job, self._plot, self._map = Job(live.guard), EfficiencyPlot(), NetworkMap()
        self._choice = w.Dropdown(description="Population", options=list(populations))
        self._vary = w.Dropdown(description="Plot against", options=SETTINGS, value=vary)
        self._settings = {
            "threshold": w.FloatText(design.threshold, description="Threshold"),
            "neighborhood": w.Dropdown(
                description="Neighborhood", options=_NEIGHBORHOODS, value=design.neighborhood
            ),
            "n": whole_box("n", design.n),
            "cell size": whole_box("Cell size", 1, 1, 50),
        }
        self._costs = [
            w.BoundedFloatText(
                price, min=0, max=1e9, step=0.1, description=f"{kind.capitalize()} cell"
            )
            for kind, price in costs._asdict().items()
        ]
        for widget in (self._choice, self._vary, *self._settings.values(), *self._costs):
            live.watch(widget, lambda _: self._start())
        self._pilot = whole_box("Pilot cells", 30), whole_box("Percentile", 90, 0, 100)
        self._stop = live.button("Stop", self._stopped)
        self._progress, self._table = html(), html()
        self._note = ""
        show(self._choice, len(populations) > 1)

        pilot = [*self._pilot, live.button("Run a pilot", self._run_pilot)]
        left = [
            row([self._choice, self._vary], "acs-form"),
            row(self._settings.values(), "acs-form"),
            self._map,
            Fold(live, "Prices", lambda: row(self._costs, "acs-form", "acs-inset")),
            Fold(
                live, "Set the threshold from a pilot", lambda: row(pilot, "acs-form", "acs-inset")
            ),
        ]
        right = [self._plot, row([self._progress, self._stop]), self._table]
        columns = w.Box((column(left), column(right)), _dom_classes=("acs-columns",))
        super().__init__([live, columns], "acs-lab", "acs-wide")
        live.guard(self._start)()

    def _case(self, **changes: Any) -> tuple[SimpleRandom, Population]:
        values = {name: widget.value for name, widget in self._settings.items()} | changes
        population, side = self._populations[self._choice.value], values.pop("cell size")
        return SimpleRandom(**values), population if side == 1 else population.coarsen(side)

    def _values(self, design: SimpleRandom, population: Population) -> list[Any]:
        """The values of the varied setting that are worth a point, the current one among them."""
        vary, values = self._vary.value, list[Any]()
        if vary == "neighborhood":
            return list(_NEIGHBORHOODS)
        if vary == "threshold":
            counts = np.unique(population.counts[population.counts > 0])
            places = np.geomspace(1, max(len(counts), 1), 9).round().astype(int) - 1
            values = (counts if len(counts) <= 9 else counts[places]).tolist()
        elif vary == "n":
            values = [n for n in (2, 5, 10, 20, 40, 80, 160, 320, 640) if 2 * n <= population.size]
        else:
            full = self._populations[self._choice.value]
            values = [side for side in range(1, 7) if full.coarsen(side).size > design.n]
        return sorted({*values, self._settings[vary].value})

    def _start(self) -> None:
        self._job.stop()
        show(self._stop, False)
        design, population = self._case()
        check_fit(design, population)
        costs = check_costs([box.value for box in self._costs])
        self._map.draw(start_of(design, population).growth.networks, population)
        self._job.start(self._compute(self._values(design, population), costs))

    def _compute(self, values: list[Any], costs: Costs) -> Iterator[float]:
        vary, results = self._vary.value, list[list[Result]]()
        self._draw = lambda: self._show(vary, values, results, costs)
        for value in values:
            design, population = self._case(**{vary: value})
            results.append(compare(design, population, NAMES, costs, 2, np.random.default_rng(0)))
            if population.size > 5000 and len(results) < len(values):
                self._progress.value = (
                    f'<label class="acs-gauge">{len(results)} of {len(values)} done '
                    f'<progress max="{len(values)}" value="{len(results)}"></progress></label>'
                )
                show(self._stop, True)
                yield 0.01
        self._draw()

    def _stopped(self) -> None:
        self._job.stop()
        self._note = "Stopped. "
        self._draw()

    def _run_pilot(self) -> None:
        population, (cells, percentile) = self._case()[1], (box.value for box in self._pilot)
        self._pilots += 1
        threshold = pilot_threshold(population, cells, percentile, rng=self._pilots)
        self._note = f"Pilot {self._pilots} set the threshold to {number(threshold)}. "
        if threshold == self._settings["threshold"].value:
            self._start()
        self._settings["threshold"].value = threshold

    def _show(
        self, vary: str, values: list[Any], results: list[list[Result]], costs: Costs
    ) -> None:
        self._progress.value = ""
        show(self._stop, False)
        labels = [value if isinstance(value, str) else number(value) for value in values]
        here, priced = values.index(self._settings[vary].value), len(set(costs)) > 1
        scores = np.full((len(NAMES), len(values)), math.nan)
        scores[:, : len(results)] = np.array(
            [[r.cost_efficiency for r in each] for each in results]
        ).T
        basis = "cost" if priced else "effort"
        self._plot.draw(labels, scores, here, vary, basis)
        rows = [
            (
                f"{label} ◀" if i == here else label,
                round(each[0].size, 1),
                percent(each[0].within_share),
                *(float(f"{score:.3g}") for score in scores[:, i]),
            )
            for i, (label, each) in enumerate(zip(labels, results, strict=False))
        ]
        table = Table((vary, "expected size", "within networks", *NAMES), rows)
        self._table.value = table._repr_html_() + note(
            "Exact values. “Within networks” is the share of the variance that lies inside them."
            " A cell size of 2 merges the cells 2 × 2."
        )
        verdict = ""
        if here < len(results):
            ht = results[here][-1]
            verdict = (
                f"As set, a sample has {ht.size:,.1f} cells on average, and HT is "
                f"{number(ht.cost_efficiency, 3)} times as efficient as a conventional survey "
                f"of equal {basis}."
                if not math.isnan(ht.cost_efficiency)
                else (
                    "As set, both surveys are always exactly right, so there is nothing to compare."
                )
            )
        self._live.say(self._note + verdict)
        self._note = ""
