"""How much is in each cell, as dots, discs, levels, numbers or shades. Lengths are in cells."""

import math

import numpy as np

from ..arrays import Floats, Ints, Mask
from ..tables import number
from . import shapes
from .grid_view import TINY, GridView, percent
from .pieces import NOTHING, Label, Pieces

MOST_IN_A_CELL, MOST_DOTS = 50, 3000
SHADES = 8
LEGIBLE = 12  # the smallest side, in pixels, that holds a number or dots
_ROOMY = 56  # the side that holds a disc and a number, or a number and its unit
_GOLDEN_ANGLE = math.pi * (3 - math.sqrt(5))


def dot_places(row: Ints, column: Ints, k: Ints) -> tuple[Floats, Floats]:
    """Where a cell's dot number k lies, right and down from its center: on a sunflower's spiral.

    It does not depend on the count or on other cells, so that no dot ever moves.
    """
    reach = 0.43 * ((k + 0.5) / MOST_IN_A_CELL) ** 0.35
    turn = _GOLDEN_ANGLE * k + 1.3 * row + 2.1 * column
    return reach * np.cos(turn), reach * np.sin(turn)


def dot_radius(largest: float) -> float:
    return 0.13 if largest <= 1 else 0.075 if largest <= 9 else 0.062 if largest <= 20 else 0.054


