"""What a row of k3.jsonl records, as computed here."""

from math import prod

from oracles import unimodular
from sage.matrix.constructor import matrix
from sage.rings.integer_ring import ZZ

from sage_edgewalk import K3Surface

OF_THE_GROUP = {"aut_order", "aut_image_order", "aut_structure", "generators"}


def surface_of(case):
    return K3Surface(-matrix(ZZ, case["gram"]))


def moved(case, random):
    """In another basis, and in either sign; but in rank 2 the sign chooses the surface."""
    change = unimodular(random, len(case["gram"]), 20 * (len(case["gram"]) > 1), 2)
    case = {
        **case,
        "gram": random.choice([1, -1][: 1 + (change.nrows() > 2)])
        * change
        * matrix(ZZ, case["gram"])
        * change.T,
    }
    if "generators" in case:
        case["generators"] = [change * matrix(ZZ, g) * ~change for g in case["generators"]]
    return case


def differences(case, surface, **limits):
    """For each recorded key that disagrees, the value found."""
    found = {"aut_finite": surface.has_finite_automorphism_group(**limits)}
    if "frames" in case:
        found["frames"] = len(surface.frames(**limits))
    if "curves" in case:
        found["curves"] = len(surface.nef_cone().minus_two_curves())
    if "curve_orbits" in case:
        found["curve_orbits"] = len(surface.curve_orbits(**limits))
    if case.keys() & {"fibrations", "fibration_orbits", "jacobian_fibration_orbits"}:
        fibrations = surface.elliptic_fibrations(**limits)
        found["fibration_orbits"] = len(fibrations)
        found["jacobian_fibration_orbits"] = sum(f.section is not None for f in fibrations)
    if "fibrations" in case:
        found["fibrations"] = sum(f.orbit_size for f in surface.nef_cone().elliptic_fibrations())
    if case.keys() & OF_THE_GROUP:
        found.update(of_the_group(case, surface, surface.automorphism_group(**limits)))
    return {key: value for key, value in found.items() if case.get(key, value) != value}


def of_the_group(case, surface, group):
    is_2_elementary = max(matrix(ZZ, case["gram"]).elementary_divisors()) <= 2
    found = {"aut_image_order": group.order(), "aut_order": group.order() * (1 + is_2_elementary)}
    if "aut_structure" in case:
        orders = ["Z/2" if g.matrix() ** 2 == 1 else "Z" for g in group.gens() if g.matrix() != 1]
        # An involution and a translation generate the infinite dihedral group too.
        is_dihedral = len(orders) > 1 and "Z/2" in orders
        found["aut_structure"] = "Z/2*Z/2" if is_dihedral else "*".join(orders) or "1"
    if "generators" in case:
        found["generators"] = case["generators"] if generate(case, surface, group) else None
    return found


def generate(case, surface, group):
    """Whether the recorded matrices lie in our group, and ours are short words in them."""
    theirs = [matrix(ZZ, g) for g in case["generators"]]
    cone, lattice = surface.nef_cone(), surface.picard_lattice()

    def into_our_cone(g):
        return g * prod(
            map(lattice.reflection, cone.reduce(surface.ample_class() * g)[1]), start=g**0
        )

    theirs = list(map(into_our_cone, theirs))
    words = [g**0 for g in theirs[:1]]
    for _ in range(4):
        words = [w * s for w in words for g in theirs for s in (g**0, g, ~g)]
        words = list({str(w): w for w in words}.values())
    return all(g in group for g in theirs) and all(g.matrix() in words for g in group.gens())
