"""Analysis after the fact: a finished survey from a file of its plots, or from summary numbers."""

from .reading import read_plots
from .summary import NetworkSummary, from_networks
from .surveyed_plots import SurveyedPlots

__all__ = ["NetworkSummary", "SurveyedPlots", "from_networks", "read_plots"]