class Amounts:
    """The marks for one picture. `side` is a cell's side in pixels, on a wide page.

    Scales come from what the picture may show, so they say nothing of a hidden truth.
    """

    def __init__(self, picture: GridView, side: float) -> None:
        self._picture, self._tiling = picture, picture.tiling
        self._room = room = picture.tiling.room
        self._side = side = side * room  # lengths here are shares of the room that a cell has
        amounts = np.nan_to_num(picture.amounts)
        self.largest = float(max(amounts.max(), np.nan_to_num(picture.counts).max()))
        self.kind = picture.view
        if self.kind != "chance" and side < LEGIBLE:
            self.kind = "discs"
        elif self.kind == "dots":
            few = self.largest <= MOST_IN_A_CELL and amounts.sum() <= MOST_DOTS
            self.kind = "dots" if few and not (amounts % 1).any() else "discs"
        # A great flock spills over its cell, and on a fine grid so must any cluster.
        spills = self.largest > 10 * MOST_IN_A_CELL and min(amounts.shape) >= 5
        spills &= (amounts > self.largest / 4).mean() < 0.1  # many would blot out the map
        self._widest = max(0.82 if spills else 0.44, 3.6 / side)
        self._narrowest = 1.6 / side

    def _radii(self, amounts: Floats) -> Floats:
        return np.maximum(self._widest * np.sqrt(amounts / self.largest), self._narrowest)

    def pieces(self, amounts: Floats, cells: Mask) -> Pieces:
        row, column = np.nonzero(cells & (amounts > 0))
        values = amounts[row, column]
        if self.kind in ("numbers", "chance") or not len(values):
            return NOTHING
        if self.kind == "level":
            share = np.maximum(values / self.largest, 1 / max(self._side, 4))
            return self._tiling.levels(row, column, share)
        if self.kind == "discs":
            corners = 4 if len(values) > 3000 else 8 if self._side < LEGIBLE else 28
            corners = min(corners, 12) if len(values) > 150 else corners
            x, y = self._tiling.centers(row, column)
            return shapes.discs(x, y, self._room * self._radii(values), corners)
        each = np.rint(values).astype(int)
        row, column = row.repeat(each), column.repeat(each)
        k = np.arange(len(row)) - (each.cumsum() - each).repeat(each)
        right, down = dot_places(row, column, k)
        radius = dot_radius(self.largest)
        corners = 6 if radius * self._side < 1.6 else 12
        (x, y), room = self._tiling.centers(row, column), self._room
        return shapes.discs(x + room * right, y - room * down, room * radius, corners)

    def labels(self, amounts: Floats) -> list[Label]:
        """Numbers in cells. Their colors are names that the style sheet also gives a weight."""
        if self._side < LEGIBLE or self.kind == "dots" or not self._picture.numbered:
            return []
        if self.kind == "chance":
            return self._chance_labels()
        picture = self._picture
        observed, shown = picture.roles.observed, amounts > 0
        shown |= (amounts < 0) & (self.kind != "discs")
        on_disc = np.zeros_like(shown)
        if self.kind == "discs":
            on_disc[shown] = self._radii(amounts[shown]) * self._side >= 13
            shown = shown if self._side >= _ROOMY else on_disc
        else:  # on a large grid, unseen zeros would be clutter
            shown |= (amounts == 0) & (observed | (amounts.size <= TINY)) & (self._side >= 18)
        labels = []
        for row, column in np.argwhere(shown).tolist():
            seen, text = observed[row, column], short(amounts[row, column])
            under_disc = self.kind == "discs" and not on_disc[row, column]
            if picture.overlooked[row, column] and self.kind != "level":
                made = picture.recorded[row, column]
                counted = "?" if np.isnan(made) else short(made)
                text = f"{counted}/{text}" if self.kind == "numbers" else counted
                tone = "on-thing" if on_disc[row, column] else "on-network"
            elif on_disc[row, column]:
                tone = "on-thing" if seen else "on-missed"
            else:
                tone = "missed" if not seen else "zero" if text == "0" else "on-network"
            x, y = self._tiling.centers(row, column)
            labels.append(Label(x, y - 0.3 * self._room if under_disc else y, text, tone))
        return labels

    def label_size(self, labels: list[Label]) -> float:
        """The font size that fits them all."""
        longest = max((len(label.text) for label in labels), default=1)
        room = 2.6 * self._widest if self.kind == "discs" else 1.36
        return self._room * min(0.56, 18 / self._side, room / longest)

    @property
    def top(self) -> float:
        """The chance that has the lightest shade."""
        picture = self._picture
        highest = 0 if picture.chance is None else np.nanmax(picture.chance)
        round_tops = (0.001, 0.002, 0.004, 0.01, 0.02, 0.04, 0.08, 0.16, 0.24, 0.4, 0.6, 0.8)
        return picture.chance_top or next((top for top in round_tops if top >= highest), 1)

    def shades(self) -> Floats:
        """Each cell's shade, from 0 to SHADES − 1; nan where it has none."""
        picture = self._picture
        if self.kind != "chance" or picture.chance is None:
            return np.full(picture.counts.shape, np.nan)
        shade = np.minimum(np.floor(picture.chance / self.top * SHADES), SHADES - 1)
        return np.where(picture.population.inside, shade, np.nan)

    @property
    def _numbered_chances(self) -> Mask:
        """On all but a tiny grid, only the cells that stand out. The key speaks for the rest."""
        chance, inside = self._picture.chance, self._picture.population.inside
        if chance is None or self._side < 18:
            return np.zeros_like(inside)
        if inside.sum() <= TINY:
            return inside
        return inside & (chance > 1.4 * np.quantile(chance[inside], 0.25) + 0.005)

    def _chance_labels(self) -> list[Label]:
        chance, shades, shown = self._picture.chance, self.shades(), self._numbered_chances
        if chance is None:
            return []
        labels = []
        for row, column in np.argwhere(shown).tolist():
            text = percent(chance[row, column])
            text = text if self._side >= _ROOMY else text.removesuffix("%")
            tone = "on-network" if shades[row, column] >= SHADES / 2 else "on-ground"
            labels.append(Label(*self._tiling.centers(row, column), text, tone))
        return labels

    def meaning(self, noun: str) -> str:
        """The line under the map."""
        picture = self._picture
        if picture.variable:
            return self._variable_meaning(picture.variable)
        line = self._count_meaning(noun)
        if picture.overlooked.any() and self.kind == "numbers":
            line += " In a searched cell, 2/5 means that the crew counted 2 of 5."
        elif picture.overlooked.any() and self.kind != "chance":
            line += " Hollow ones were in a searched cell, but not counted."
        return f"{line} “?”: looked at, but not counted." if picture.uncounted.any() else line

    def _variable_meaning(self, name: str) -> str:
        below = " Values below 0 have none." if (self._picture.amounts < 0).any() else ""
        if self.kind == "discs":
            return f"A disc's area is {name}: the largest is {number(self.largest)}.{below}"
        full = f" A full cell is {number(self.largest)}." if self.largest else ""
        return f"Heights are {name}.{below}{full}"

    def _count_meaning(self, noun: str) -> str:
        picture = self._picture
        if self.kind == "chance":
            return self._chance_meaning()
        missed = (picture.amounts[~picture.roles.observed] > 0).any()
        pale = " Pale ones were never seen." if missed else ""
        if self.kind == "dots":
            return f"Dots are {noun}, one for each.{pale}"
        if self.kind == "numbers":
            return f"Numbers are {noun}.{pale}"
        shared = f"Each network's {noun} are shared equally among its cells."
        if self.kind == "level":
            full = f" A full cell is {number(self.largest)}." if self.largest else ""
            return f"{shared if picture.values is None else f'Heights are {noun}.'}{full}"
        small = "The cells are too small for numbers. " if picture.view == "numbers" else ""
        if picture.view == "level" and picture.values is None:
            return f"{shared} A disc's area is the share.{pale}"
        if not self.largest:
            return f"{small}Discs will show the {noun} that are found."
        most = float(np.nanmax(picture.amounts))
        least = self.largest * (self._narrowest / self._widest) ** 2
        tiny = ((picture.amounts > 0) & (picture.amounts < least)).any()
        specks = f", and a speck {number(math.ceil(least))} or fewer" if tiny else ""
        scale = f"the largest is {number(most)} {noun}{specks}"
        return f"{small}A disc's area is its count: {scale}.{pale}"

    def _chance_meaning(self) -> str:
        chance, inside = self._picture.chance, self._picture.population.inside
        if chance is None:
            return ""
        rest = chance[inside & ~self._numbered_chances]
        if not len(rest):
            return "Numbers are percent."
        low, high = percent(rest.min()), percent(rest.max())
        span = low if low == high else f"{low} to {high}"
        if len(rest) == inside.sum():
            return f"Cells have {span}."
        return f"Numbers are percent; other cells have {span}."


def short(count: float) -> str:
    if count >= 1e9:
        return f"{count:.0e}".replace("+0", "").replace("+", "")
    if count >= 1e5:
        return f"{count / 1e6:.3g}M" if count >= 999_500 else f"{count / 1e3:.0f}k"
    return number(count, 3 if count >= 10 else 2).replace(",", "")
