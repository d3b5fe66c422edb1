"""`explore`: from a lesson's arguments to an explorer."""

from collections.abc import Iterable

from ...arrays import Cell
from ...designs import Design, SimpleRandom
from ...designs.base import check_design
from ...designs.rule import check_fit, estimator_names
from ...drawing.grid_view import usual_view
from ...errors import flag, one_of, whole
from ...estimators.estimate import INTERVALS
from ...estimators.own import NameOrFunction, OwnName, refusal
from ...population.bundled import BUNDLED, load, usual_neighborhood
from ...population.grid import Population, check_population
from ...saved.measures import scene_measure
from ...saved.scenes import MAX_SEED, Scene, fresh_seed, starting_design
from ..common import Live
from ..drawing.grid import check_showable
from ..guide import Step, check_steps
from ..jobs import Job
from .map_panel import view_name
from .page import CONTROLS, CONTROLS_IN_FULL, PANELS, USUAL_PANELS, Explorer
from .state import SPEEDS, State


def explore(
    population: Population | None = None,
    design: Design | None = None,
    *,
    cells: Iterable[Cell] = (),
    estimators: Iterable[NameOrFunction] | None = None,
    panels: Iterable[str] = USUAL_PANELS,
    controls: Iterable[str] = CONTROLS_IN_FULL,
    hidden: bool = False,
    revealed: bool = False,
    fixed_n: bool = False,
    exact: bool = True,
    speed: str = "normal",
    seed: int | None = None,
    prompt: str = "",
    view: str | None = None,
    noun: str = "",
    steps: Iterable[Step] = (),
    rival: bool = False,
    pinned: Design | None = None,
    interval: str = "normal",
    of: str | None = None,
    to: str | None = None,
    detection: float | None = None,
    corrected: bool = True,
) -> Explorer:
    """A grid to click, with estimates and sampling distributions that follow the clicks.

    Parameters
    ----------
    population, design
        By default, the teal counts and a simple random start.
    cells
        Draws to start with.
    estimators
        Those to show; by default the design's first four. A function of your own may stand among
        them. It takes a sample, and returns an estimate of the mean.
    panels
        Any of "estimates", "networks" and "working", about this sample; and "distributions",
        "size", "intervals" and "samples", about all samples. "means" is "estimates" with no
        standard errors, intervals or warnings of bias.
    controls
        Any of "undo", "clear", "draw", "reveal", "speed", "settings", "upload" and "export"; "link"
        adds the sandbox's link to "export", and "view" is the map's switch, which "settings"
        brings too. "pin" and "rival" let a learner set `pinned` and `rival`.
        "file" is "upload", open and at the top.
        Single settings can be named:
        "population", "design", "estimators", "interval",
        "variance", "detection", "corrected", "estimate" (which sets `of` and `to`),
        or an argument of the design such as "n" or "threshold".
    hidden
        Show nothing that gives the truth away until it is revealed.
    revealed
        Start with every count showing.
    fixed_n
        Keep the design's own size, which otherwise follows the number of clicks.
    exact
        False starts the distributions empty, to be built up sample by sample.
    speed
        Of growth: "slow", "normal", "fast", "instant" or "step".
    seed
        For the first random draw; by default each page gets its own.
    prompt
        What the top line says while nothing is chosen.
    view
        Of the map: "dots", "numbers", "level" (each network's mean) or "chance" (of being seen).
        A variable's name shows that variable.
        By default dots; but numbers on a tiny grid, or if you name "working" among the panels.
    noun
        What is counted, in the plural, such as "ducks".
    steps
        What a learner should do, in order: a list of `acs_teach.course.Step`.
    rival
        Add a row to the distributions for the conventional survey of equal effort.
    pinned
        Another design, whose distributions share the axis.
    interval
        The kind of 95% interval: "normal", "log", or "t" for Student's.
    of, to
        A second variable to estimate, and one to take the ratio to, as in `Design.simulate`.
    detection, corrected
        The crew's chance of detecting each individual, and whether the estimates allow for it.

    Returns
    -------
    Explorer
        A widget. End a notebook's cell with it. Its `sample` is the sample on show.

    Examples
    --------
    >>> import acs_teach as acs
    >>> explorer = acs.explore(acs.load("teal"), cells=[(4, 17)], panels=["estimates"])
    >>> explorer.sample.size
    18
    """
    population = load("teal") if population is None else check_population(population)
    check_showable(population.shape)
    if design is None:
        usual = BUNDLED.get(population.name)
        design = starting_design(
            SimpleRandom,
            population,
            threshold=usual.threshold if usual else 1,
            neighborhood=usual_neighborhood(population),
        )
    scene = Scene(
        population,
        check_design(design),
        tuple(population.check_cell(cell) for cell in cells),
        fresh_seed() if seed is None else whole("seed", seed, 0, MAX_SEED),
        revealed=flag("revealed", revealed),
        follow=not flag("fixed_n", fixed_n),
        measure=scene_measure(of, to, detection, corrected),
    )
    live = Live()
    state = State(scene, Job(live.guard), flag("hidden", hidden), one_of("speed", speed, SPEEDS))
    state.wanted = None if estimators is None else estimator_names(design, estimators)
    state.own = tuple(name for name in state.wanted or () if isinstance(name, OwnName))
    if state.own and state.own[0] not in state.offered:
        raise refusal(state.own[0])
    chosen = _choices("panels", panels, PANELS)
    if view is None:
        calculates = "working" in chosen and panels is not USUAL_PANELS
        view = "numbers" if calculates else usual_view(population)
    state.view, state.noun = view_name(view, population), str(noun)
    steps = check_steps(steps)
    for cell in (cell for step in steps for cell in (*step.click, *step.clue)):
        population.check_cell(cell)
    state.rival = flag("rival", rival)
    state.interval = one_of("interval", interval, INTERVALS)
    if pinned is not None:
        check_fit(check_design(pinned), population)
        state.pinned = pinned
    return Explorer(
        state,
        live,
        chosen,
        _choices("controls", controls, CONTROLS),
        exact,
        str(prompt),
        steps,
    )


def _choices(name: str, given: Iterable[str], allowed: Iterable[str]) -> list[str]:
    return [one_of(name, each, allowed) for each in ([given] if isinstance(given, str) else given)]
