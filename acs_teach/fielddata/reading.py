"""From a file of surveyed plots to its analysis."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from ..arrays import Floats, Mask
from ..errors import InputError, brief, flag, whole
from ..population.condition import check_threshold, meets, written
from ..population.neighborhoods import Neighborhood, check_neighborhood
from ..population.reading.ambiguity import Ambiguity, Log, listed
from ..population.reading.geography import project
from ..population.reading.limits import Source
from ..population.reading.options import ReadOptions
from ..population.reading.raw_table import RawTable
from ..population.reading.surveyed_plots import PlotFile, label
from ..tables import Table, number
from ..working import letter
from . import checks, starts
from .analysis import Analysis, PlotMeasurements
from .carried import Carried
from .checks import MAX_AREA
from .scattered import Scattered, steps_for
from .surveyed_plots import Reading, SurveyedPlots

_SIMPLE = "A simple random start was assumed; if that is right, {}=False says so."


def read_plots(
    source: Source,
    *,
    cells: int | None = None,
    threshold: float | str = 1,
    neighborhood: Neighborhood = "rook",
    strata: Mapping[Any, int] | Literal[False] | None = None,
    cross: bool | None = None,
    units: int | None = None,
    count: str | None = None,
    initial: str | None = None,
    x: str | None = None,
    y: str | None = None,
    cell_size: float | None = None,
    cell_meters: float | None = None,
    blank: str | None = None,
    absent: str | None = None,
    n: int | Mapping[Any, int] | None = None,
    where: Mapping[str, Any] | None = None,
    duplicates: str | None = None,
    sheet: str | None = None,
    hidden: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    variables: Sequence[str] | None = None,
) -> SurveyedPlots:
    r"""Analyze a finished survey from a file with a row for each plot, however far apart.

    The file gives x and y (or row and column), a count, and a mark for the initial plots. Whatever
    is missing is named in one error. The start is taken to be a simple random sample without
    replacement, unless you give `strata` or `units`. What ``sample.to_csv()`` writes names its
    own design, and needs no arguments.

    Parameters
    ----------
    source : path, bytes, open file or DataFrame
        The file.
    cells : int
        How many plots the whole study area would hold.
    threshold, neighborhood
        The rule by which plots were added.
    strata : dict or False, optional
        How many plots each stratum would hold, by the names in a column ``stratum``.
    cross : bool, optional
        Whether the search crossed the strata's borders. Asked if it matters and does not show.
    units : int or False, optional
        How many primary units the area has, as named in a column ``unit``, ``strip`` or
        ``transect``. For this and `strata`, False says that the column played no part in the draw.
    count, initial, x, y : str, optional
        The names of those columns.
    cell_size, cell_meters : float, optional
        The distance between neighbors: in the units of x and y, or in meters for longitude and
        latitude. By default, that between the two closest plots.
    absent : {"outside", "zero"}, optional
        Why neighbors that the rule demands are not in the file. "zero" means that empty plots
        were left out.
    n : int or dict, optional
        With ``absent="zero"``, the number of initial plots or units, empty ones included.
        With strata, a number for each.
    variables : list of str, optional
        Columns to read as second variables, or as each plot's chance of detection. Every initial
        plot must then be listed, so ``absent="zero"`` is refused.
    blank, where, duplicates, sheet, hidden, decimal, encoding
        As in `read_population`.

    Returns
    -------
    SurveyedPlots
        Its estimates, and `notes` on how the file was read.

    See Also
    --------
    from_networks : For only the sizes and totals of the networks.

    Examples
    --------
    >>> import acs_teach as acs
    >>> file = b"stratum,x,y,count,initial\nwet,1,1,6,1\nwet,2,1,2,0\ndry,70,15,0,1"
    >>> strata, n = {"wet": 200, "dry": 1800}, {"wet": 4, "dry": 9}
    >>> acs.read_plots(file, strata=strata, absent="zero", n=n).estimate("HH").total
    200.0
    """
    options = ReadOptions(
        count=count,
        initial=initial,
        x=x,
        y=y,
        cell_size=cell_size,
        cell_meters=cell_meters,
        blank=blank,
        absent=absent,
        where=where,
        duplicates=duplicates,
        sheet=sheet,
        hidden=hidden,
        decimal=decimal,
        encoding=encoding,
        variables=variables,
    )
    said = _Said(cells, threshold, neighborhood, strata, cross, units, n)
    file = PlotFile(RawTable(source, options), said.strata or ())
    carried = None if said.strata or said.units else Carried.of(file)
    if carried and not (obstacle := carried.obstacle(file, said.rule)):
        file.log.settle()
        reading = carried.reading(file)
    else:
        if carried:
            _take_simple_rule(carried, obstacle, said, file.log)
        reading = _from_plots(file, said, known=carried is not None)
    return SurveyedPlots(reading, file.log.finish())


@dataclass
class _Said:
    """The arguments on the design, checked. For `strata` and `units`, False differs from None."""

    cells: Any
    threshold: Any
    neighborhood: Any
    strata: Any
    cross: Any
    units: Any
    n: Any

    def __post_init__(self) -> None:
        self.threshold = check_threshold(self.threshold)
        self.neighborhood = check_neighborhood(self.neighborhood)
        self.cells = None if self.cells is None else whole("cells", self.cells, 1, MAX_AREA)
        self.cross = None if self.cross is None else flag("cross", self.cross)
        if self.units is not None and self.units is not False:
            self.units = whole("units", self.units, 1, MAX_AREA)
        if isinstance(self.n, Mapping):
            self.n = {label(name): value for name, value in self.n.items()}
        if self.strata is not None and self.strata is not False:
            self._check_strata()

    def _check_strata(self) -> None:
        if not isinstance(self.strata, Mapping) or not self.strata:
            raise InputError(
                f"strata={brief(self.strata)}, but it must give each stratum's number of plots, "
                'such as {"wet": 200, "dry": 1800}.'
            )
        if self.units:
            raise InputError(
                "Primary units within strata cannot be analyzed at once. Read each stratum with "
                "where=, and add their totals and variances."
            )
        sizes = self.strata.items()
        self.strata = {label(k): whole(f"strata[{k!r}]", size, 1, MAX_AREA) for k, size in sizes}
        if self.cells not in (None, total := sum(self.strata.values())):
            raise InputError(f"cells={self.cells}, but the strata add up to {total}. Correct one.")
        self.cells = whole("cells", total, 1, MAX_AREA)

    @property
    def rule(self) -> dict[str, Any]:
        """Those that an export knows too, unless they were left as they are by default."""
        usual = {"cells": None, "threshold": 1, "neighborhood": "rook"}
        return {k: getattr(self, k) for k, value in usual.items() if getattr(self, k) != value}


def _take_simple_rule(carried: Carried, obstacle: str, said: _Said, log: Log) -> None:
    """A simple random start needs no grid, so its export can be read as any other file."""
    if not carried.is_simple:
        raise carried.refusal(obstacle)
    own = {**vars(carried.design), "cells": carried.cells}
    for name in ("cells", "threshold", "neighborhood"):
        if name not in said.rule:
            setattr(said, name, own[name])
        elif said.rule[name] != own[name]:
            log.warn(f"The file was exported with {name}={own[name]}, but yours was used.")


def _from_plots(file: PlotFile, said: _Said, known: bool) -> Reading:
    """`known` says that the file itself names a simple random start."""
    log, counts, marked, threshold = file.log, file.counts, file.initial, said.threshold
    _ask_design(file, said)
    ground = _ground(file, said)
    if counts is None:
        checks.foresee_gaps(file, ground, threshold)
    else:
        checks.check_gaps(file, ground, counts, threshold)
    if counts is not None and marked is not None:
        if said.strata and file.strata:
            ground = _at_borders(file, ground, said, [v.casefold() for v in file.strata.values])
        checks.check_reached(file, ground, counts, marked, threshold)
    log.settle()
    assert counts is not None and marked is not None
    kept, sparse = ~np.isnan(counts), file.options.absent == "zero"
    rows = file.positions[kept], counts[kept], marked[kept], ground.among(kept)
    plots = starts.Listed(*rows, threshold, sparse, said.cells, log)
    group = file.strata if said.strata else file.units if said.units else None
    labels = np.array(group.values)[kept].tolist() if group else []
    if said.strata:
        design, analysis = "Stratified", starts.stratified(plots, said.n, labels, said.strata)
    elif said.units:
        design, analysis = "PrimaryUnits", starts.in_units(plots, said.n, labels, said.units)
    else:
        order = None if file.draws is None else file.draws[kept]
        design, analysis = "SimpleRandom", starts.simple(plots, said.n, order)
    log.note(analysis.assumed)
    log.note(f"A plot meets the condition at a threshold of {written(threshold)}.")
    if known:
        analysis.assumed = ""
    extra = {group.column: labels} if group else {}
    variables = {name: values[kept] for name, values in file.variables.items()}
    return _reading(file, plots, analysis, design, extra, variables)


def _ask_design(file: PlotFile, said: _Said) -> None:
    log, marked = file.log, file.initial
    for option, found, names in (
        ("strata", file.strata, "stratum"),
        ("units", file.units, "unit, strip or transect"),
    ):
        if getattr(said, option) and not found:
            log.fault(f"{option}= was given, but the file has no column named {names}. Add one.")
    open_design = not said.strata and not said.units and marked is not None
    by_strata = False
    if open_design and file.strata and said.strata is None:
        keys = tuple(filter(None, dict.fromkeys(file.strata.values)))
        if by_strata := len(keys) > 1:
            cause = f"“{file.strata.column}” suggests a stratified start, in {listed(keys)}."
            text = "How many plots would each stratum hold in all, surveyed or not?"
            log.doubt(Ambiguity("strata", cause, text, keys=keys), _SIMPLE.format("strata"))
    if open_design and file.units and said.units is None and not (by_strata and log.asks):
        sizes = Counter(np.array(file.units.values)[marked].tolist())
        if any(name and size > 1 for name, size in sizes.items()):
            cause = f"“{file.units.column}” suggests that whole units of plots were drawn."
            text = "Into how many such units is the study area divided?"
            log.doubt(Ambiguity("units", cause, text), _SIMPLE.format("units"))
    if said.cells is None and not (by_strata and log.asks):
        cause = "The file cannot tell the size of the study area."
        log.ask(Ambiguity("cells", cause, "How many plots would it hold in all, surveyed or not?"))
    if file.options.absent == "zero" and said.n is None and not (by_strata and log.asks):
        noun, keys = "units" if said.units else "plots", tuple(said.strata or ())
        cause = f"The estimates depend on the empty initial {noun} too."
        text = f"How many initial {noun} were there, empty ones included?"
        log.ask(Ambiguity("n", cause, text, keys=keys))


def _ground(file: PlotFile, said: _Said) -> Scattered:
    options, steps = file.options, steps_for(said.neighborhood, file.is_xy)
    size, in_meters = options.cell_size or options.cell_meters, bool(options.cell_meters)
    if file.in_degrees and not size:
        # Plots are square on the ground or else on a map in degrees: see which has them touch.
        both = project(file.positions, Log()), file.positions
        flat, as_given = (Scattered(places, True, None, steps).links for places in both)
        in_meters = flat >= as_given
    ground = Scattered(file.in_meters() if in_meters else file.positions, file.is_xy, size, steps)
    if file.is_xy:
        apart = f"{number(ground.cell_size, 3)} m" if in_meters else f"{ground.cell_size:g}"
        how = "" if size else ", the distance between the two closest"
        file.log.note(f"Neighboring plots are {apart} apart{how}.")
        if not size and _joined_by_guess(file.counts, file.initial, ground, said.threshold):
            cause = (
                "No added plot shows how far apart neighbors are, and the two closest plots are "
                f"{apart} apart."
            )
            option, unit = (
                ("cell_meters", "meters") if in_meters else ("cell_size", "x and y's units")
            )
            question = Ambiguity(option, cause, f"How long is a plot's side, in {unit}?")
            file.log.doubt(
                question, "That was taken as a plot's side, which joins some in networks."
            )
    return ground


def _joined_by_guess(
    counts: Floats | None, marked: Mask | None, ground: Scattered, threshold: float
) -> bool:
    if counts is None or marked is None or not marked.all():
        return False
    hot = meets(counts, threshold)
    return bool(hot[ground.pairs(np.flatnonzero(hot))[1]].any())


def _at_borders(file: PlotFile, ground: Scattered, said: _Said, labels: list[str]) -> Scattered:
    assert file.counts is not None and file.initial is not None
    stopped, hot = ground.stopping_at(labels), meets(file.counts, said.threshold)
    joined = [hot[each.pairs(np.flatnonzero(hot))[1]].sum() for each in (ground, stopped)]
    if said.cross is None and joined[0] > joined[1]:
        if checks.reached_from(file.initial, file.counts, stopped, said.threshold).all():
            cause = "Plots that meet the condition touch across a border between strata."
            choices = (("Yes: they are one network", True), ("No: it stopped there", False))
            file.log.ask(Ambiguity("cross", cause, "Did the search cross borders?", choices))
        else:
            file.log.note("The search crossed the borders between strata, as added plots show.")
    return stopped if said.cross is False else ground


def _reading(
    file: PlotFile,
    plots: starts.Listed,
    analysis: Analysis,
    design: str,
    extra: dict[str, Any],
    variables: dict[str, Floats],
) -> Reading:
    networks, size = analysis.networks, len(plots.y)
    ordered = any(each.uses_order for each in analysis.estimators.values())
    firsts = analysis.draws if ordered else np.flatnonzero(plots.initial)
    found = dict.fromkeys(networks.label[firsts[networks.meets[firsts]]].tolist())
    letters = {k: letter(place) for place, k in enumerate(found)}
    places = (plots.positions if file.is_xy else plots.positions.astype(int)).T.tolist()
    axes = ("longitude", "latitude") if file.in_degrees else ("x", "y")
    columns: dict[str, Any] = dict(
        zip(axes if file.is_xy else ("row", "column"), places, strict=True)
    )
    columns |= extra | {
        "count": plots.y.tolist(),
        **{name: values.tolist() for name, values in variables.items()},
        "role": np.select([plots.initial, plots.hot], ["initial", "added"], "edge").tolist(),
        "network": [letters.get(k, "") for k in networks.label[:size].tolist()],
    }
    if ordered:
        turn = {plot: draw for draw, plot in enumerate(analysis.draws.tolist(), 1)}
        columns["draw"] = [turn.get(plot) for plot in range(size)]
    rows = [
        (name, int(networks.sizes[k]), float(networks.totals[k])) for k, name in letters.items()
    ]
    return Reading(
        analysis.estimate,
        PlotMeasurements(analysis, plots.y, variables, lambda m: checks.named(plots.positions[m])),
        tuple(analysis.estimators),
        design,
        analysis.cells,
        len(analysis.draws),
        Table(columns, zip(*columns.values(), strict=True)),
        Table(("network", "cells", "total"), rows),
    )
