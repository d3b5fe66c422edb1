"""Adaptive cluster sampling, to teach and to use. Start with `load`, `SimpleRandom`, `explore`."""

from importlib import import_module
from importlib.metadata import version
from typing import TYPE_CHECKING, Any

from .designs import Design, SimpleRandom
from .designs.adaptive_allocation import AdaptiveAllocation
from .designs.double_sampling import DoubleSampling
from .designs.inverse import Inverse
from .designs.latin_square import LatinSquare
from .designs.multiple_response import MultipleResponse
from .designs.order_statistics import OrderStatistics
from .designs.partially_systematic import PartiallySystematic
from .designs.primary_units import PrimaryUnits
from .designs.restricted import Restricted
from .designs.sample import Sample
from .designs.stratified import Stratified
from .designs.two_stage import TwoStage
from .designs.unequal_chances import UnequalChances
from .designs.without_replacement import WithoutReplacement
from .drawing import figures as _figures  # noqa: F401 (it teaches each result to draw itself)
from .errors import InputError, TooLargeError, UnsurveyedError
from .estimators.estimate import Estimate
from .fielddata import from_networks, read_plots
from .population.bundled import load, populations
from .population.generators import fish_stock, poisson_cluster
from .population.grid import Population
from .population.layouts import blocks, strips, systematic
from .population.links import links
from .population.reading import read_population
from .studies.brown import brown_study
from .studies.comparison import pilot_threshold, study

if TYPE_CHECKING:
    from .widgets import efficiency_lab, explore, field_survey, plot_analysis, sandbox

__version__ = version("acs_teach")

__all__ = [
    "AdaptiveAllocation",
    "Design",
    "DoubleSampling",
    "Estimate",
    "InputError",
    "Inverse",
    "LatinSquare",
    "MultipleResponse",
    "OrderStatistics",
    "PartiallySystematic",
    "Population",
    "PrimaryUnits",
    "Restricted",
    "Sample",
    "SimpleRandom",
    "Stratified",
    "TooLargeError",
    "TwoStage",
    "UnequalChances",
    "UnsurveyedError",
    "WithoutReplacement",
    "blocks",
    "brown_study",
    "efficiency_lab",
    "explore",
    "field_survey",
    "fish_stock",
    "from_networks",
    "links",
    "load",
    "pilot_threshold",
    "plot_analysis",
    "poisson_cluster",
    "populations",
    "read_plots",
    "read_population",
    "sandbox",
    "strips",
    "study",
    "systematic",
]


def __getattr__(name: str) -> Any:
    # Widgets are loaded on first use, so that importing the package loads no widget library.
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(".widgets", __name__), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
