"""The designs. Each module says which start it has, how it grows, and its estimators."""

from .adaptive_allocation import AdaptiveAllocation
from .base import Design
from .double_sampling import DoubleSampling
from .inverse import Inverse
from .latin_square import LatinSquare
from .multiple_response import MultipleResponse
from .order_statistics import OrderStatistics
from .partially_systematic import PartiallySystematic
from .primary_units import PrimaryUnits
from .restricted import Restricted
from .simple_random import SimpleRandom
from .stratified import Stratified
from .two_stage import TwoStage
from .unequal_chances import UnequalChances
from .without_replacement import WithoutReplacement

# The widgets, links and saved work know the designs only through this list.
DESIGNS: tuple[type[Design], ...] = (
    SimpleRandom,
    PrimaryUnits,
    WithoutReplacement,
    PartiallySystematic,
    Stratified,
    TwoStage,
    Restricted,
    Inverse,
    MultipleResponse,
    DoubleSampling,
    UnequalChances,
    LatinSquare,
    OrderStatistics,
    AdaptiveAllocation,
)
