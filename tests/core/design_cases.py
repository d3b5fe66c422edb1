"""The grids, and the settings of each design, on which test_every_design.py lists all samples."""

import oracle

import acs_teach as acs
from acs_teach.designs.proved import PROVED

X = None  # outside the study area

# name: counts, threshold, neighborhood, and labels for units of unequal size
GRIDS = {
    # Non-zero edge cells; the 2 at the top is an edge of both networks.
    "shared-edge": (
        [[7, 2, 5], [4, 1, 0], [0, 0, 1]],
        4,
        "rook",
        [[0, 0, 1], [2, 2, 1], [2, 3, 3]],
    ),
    # Two draws can remove everything, so the population runs out.
    "runs-out": ([[9, 6, 1, 3, 8, 2]], 3, "rook", [[0, 1, 1, 2, 2, 2]]),
    "ragged-area": (
        [[X, 6, 0], [3, X, 1.5], [0, 1, 8]],
        3,
        "queen",
        [[9, 1, 1], [0, 9, 1], [0, 2, 2]],
    ),
    "empty": ([[0, 0], [0, 0], [0, 0]], 1, "rook", [[0, 0], [1, 1], [2, 2]]),
    "one-network": ([[1, 2], [3, 4], [5, 9]], 1, "rook", [[0, 1], [0, 1], [2, 2]]),
}
WINDOW_GRIDS = {
    "long": ([[2, 1, 0, 0, 1, 0, 0, 0, 1, 0, 2, 2, 0, 1]], 3, "rook", None),
    "wide": ([[0, 2, 0, 0, 0, 1, 0, 0], [1, 1, 0, X, 0, 0, 0, 3]], 3, "rook", None),
}
# The top row leads to the network of the 5 and the 8, and only the 1 leads back.
LINKED = [((0, 0), (0, 1)), ((0, 1), (0, 0)), ((0, 1), (1, 1)), ((0, 2), (1, 1))]
LINKED += [((1, 1), (1, 2)), ((1, 2), (1, 1)), ((1, 2), (1, 0)), ((1, 0), (0, 0))]
FAR_APART = [((0, 0), (1, 2)), ((1, 2), (0, 1)), ((1, 1), (0, 1)), ((0, 2), (1, 0))]
OFF_THE_GRID = {
    # The 6 touches the 7, but not the 4 or the 5 as it would by a diagonal. The 1 touches all.
    "hexagons": ([[4, 7], [1, 6], [5, 2]], 4, "hex", [[0, 0], [1, 2], [1, 2]]),
    "two-way": (
        [[7, 2, 5], [0, 4, 6]],
        4,
        {"pairs": FAR_APART, "one_way": False},
        [[0, 1, 1], [0, 2, 2]],
    ),
    "one-way": (
        [[7, 4, 9], [1, 5, 8]],
        4,
        {"pairs": LINKED, "one_way": True},
        [[0, 1, 1], [0, 2, 2]],
    ),
}
SQUARE_GRIDS = {
    "shared-edge": GRIDS["shared-edge"],
    "corners": ([[3, 0, 8], [0, 5, 1], [2, 0, 0]], 2, "queen", None),
    "smallest": ([[4, 0], [1, 9]], 2, "rook", None),
    "one-network": ([[1, 2], [3, 9]], 1, "rook", None),
}
# Two units large enough for extra cells to leave some unseen, and one too small for any.
ALLOCATION_GRIDS = {
    "roomy": ([[0, 3, 5, 0, 1], [9, 1, 0, 0, 4]], 2, "rook", [[0, 0, 0, 0, 0], [1, 1, 1, 1, 2]]),
}
OWN_GRIDS = {
    acs.MultipleResponse: GRIDS | WINDOW_GRIDS,
    acs.LatinSquare: SQUARE_GRIDS,
    acs.AdaptiveAllocation: GRIDS | ALLOCATION_GRIDS,
}
SETTINGS = [
    (acs.SimpleRandom, oracle.simple_random, [{"n": 2}, {"n": 3}, {"n": 2, "replace": True}]),
    (
        acs.SimpleRandom,
        oracle.simple_random,
        [{"n": 2, "max_waves": 1}, {"n": 2, "replace": True, "max_waves": 2}],
    ),
    (acs.LatinSquare, oracle.latin_square, [{}]),
    (acs.OrderStatistics, oracle.order_statistics, [{"n": 3, "r": 1}, {"n": 4, "r": 3}]),
    (acs.AdaptiveAllocation, oracle.adaptive_allocation, [{"m": 2, "n": 2, "extra": 1}]),
    (acs.TwoStage, oracle.two_stage, [{"m": 2, "n": 2, "cross": True}]),
    (acs.Inverse, oracle.inverse, [{"k": 2, "maximum": 4}]),
    (
        acs.PartiallySystematic,
        oracle.partially_systematic,
        [{"extra": 2, "of": "units", "weight": 0.2}],
    ),
    (acs.PrimaryUnits, oracle.primary_units, [{"n": 2}, {"n": 3}]),
    (
        acs.WithoutReplacement,
        oracle.without_replacement,
        [{"n": 3, "of": "networks"}, {"n": 3, "of": "clusters"}],
    ),
    (
        acs.PartiallySystematic,
        oracle.partially_systematic,
        [{"extra": 2, "of": of} for of in ("units", "networks", "clusters")],
    ),
    (acs.Stratified, oracle.stratified, [{"cross": False}, {"cross": True}]),
    (acs.TwoStage, oracle.two_stage, [{"m": 2, "n": 2}, {"m": 2, "n": 2, "limit": 6}]),
    (
        acs.DoubleSampling,
        oracle.double_sampling,
        [{"n": 2, "measure": 2}, {"n": 3, "measure": 2, "keep": 2, "slope": 1.5}],
    ),
    (acs.Restricted, oracle.restricted, [{"limit": 5}, {"limit": 6, "minimum": 3}]),
    (acs.Inverse, oracle.inverse, [{"k": 2}, {"k": 1, "minimum": 3}]),
    (
        acs.MultipleResponse,
        oracle.multiple_response,
        [{"n": 2}, {"n": 2, "always_search": True}],
    ),
    (
        acs.UnequalChances,
        oracle.unequal_chances,
        [{"n": 2, "by_unit": False}, {"n": 3, "by_unit": True}],
    ),
]
CASES = {
    f"{kind.__name__}-{'-'.join(map(str, options.values()))}-{grid}": (kind, rule, options, spec)
    for kind, rule, variants in SETTINGS
    for options in variants
    for grid, spec in OWN_GRIDS.get(kind, GRIDS).items()
}
CASES |= {
    f"{kind.__name__}-{'-'.join(map(str, options.values()))}-{grid}": (kind, rule, options, spec)
    for kind, rule, variants in SETTINGS
    for options in variants
    if kind.__name__ in PROVED and {*options} <= {*PROVED[kind.__name__], "by_unit"}
    for grid, spec in OFF_THE_GRID.items()
    if (grid, options.get("of")) != ("one-way", "clusters")
}
