"""Analysis after the fact: a finished survey from a file of its plots."""

from .checks import read_plots
from .surveyed_plots import SurveyedPlots

__all__ = ["SurveyedPlots", "read_plots"]
