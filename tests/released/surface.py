"""What record.py tries, as a user would write it. Add each new public name, word and link field."""

from acs_teach.course.checks import ASSIGNMENTS
from acs_teach.drawing.grid_view import VIEWS
from acs_teach.widgets import lab
from acs_teach.widgets.explorer.page import CONTROLS, PANELS

GRIDS = """
meadow = acs.load("thompson1991")
marsh = acs.load("netharn24")
pond = acs.Population([[7, 2, 5], [4, 1, 0], [0, 0, 9]])
inside = np.ones(marsh.shape, bool)
inside[0, :2] = False
ragged = acs.Population(marsh.counts, inside=inside)
labels = (np.arange(24).reshape(6, 4) // 5).tolist()
square = acs.Population(marsh.counts[2:])
river, contacts, stream = map(acs.load, ("mussels", "contacts", "stream"))
paired = acs.Population([1, 4, 7, 8, 0, 3], variables={"x": [0, 2, 3, 4, 0, 1]})
far = [((0, 0), (2, 2)), ((2, 2), (0, 2)), ((1, 0), (0, 0))]
"""
# Each design, on a population.
DESIGNS = {
    "SimpleRandom(10)": "meadow",
    "SimpleRandom(10, replace=True)": "meadow",
    "SimpleRandom(8, threshold=5, neighborhood='queen')": "meadow",
    "SimpleRandom(3, threshold=5, neighborhood='row')": "ragged",
    "SimpleRandom(3, threshold=5, neighborhood='column')": "marsh",
    "SimpleRandom(3, threshold=5, neighborhood=[(1, 1), (-1, -1)])": "marsh",
    "SimpleRandom(3, threshold=float('inf'))": "marsh",
    "PrimaryUnits(acs.strips('vertical'), 3)": "meadow",
    "PrimaryUnits(acs.strips('horizontal'), 1, threshold=5)": "marsh",
    "PrimaryUnits(acs.systematic(4, 4), 2)": "meadow",
    "PrimaryUnits(acs.blocks(2, 3), 2, threshold=5)": "ragged",
    "PrimaryUnits(labels, 2, threshold=5)": "marsh",
    "WithoutReplacement(6)": "meadow",
    "WithoutReplacement(3, of='networks', threshold=5)": "ragged",
    "WithoutReplacement(3, of='clusters', threshold=5)": "marsh",
    "PartiallySystematic(acs.strips('horizontal'), 2, of='units', threshold=5)": "marsh",
    "PartiallySystematic(acs.systematic(4, 4), 3, of='networks')": "meadow",
    "PartiallySystematic(acs.strips('vertical'), 2, of='clusters', threshold=5)": "ragged",
    "Stratified(acs.blocks(10, 10), 3)": "meadow",
    "Stratified(acs.blocks(3, 4), [2, 3], cross=True, threshold=5)": "ragged",
    "TwoStage(acs.blocks(4, 4), 4, 3)": "meadow",
    "TwoStage(acs.blocks(2, 2), 2, 2, limit=8, threshold=5)": "marsh",
    "Restricted(30)": "meadow",
    "Restricted(6, minimum=3, threshold=5)": "pond",
    "Inverse(2)": "meadow",
    "Inverse(1, minimum=3, threshold=5)": "pond",
    "MultipleResponse(5, threshold=3)": "meadow",
    "MultipleResponse(2, always_search=True, threshold=30)": "ragged",
    "MultipleResponse(3, radius=2, threshold=8)": "meadow",
    "SimpleRandom(6, max_waves=2)": "meadow",
    "SimpleRandom(3, threshold='>0')": "pond",
    "SimpleRandom(3, threshold=5, neighborhood='hex')": "marsh",
    "SimpleRandom(2, threshold=4, neighborhood=acs.links(far))": "pond",
    "SimpleRandom(2, threshold=4, neighborhood=acs.links(far, one_way=True))": "pond",
    "SimpleRandom(6, neighborhood=acs.links('contacts', one_way=True))": "contacts",
    "WithoutReplacement(4, neighborhood=acs.links('stream'))": "stream",
    "PartiallySystematic(acs.strips('horizontal'), 2, weight=0.2, threshold=5)": "marsh",
    "TwoStage(acs.blocks(2, 2), 2, 2, cross=True, threshold=5)": "marsh",
    "Inverse(2, maximum=5, threshold=5)": "pond",
    "UnequalChances(10, 'larger-center')": "meadow",
    "UnequalChances(2, 'larger-east', acs.strips('vertical'), threshold=5)": "marsh",
    "UnequalChances(3, [[1, 2, 3], [2, 2, 1], [5, 1, 1]], threshold=5)": "pond",
    "LatinSquare(threshold=5)": "square",
    "OrderStatistics(3, 1)": "pond",
    "OrderStatistics(40, 37)": "meadow",
    "AdaptiveAllocation(acs.blocks(5, 5), 4, 3, 4)": "meadow",
    "AdaptiveAllocation(acs.strips('vertical'), 2, 2, 1, threshold=5)": "pond",
    "DoubleSampling(2, threshold=2)": "paired",
    "DoubleSampling(3, keep=2, slope=1.5, threshold=2)": "paired",
    "DoubleSampling(15, cheap='gravel', measure=3)": "river",
}
# Small enough to list every sample.
SMALL = ("marsh", "ragged", "pond", "square", "paired")
# What a scene of the river may measure: `of`, `to`, `detection` and `corrected`.
MEASURES = [
    ("gravel", None, None, True),
    (None, "gravel", None, True),
    (None, None, 0.5, True),
    (None, None, 0.5, False),
]

