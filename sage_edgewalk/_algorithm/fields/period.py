"""
The translation along a line, from reduced bases that recur, as continued fractions do [Coh1993].

The rotations of a plane that is Lorentzian at one place only are units of rank 1.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count

from ..arithmetic import linalg
from ..arithmetic.linalg import Matrix
from .field import Number
from .line import Ray, Slide

_STEP = 3
# It carries the start to ``first * start + second * direction``.
Rotation = tuple[Number, Number]


class Period:
    """``translation`` is an isometry that fixes all that is orthogonal to the ray, once found."""

    def __init__(self, ray: Ray) -> None:
        self._ray, self._square = ray, -ray.norms[1] / ray.norms[0]
        self.translation: Matrix | None = None
        self._level, self._steps = 0, self._search()

    def has_ended(self, level: int) -> bool:
        """Whether the image of the start is known, and lies before this level."""
        while self.translation is None and self._level < level:
            self._level = next(self._steps)
        return self.translation is not None and self._level <= level

    def find(self) -> Matrix:
        next(level for level in count(0, _STEP) if self.has_ended(level))
        return self.translation

    def _search(self) -> Iterator[int]:
        """The levels reached. At the last one the translation is known."""
        ray, form, level = self._ray, self._ray.form, 0
        whole = linalg.standard_basis(form.gram.nrows())
        plane = form.orthogonal(form.complement([ray.start, ray.direction]), whole)
        slide, unit = Slide(ray, ray.norms[0] ** 0, plane), None
        seen: dict[Number, list[Rotation]] = {}
        while unit is None:
            slide.advance(_STEP)
            products = zip(*map(form.numbers, slide.products))
            rotations = ((a / ray.norms[0], b / ray.norms[1]) for a, b in products)
            unit = next(filter(None, (self._recurrence(z, seen) for z in rotations)), None)
            yield 0 if unit else slide.level
        power = unit
        while True:
            while power[0] * ray.position(level) < power[1]:
                level += _STEP
            self.translation = self._isometry(power)
            yield level
            power = self._product(power, unit)

    def _product(self, z: Rotation, w: Rotation) -> Rotation:
        return z[0] * w[0] + self._square * z[1] * w[1], z[0] * w[1] + z[1] * w[0]

    def _recurrence(self, z: Rotation, seen: dict[Number, list[Rotation]]) -> Rotation | None:
        """The rotation from an earlier vector of the same norm, if its trace is an integer."""
        norm = z[0] * z[0] - self._square * z[1] * z[1]
        for w in seen.setdefault(norm, []):
            first, second = (abs(a / norm) for a in self._product(z, (w[0], -w[1])))
            if second and (first * 2).is_integral():
                return first, second
        if z not in seen[norm]:
            seen[norm].append(z)
        return None

    def _isometry(self, z: Rotation) -> Matrix | None:
        x, u, (xx, uu) = self._ray.start, self._ray.direction, self._ray.norms
        terms = [(x, (z[0] - 1) / xx, x), (x, z[1] / xx, u)]
        terms += [(u, -z[1] / xx, x), (u, (z[0] - 1) / uu, u)]
        return self._ray.form.endomorphism(terms)
