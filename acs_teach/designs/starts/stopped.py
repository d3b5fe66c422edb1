"""Cells drawn one by one, until a measure of progress reaches its target."""

from abc import abstractmethod
from functools import cached_property

import numpy as np

from ...arrays import Floats, Ints, Mask, gather, members
from ...errors import plural
from ...estimators.murthy import StoppedDraws
from ..growth import Growth
from .base import Gauge, Start, without
from .random_draws import Pool, draw_distinct


class StoppingRule(Start, StoppedDraws):
    looks_at_counts = True

    def __init__(self, growth: Growth, target: int, minimum: int) -> None:
        super().__init__(growth)
        self.target, self.minimum = target, minimum

    @abstractmethod
    def progress(self, draws: Ints) -> Floats:
        """How far each sample has come."""

    @abstractmethod
    def words(self, progress: int) -> tuple[str, str, str]:
        """The gauge's label, what is still needed, and what has been reached."""

    def goes_on(self, progress: Floats, drawn: int | Ints) -> Mask:
        return (progress < self.target) | (drawn < self.minimum)

    def next_chances(self, draws: Ints) -> Floats | Mask:
        going = self.goes_on(self.progress(draws), draws.shape[1])
        return without(going[:, None] & self.inside, draws)

    def status(self, draws: Ints, complete: bool) -> tuple[str, Gauge]:
        used = int(self.progress(draws[None, :])[0])
        label, needed, reached = self.words(used)
        gauge = Gauge(label, used, self.target)
        if used < self.target and complete:
            return "Every cell is drawn, so the survey has stopped.", gauge
        if used < self.target:
            return f"Choose {'another' if len(draws) else 'a'} cell. {needed}", gauge
        if complete:
            return f"{reached}: the survey stops.", gauge
        return f"Choose another cell: at least {self.minimum} must be drawn.", gauge

    @property
    def fewest(self) -> int:
        """No sample has fewer draws."""
        return self.minimum

    def caution(self, missing: bool) -> str:
        if missing:
            return "One draw gives no estimate of the variance."
        return "With minimum = 1 this variance estimate can be biased." if self.fewest == 1 else ""

    def in_possible_order(self, draws: Ints) -> Ints:
        draws = draws[draws >= 0]
        if len(draws) <= self.minimum:
            return draws
        return draws[np.argsort(self.fails_without(draws[None, :])[0], kind="stable")]