RESULTS = """
design = acs.SimpleRandom(3, threshold=5)
sample = design.sample(marsh, [(4, 0), (0, 0), (1, 1)])
estimate, exact = sample.estimate("HH"), design.exact(marsh)
simulation = design.simulate(marsh, 20, rng=1)
distribution = design.distribution(marsh, "HT")
strip = acs.PrimaryUnits(acs.strips("horizontal"), 1, threshold=5).sample(marsh, [(4, 0)])
plots = acs.read_plots(sample.to_csv().encode(), cells=24, threshold=5)
table = tables.Table(["a", "b"], [(1, "x"), (2, "y")], "Title", ["Note"])
crew = acs.SimpleRandom(15)
survey = crew.sample(river, rng=2)
summary = acs.from_networks([(2, 3), (3, 6, 1)], cells=1000, n=100)
study = acs.study([design, acs.SimpleRandom(9)], marsh, estimators=["HH"], progress=False)
def pooled(s): return sum(hit.total for hit in s.hits) / sum(hit.size for hit in s.hits)
def reading(s): return s.N + s.n + s.initial[-1] + 2 * sum(s.edge) + 3 * sum(s.counts), 1.5
"""
# Each of these has every member recorded.
OBJECTS = """
marsh; sample; sample.networks[0]; sample.working("HH"); estimate; estimate.confidence_interval()
exact; exact["HT"]; simulation; simulation["HT"]; distribution; design.coverage(marsh, "HT")
plots; table; acs.strips(); acs.blocks(2, 3); acs.systematic(2, 3); course.Lesson("pond")
course.Number("a", "?", 2.5, mistakes={3: "No"}, hints=["h"], solution="s", figure="f", tolerance=0)
course.Problem("?", 2); course.Choice("a", "?", {"Up": "u", "Down": "d"}, answer="D")
course.Text("a", "?"); course.Prediction("a", "?", ["Up", "Down"], answer="U", outcome="o")
course.Exercise("a", print); acs.UnsurveyedError([(1, 2)])
river; survey.ratio("HT", to="gravel"); summary; study; acs.links(far); marsh.figure()
course.Step("Click.", click=(0, 0), then="Yes."); course.Check("hh", "?", hints=["h"])
"""
USES = """
[issubclass(acs.InputError, ValueError), issubclass(acs.TooLargeError, acs.InputError)]
[issubclass(acs.UnsurveyedError, acs.InputError), isinstance(design, acs.Design)]
[isinstance(sample, acs.Sample), isinstance(estimate, acs.Estimate)]
[design == acs.SimpleRandom(3, threshold=5), design == acs.SimpleRandom(4), design in {design}]
acs.SimpleRandom(0); acs.load("nowhere"); sample.estimate("nothing")
design.sample(marsh, [(0, 0)]); design.sample(marsh, [(0, 0)]).estimate("HH")
design.sample(sample.seen, [(5, 3), (2, 3), (3, 3)]); acs.SimpleRandom(50).all_samples(meadow)
[sample.estimate(name).total for name in ("t2", "t3", "T2", "hh", "ht-rb", "raj")]
[exact[name].var_mean for name in ("t1*", "t2", "t3")]
["HT" in list(exact), "HT" in list(simulation)]
list(estimate.confidence_interval(0.9, method="log", of="total"))
list(estimate.confidence_interval(0.9, method="normal", of="mean"))
simulation["HH"].confidence_interval(0.9, method="log", of="total")
simulation["HH"].confidence_interval(0.9, method="normal", of="mean")
[distribution.quantile(0.5), distribution.probability(0, 3)]; design.distribution(marsh, "size")
acs.Restricted(30).distribution(meadow, "Murthy", reps=200, rng=1)
acs.Restricted(30).coverage(meadow, "Murthy", reps=200, rng=1, method="log")
design.all_samples(marsh, estimators=["t1", "HT"]); plots.estimate("HT")
design.sample(marsh, rng=np.random.default_rng(1)).cells
strip.estimate("HH", variance="split", groups=2); strip.estimate("t1", variance="paired")
strip.estimate("HH", variance="split", groups=2, rng=3)
strip.estimate("HH", variance="split", groups=[[(4, 0), (4, 3)], [(4, 1), (4, 2)]])
acs.TwoStage(acs.blocks(4, 4), 2, 3, limit=30).max_size(meadow); acs.blocks(2, 3).labels((6, 4))
[len(table), table.rows, [row["b"] for row in table], table.to_csv()]
[tables.number(v) for v in (0, 1234.5678, 0.000123456, -2.5)]; tables.percent(0.1234)
course.picture(sample, caption="c"); course.picture(marsh, initial=[(0, 0)])
course.worked("Add.", ("Then", "1 + 1"), sample.working("HH"))
meadow.coarsen(2, 4); acs.Population.from_points([0.5, 3], [1, 4], 2, weights=[2, 5])
survey.estimate("HT", of="gravel"); survey.estimate("HH", detection=0.5)
survey.ratio("HH", of="gravel", to="count", known_total=300); survey.working("HT", to="gravel")
crew.exact(river, of="gravel")["HT"]; crew.simulate(river, 30, rng=1, detection=0.5)["HT"].total
crew.simulate(river, 30, rng=1, to="gravel")["HT"].undefined; summary.estimate("HT")
acs.from_networks([(2, 3, 2)], cells=50, n=5, replace=True).estimate("HT")
sample.estimate(pooled).total; sample.estimate(reading).var_total; design.exact(marsh)[pooled].bias
design.distribution(marsh, pooled).sd; design.simulate(marsh, 9, rng=1, estimators=[pooled]).size
acs.PartiallySystematic(acs.strips(), 2).sample(marsh, rng=1).estimate("Zinger", weight=0.3)
sample.figure(truth=marsh, view="level", title="T"); distribution.figure(distribution, width=480)
study.figure(); acs.read_plots(acs.Inverse(2).sample(meadow, rng=1).to_csv().encode()).estimates()
acs.explore(river, crew, to="gravel", panels=[]); acs.explore(river, detection=0.5, panels=[])
acs.explore(marsh, design, pinned=acs.SimpleRandom(4), rival=True, estimators=["HH", pooled])
"""
SEEDS = """
acs.poisson_cluster(rng=1); acs.poisson_cluster((9, 12), dispersal="normal", spread=2, rng=2)
acs.poisson_cluster(clusters=8, offspring=20, dispersal="exponential", margin=3, rng=3)
[acs.fish_stock(kind, rng=1).counts for kind in ("random", "big", "small", "rare")]
[acs.pilot_threshold(meadow, 60, 97, rng=seed) for seed in range(6)]
acs.study({"a": acs.SimpleRandom(5)}, {"m": meadow}, estimators=["HH", "HT"], costs=(1, 0.5, 0.2))
acs.study({"b": acs.Restricted(30)}, {"m": meadow}, estimators=["Murthy"], reps=99, rng=4)
acs.brown_study(1, clusters=[5], progress=False); acs.load("snow", cell_size=80)
river.thin(0.5, rng=1); course.patchy(np.random.default_rng(1), [3, 2])
course.pick(np.random.default_rng(1), np.ones((3, 4), bool), 2)
"""
GAPS, TWICE = b"0,3,NA\n5,0,1\n", b"row,column,count\n0,0,1\n0,0,4\n1,1,2\n0,1,0\n1,0,0\n"
FINDS = b"species,decimalLatitude,decimalLongitude,individualCount\n"
FINDS += b"A,60,10,3\nA,60.001,10.02,\nA,,,4\nB,60.002,10.01,8\n"
STRATA = b"stratum,x,y,count,initial\nwet,1,1,6,1\nwet,2,1,2,0\ndry,70,15,0,1\n"
STRIPS = b"strip,x,y,count,initial\na,1,1,6,1\nb,2,1,2,0\nc,5,1,0,1\n"
CHOICES = {
    f"acs.read_population({FINDS}, where={{'species': 'A'}}, unlocated='skip', cell_meters=500, "
    "uncounted=%r)": ["one", "skip"],
    f"acs.read_plots({STRATA}, strata={{'wet': 200, 'dry': 1800}}, n={{'wet': 4, 'dry': 9}}, "
    "absent='zero', cross=%r).estimates()": [False, True],
    f"acs.read_plots({STRIPS}, cells=200, units=20, n=2, absent='zero').estimate(%r)": ["HH", "HT"],
    "acs.read_population(b'row,column,count,x1\\n0,0,1,5\\n0,1,2,7\\n', variables=%r)": [["x1"]],
    "acs.UnequalChances(2, %r).exact(pond)['HT']": ["equal", "larger-south"],
    "acs.explore(marsh, panels=[], controls=[], view=%r)": list(VIEWS),
    "acs.efficiency_lab(marsh, n=2, controls=%r)": [list(lab.CONTROLS)],
    "course.Check(%r, '?')": list(ASSIGNMENTS),
    f"acs.read_population({GAPS}, blank=%r)": ["zero", "unsurveyed", "outside"],
    "acs.read_population(b'row,column,count\\n0,0,1\\n1,1,2\\n', absent=%r)": [
        *("zero", "unsurveyed", "outside")
    ],
    f"acs.read_population({TWICE}, duplicates=%r)": ["sum", "mean", "first", "last"],
    "acs.read_population(b'0,1,2\\n1,4,5\\n2,6,7\\n', labels=%r)": ["none", "top", "left", "both"],
    "acs.read_population(b'1,234;2\\n3;4\\n', decimal=%r)": [".", ","],
    "acs.read_population(b'0,0,1\\n0,1,4\\n1,0,2\\n1,1,0\\n', form=%r)": ["grid", "cells"],
    "acs.read_population(b'0.5,0.2\\n0.7,3.1\\n', form=%r, cell_size=2)": ["points"],
    "acs.read_plots(b'x,y,count,initial\\n1,1,4,1\\n2,1,2,0\\n', cells=9, n=1, absent=%r).size": [
        *("zero", "outside")
    ],
    "acs.explore(marsh, panels=%r, controls=[])": [list(PANELS)],
    "acs.explore(marsh, panels=[], controls=%r)": [list(CONTROLS)],
    "acs.explore(marsh, panels=[], controls=[], cells=[(4, 0)], speed=%r)": [
        *("slow", "normal", "fast", "instant", "step")
    ],
    "acs.efficiency_lab(marsh, n=2, vary=%r)": list(lab.SETTINGS),
    "acs.efficiency_lab(marsh, n=2, neighborhood=%r)": ["queen", "row", "column"],
}
LINKS = [
    "",
    "population=line5",
    "design=Stratified&cells=0.0",
    "population=thompson1991&design=PrimaryUnits&layout=systematic,4,4&n=2&seed=7&cells=1.2_2.3",
    "population=snow&threshold=2&neighborhood=queen&cells=8.8_0.0_9.9&revealed=true",
    "population=mussels&seed=3&cells=4.4&detection=0.5&estimators=HH,HT&interval=log&tab=intervals",
    "population=netharn24&design=PrimaryUnits&layout=strips,horizontal&n=1&cells=4.0&variance=split",
    "population=contacts&neighborhood=one-way&view=numbers&rival=hidden&tab=size",
    "population=thompson1991&design=Restricted&pinned.design=SimpleRandom&pinned.n=10&tab=samples",
]
