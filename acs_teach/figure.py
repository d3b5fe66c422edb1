"""Results as figures: the calls that draw them, and the finished picture."""

from __future__ import annotations

from collections.abc import Sequence
from functools import singledispatch
from html import escape
from os import PathLike
from pathlib import Path
from typing import Any
from urllib.parse import quote

from .errors import InputError, brief
from .tables import printable

WIDTH = 640


class Figure:
    """A picture for a paper or a slide. End a notebook's cell with it to see it.

    Attributes
    ----------
    svg : str
        The whole file. It needs no style sheet, script or other file.
    description : str
        The same in words, as a screen reader hears it.

    Examples
    --------
    >>> import acs_teach as acs
    >>> acs.load("line5").figure().description
    'Population line5. A map of 1 by 5 cells. ... Row 0: 1, 0, 2, 10, 1,000. ...'
    """

    def __init__(self, svg: str, description: str) -> None:
        self.svg, self.description = svg, description

    def save(self, path: str | PathLike[str]) -> None:
        """Write the figure to a file.

        Parameters
        ----------
        path : str or Path
            Its name ends in ".svg".

        Examples
        --------
        >>> import acs_teach as acs
        >>> acs.load("teal").figure().save("teal.svg")
        """
        if not isinstance(path, str | PathLike) or Path(path).suffix.lower() != ".svg":
            raise InputError(
                f'path={brief(path)}, but a figure is saved as SVG. Give a name such as "map.svg". '
                "A browser or a drawing program can turn that into PDF or PNG."
            )
        Path(path).write_text(self.svg, encoding="utf-8")

    def __repr__(self) -> str:
        return printable(f"<Figure: {self.description.partition('. ')[0]}>")

    def _repr_svg_(self) -> str:
        return self.svg

    def _repr_html_(self) -> str:
        # An image outlives the sanitizer of an untrusted notebook, and inline SVG does not.
        source = quote(self.svg.replace('"', "'"), safe=" '=/:;,.()-")
        return (
            f'<img src="data:image/svg+xml,{source}" alt="{escape(self.description)}" '
            'style="max-width:100%;height:auto">'
        )


@singledispatch
def draw(result: Any, **options: Any) -> Figure:
    """`drawing/figures.py` registers each kind of result, which so need not know how it looks."""
    raise TypeError(f"{type(result).__name__} has no figure.")


class DrawnPopulation:
    def figure(
        self,
        *,
        view: str | None = None,
        noun: str = "",
        title: str | None = None,
        width: int = WIDTH,
        neighborhood: Any = None,
    ) -> Figure:
        """Draw the population as a map.

        Parameters
        ----------
        view : {"dots", "numbers"}, optional
            What a cell shows. By default, numbers on 60 cells or fewer, and otherwise dots.
        noun : str, optional
            What is counted, in the plural.
        title : str, optional
            In place of the usual one. "" leaves it out, for a figure that will have a caption.
        width : int
            In pixels, from 320 to 2,000. The type keeps its size.
        neighborhood : optional
            As a design takes it. "hex" draws hexagons, and `links` are drawn as lines or arrows.

        Returns
        -------
        Figure

        Examples
        --------
        >>> import acs_teach as acs
        >>> acs.load("teal").figure(view="numbers", title="Blue-winged teal")
        <Figure: Blue-winged teal>
        """
        return draw(self, view=view, noun=noun, title=title, width=width, neighborhood=neighborhood)


class DrawnSample:
    def figure(
        self,
        *,
        truth: Any = None,
        view: str | None = None,
        noun: str = "",
        title: str | None = None,
        width: int = WIDTH,
    ) -> Figure:
        """Draw the sample as a map: its initial cells, its networks and their edges.

        Parameters
        ----------
        truth : Population, optional
            The population that was sampled. What the sample missed is then drawn too, paler.
        view : {"dots", "numbers", "level"}, optional
            What a cell shows. By default, numbers on 60 cells or fewer, and otherwise dots.
            "level" shows each network's mean.
        noun : str, optional
            What is counted, in the plural.
        title : str, optional
            In place of the usual one. "" leaves it out, for a figure that will have a caption.
        width : int
            In pixels, from 320 to 2,000. The type keeps its size.

        Returns
        -------
        Figure

        Examples
        --------
        >>> import acs_teach as acs
        >>> line = acs.load("line5")
        >>> acs.SimpleRandom(2, threshold=5).sample(line, [(0, 0), (0, 3)]).figure(truth=line)
        <Figure: Sample: 2 initial, 1 added, 1 edge (4 cells)>
        """
        return draw(self, truth=truth, view=view, noun=noun, title=title, width=width)


class DrawnDistribution:
    def figure(
        self,
        *others: Any,
        labels: Sequence[str] | None = None,
        title: str | None = None,
        width: int = WIDTH,
    ) -> Figure:
        """Draw the distribution as a histogram, with its average against the truth.

        Parameters
        ----------
        *others : Distribution
            More rows on the same axis: other estimators or designs, on the same population.
        labels : list of str, optional
            A name for each row, in place of its estimator's.
        title : str, optional
            In place of the usual one. "" leaves it out, for a figure that will have a caption.
        width : int
            In pixels, from 320 to 2,000. The type keeps its size.

        Returns
        -------
        Figure

        Examples
        --------
        >>> import acs_teach as acs
        >>> design, line = acs.SimpleRandom(n=2, threshold=5), acs.load("line5")
        >>> figure = design.distribution(line, "HH").figure(design.distribution(line, "naive"))
        >>> "truth 202.6" in figure.description
        True
        """
        return draw(self, others=others, labels=labels, title=title, width=width)


class DrawnStudy:
    def figure(
        self, *, of: str | None = None, title: str | None = None, width: int = WIDTH
    ) -> Figure:
        """Draw the efficiencies, against the conventional survey at 1.

        Parameters
        ----------
        of : str, optional
            The column to draw: "efficiency" or "cost_efficiency". For `brown_study`,
            "HT_efficiency" or "HH_efficiency". By default, the first.
        title : str, optional
            In place of the usual one. "" leaves it out, for a figure that will have a caption.
        width : int
            In pixels, from 320 to 2,000. The type keeps its size.

        Returns
        -------
        Figure

        Examples
        --------
        >>> import acs_teach as acs
        >>> designs = {"n = 10": acs.SimpleRandom(10), "n = 40": acs.SimpleRandom(40)}
        >>> acs.study(designs, acs.load("teal")).figure()
        <Figure: Efficiency at equal effort>
        """
        return draw(self, of=of, title=title, width=width)