class UntilFinds(StoppingRule):
    """Until `target` of the drawn cells meet the condition."""

    @cached_property
    def _meets(self) -> Mask:
        return np.append(self.growth.meets, False)  # for the padding

    def progress(self, draws: Ints) -> Floats:
        return self._meets[draws].sum(axis=1)

    def fails_without(self, draws: Ints) -> Mask:
        finds = gather(self._meets, draws)
        return finds.sum(axis=1, keepdims=True) - finds < self.target

    def words(self, progress: int) -> tuple[str, str, str]:
        needed = f"Finds still needed: {self.target - progress}."
        return "Finds", needed, f"The draws have made {plural(progress, 'find')}"

    @property
    def fewest(self) -> int:
        return max(self.minimum, self.target)

    @cached_property
    def _sorts(self) -> tuple[Ints, Ints]:
        return np.flatnonzero(self.growth.meets), np.flatnonzero(self.inside & ~self.growth.meets)

    @property
    def footprint(self) -> int:
        cells = self.population.size
        return min(cells, self.minimum + (self.target + 8) * cells // (len(self._sorts[0]) + 1))

    def draw(self, rng: np.random.Generator, reps: int) -> Ints:
        """Order does not matter to the estimate, so draw how many of each sort, then which."""
        (hot, cold), k = map(len, self._sorts), self.target
        if hot < k:
            return np.tile(self.population.inside_indices, (reps, 1))
        misses = rng.binomial(cold, rng.beta(k, hot - k + 1, reps))  # before the k-th find
        extra = np.maximum(self.minimum - k - misses, 0)
        more = rng.hypergeometric(hot - k, cold - misses, extra)
        parts = []
        for cells, count in zip(self._sorts, (k + more, misses + extra - more), strict=True):
            width = int(count.max())
            chosen = gather(cells, draw_distinct(rng, len(cells), reps, width))
            parts.append(np.where(np.arange(width) < count[:, None], chosen, -1))
        return np.hstack(parts)


class UntilFindsOrMaximum(UntilFinds):
    """Murthy's weights stay as they are, since no sample reaches `maximum` with a draw left out."""

    def __init__(self, growth: Growth, target: int, minimum: int, maximum: int) -> None:
        super().__init__(growth, target, minimum)
        self.maximum = min(maximum, self.population.size)

    def goes_on(self, progress: Floats, drawn: int | Ints) -> Mask:
        return super().goes_on(progress, drawn) & (drawn < self.maximum)

    def status(self, draws: Ints, complete: bool) -> tuple[str, Gauge]:
        text, gauge = super().status(draws, complete)
        if not complete:
            return f"{text} Draws left: at most {self.maximum - len(draws):,}.", gauge
        if gauge.used < self.target and self.maximum < self.population.size:
            most, finds = plural(self.maximum, "draw"), plural(gauge.used, "find")
            text = f"The maximum of {most} is reached, with {finds}: the survey stops."
        return text, gauge

    @property
    def fewest(self) -> int:
        return min(super().fewest, self.maximum)

    @property
    def footprint(self) -> int:
        return self.maximum

    def draw(self, rng: np.random.Generator, reps: int) -> Ints:
        cells = self.population.inside_indices
        draws = gather(cells, draw_distinct(rng, len(cells), reps, self.maximum))
        finds = self._meets[draws]
        going = self.goes_on(np.cumsum(finds, axis=1) - finds, np.arange(self.maximum))
        return np.where(going, draws, -1)[:, : going.sum(axis=1).max()]


class UntilBudget(StoppingRule):
    """Until the final size reaches `target`."""

    def progress(self, draws: Ints) -> Floats:
        return self.units.final.total(draws)

    def fails_without(self, draws: Ints) -> Mask:
        # Without a draw, the sample loses the cells that no other draw leads to.
        sample, column = np.nonzero(draws >= 0)
        draw, cells = self._clusters(draws[sample, column])
        _, same, times = np.unique(sample[draw] * self.inside.size + cells, False, True, True)
        lost = np.zeros(draws.shape)
        lost[sample, column] = np.bincount(draw, times[same] == 1)
        return self.progress(draws)[:, None] - lost < self.target

    def words(self, progress: int) -> tuple[str, str, str]:
        needed = f"Cells left in the budget: {self.target - progress:,}."
        return "Budget used", needed, f"The budget of {self.target:,} cells is spent"

    @property
    def _most(self) -> int:
        return min(self.population.size, max(self.target, self.minimum))

    @property
    def footprint(self) -> int:
        return self._most + self.inside.size // 32 + 2 * self.growth.networks.typical_size

    def _clusters(self, cells: Ints) -> tuple[Ints, Ints]:
        return members(self.growth.networks.clusters, self.growth.networks.label[cells])

    def draw(self, rng: np.random.Generator, reps: int) -> Ints:
        cells = self.population.inside_indices
        draws = gather(cells, draw_distinct(rng, len(cells), reps, self._most))
        unseen, rows = Pool(reps, self.inside, self.growth.networks.y), np.arange(reps)
        kept = np.full_like(draws, -1)
        for step in range(self._most):
            kept[rows, step] = draws[rows, step]
            position, reached = self._clusters(draws[rows, step])
            unseen.remove(rows[position], reached)
            rows = rows[self.goes_on(len(cells) - unseen.left[rows], step + 1)]
            if not len(rows):
                break
        return kept[:, : step + 1]
