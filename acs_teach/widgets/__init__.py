"""Widgets: one state, and thin views on it. They hold no statistics."""

from .analysis import plot_analysis
from .explorer.arguments import explore
from .explorer.sandbox import sandbox
from .field import field_survey
from .lab import efficiency_lab

__all__ = ["efficiency_lab", "explore", "field_survey", "plot_analysis", "sandbox"]
