"""The faces of a chamber of finite volume, and the invariants that follow from them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache, cached_property
from itertools import combinations
from math import prod
from typing import Any

from sage.rings.integer import Integer
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.rings.real_mpfr import RealField

from .._algorithm import faces, linalg
from .._algorithm.corners import Cusp
from .._algorithm.diagrams import Shape
from .._algorithm.orbits import corner_images
from .._algorithm.volume import polyhedron_volume
from .._computation import checked_count
from ..corner import Face, _Listing
from ._core import ChamberCore

# Time and memory grow with the corners: about a minute and 1 GB for this many.
MOST_CORNERS = 300_000


class InvariantMethods(ChamberCore):
    @cached_property
    def _intervals(self) -> Counter[faces.Interval]:
        corners = self.n_ordinary_corners() + self.n_ideal_corners()
        if corners > MOST_CORNERS:
            raise ValueError(
                f"this takes a sum over all {corners} corners, above the limit of {MOST_CORNERS}"
            )
        return faces.intervals(self._walk, self._finite)

    def _sum_over_faces(self, weight: Any) -> Any:
        total = faces.component_sums(weight)
        return sum(
            count * prod(total(*piece) for piece in interval)
            for interval, count in self._intervals.items()
        )

    def f_vector(self) -> tuple[Integer, ...]:
        r"""
        Return the numbers of faces of dimension `0` to `n-1`, with cusps counted as vertices.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: LorentzianLattice("<-2,1,1,1>").weyl_chamber().f_vector()
            (5, 8, 5)
        """
        self._need_finite_volume("the f-vector")
        x = PolynomialRing(ZZ, "x").gen()
        counts = self._sum_over_faces(lambda shape: x**shape.rank).list()
        counts += [ZZ(0)] * (self._form.rank - len(counts))
        counts[-1] += self.n_ideal_corners()
        return tuple(counts[:0:-1])

    def faces(self, dimension: Any) -> Sequence[Face]:
        r"""
        Return the faces of this dimension, as a sequence that computes them on demand.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: C = LorentzianLattice("I(3,1)").weyl_chamber()
            sage: sorted(str(face.cartan_type()) for face in C.faces(1))
            ['A1xA1', 'A1xA1', 'A1xA1', "['A', 2]", "['B', 2]", "['B', 2]"]
        """
        self._need_finite_volume("listing faces")
        dimension, top = checked_count(dimension, "the dimension"), self.dimension()
        if dimension is None or dimension > top:
            raise ValueError(f"the dimension must be from 0 to {top}")
        size = (*self.f_vector(), 1)[dimension]
        return _Listing(lambda: self._iter_faces(dimension), size, "faces")

    def _iter_faces(self, dimension: int) -> Iterator[Face]:
        number = {linalg.key(root): i for i, root in enumerate(self._roots)}
        seen = set()
        for corner, g in corner_images(self._walk.corners, self._finite.generators):
            walls = [number[linalg.key(root * g)] for root in corner.roots]
            affine = (
                [{walls[i] for i in p} for p in corner.parts] if isinstance(corner, Cusp) else []
            )
            size = self.dimension() - dimension if dimension else len(walls)
            for face in combinations(sorted(walls), size):
                if face not in seen and not (dimension and any(p.issubset(face) for p in affine)):
                    seen.add(face)
                    yield Face(self._coordinates, [self._roots[i] for i in face], dimension)

    def euler_characteristic(self) -> Any:
        r"""
        Return the Euler characteristic of the reflection group, a rational number.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: LorentzianLattice("I(2,1)").weyl_chamber().euler_characteristic()
            -1/8
        """
        self._need_finite_volume("the Euler characteristic")
        if self.dimension() % 2:
            # As for every hyperbolic orbifold of odd dimension and finite volume.
            return QQ(0)
        return self._sum_over_faces(lambda s: QQ((-1) ** s.rank) / prod(faces.degrees(s)))

    def growth_series(self) -> Any:
        r"""
        Return the rational function whose coefficients count the group's elements by length.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: f = LorentzianLattice("U + A1").weyl_chamber().growth_series()
            sage: PowerSeriesRing(ZZ, "t", 6)(f)
            1 + 3*t + 5*t^2 + 7*t^3 + 9*t^4 + 12*t^5 + O(t^6)
        """
        self._need_finite_volume("the growth series")
        return self._growth_series

    @cached_property
    def _growth_series(self) -> Any:
        # Steinberg: 1 / W(t) is the sum of (-1)^rank t^N / W_T(t) over the finite subgroups W_T.
        ring = PolynomialRing(ZZ, "t")
        t = ring.gen()

        @cache
        def finite(shape: Shape) -> Any:
            return prod(ring([1] * degree) for degree in faces.degrees(shape))

        total = faces.component_sums(lambda s: (-1) ** s.rank * t ** finite(s).degree() / finite(s))

        @cache
        def numerator(shape: Shape, forced: int) -> Any:
            return ring(total(shape, forced) * finite(shape))

        # Add polynomials for as long as the denominators agree; fractions are slow.
        numerators: dict[tuple[Shape, ...], Any] = {}
        for interval, count in self._intervals.items():
            shapes = tuple(sorted((shape for shape, _ in interval), key=lambda shape: shape.name))
            term = count * prod(numerator(*piece) for piece in interval)
            numerators[shapes] = numerators.get(shapes, 0) + term
        return 1 / sum(term / prod(map(finite, shapes)) for shapes, term in numerators.items())

    def growth_rate(self) -> Any:
        r"""
        Return the reciprocal of the radius of convergence of the growth series, in ``AA``.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: rate = LorentzianLattice("U + A1").weyl_chamber().growth_rate()
            sage: rate, rate.minpoly()
            (1.324717957244746?, x^3 - x - 1)
        """
        from sage.rings.qqbar import AA

        factors = self.growth_series().denominator().reverse().factor()
        return max(root for factor, _ in factors for root in factor.roots(AA, multiplicities=False))

    def volume(self, prec: Any = None) -> Any:
        r"""
        Return the hyperbolic volume, for the curvature `-1`.

        In even dimension it is a rational multiple of a power of `\pi`, by Gauss--Bonnet, and
        symbolic unless ``prec`` is given. In dimensions 1 and 3 it is a real number with
        ``prec`` bits, by default 53. Higher odd dimensions raise ``NotImplementedError``.

        EXAMPLES::

            sage: from sage_edgewalk import LorentzianLattice
            sage: LorentzianLattice("I(4,1)").weyl_chamber().volume()
            1/1440*pi^2
            sage: LorentzianLattice("I(3,1)").weyl_chamber().volume(prec=100)
            0.076330466181434917921216959578
            sage: LorentzianLattice("U + <46>").weyl_chamber().volume()
            +Infinity
        """
        from sage.rings.infinity import Infinity

        bits = checked_count(prec, "prec")
        if bits is not None and bits < 2:
            raise ValueError("prec must be at least 2 bits")
        if not self.has_finite_volume():
            return Infinity
        n, real = self.dimension(), RealField((bits or 53) + 64)
        if n == 1:
            gram = self._root_gram
            sinh = real(gram[0, 1] ** 2 / (gram[0, 0] * gram[1, 1]) - 1).sqrt()
            return RealField(bits or 53)(sinh.arcsinh())
        if n == 3:
            return polyhedron_volume(self._walk, self._finite, bits or 53)
        if n % 2:
            raise NotImplementedError(
                f"the volume is implemented in even dimensions and in dimensions 1 and 3, not {n}"
            )
        multiple = self.euler_characteristic() * (-2) ** (n // 2) / prod(range(1, n, 2))
        if bits is not None:
            return RealField(bits)(multiple * real.pi() ** (n // 2))
        from sage.symbolic.constants import pi

        return multiple * pi ** (n // 2)
