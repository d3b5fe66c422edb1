"""Widgets: one state, and thin views on it. They hold no statistics."""

from .explorer import explore

__all__ = ["explore"]
