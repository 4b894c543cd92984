"""The scan: against the census, against no pruning, against the catalogue, and resumed."""

import json
from fractions import Fraction

import pytest
from cases import EVERY_CASE, only_in_ci, recorded
from census import canonical_form, differences, order_of

from sage_edgewalk import candidates, classify, reflective_lattices
from sage_edgewalk._algorithm.genus import growth, listing, small_area
from sage_edgewalk._algorithm.genus.simpler import simpler_genera
from sage_edgewalk._algorithm.genus.summands import has_nonreflective_summand
from sage_edgewalk._storage import catalogue
from sage_edgewalk.classification import scan, scan_rank3
from sage_edgewalk.classification._listings import listings_by_rank
from sage_edgewalk.classification._sieve import Sieve
from sage_edgewalk.cli import main

BOUND = 500 if EVERY_CASE else 46


def test_the_scan(tmp_path, capsys):
    """One test, since each part needs the same results."""
    output = tmp_path / "scan.jsonl"
    assert main(["scan", "--bound", str(BOUND), "-o", str(output), "-j", "2"]) == 0
    whole = output.read_text().splitlines(keepends=True)
    records = list(map(json.loads, whole))
    assert f"{len(records)} lattices" in capsys.readouterr().out

    # The area of the polygon is that of the group, times the number of symmetries.
    areas = {
        name: small_area.area(genus)
        for order in range(1, BOUND + 1)
        for genus in listing.genera_among(3, listing.local_choices(3, order, True))
        for name, _ in listing.lattices_in(genus, order)
    }
    for record in (record for record in records if record["reflective"]):
        polygon = -2 * Fraction(record["euler_characteristic"])
        assert areas[record["name"]] * record["symmetry_order"] == polygon
    small = [name for name, area in areas.items() if area <= small_area.LARGEST_AREA]
    assert sorted(c.name for c in candidates.small_area(BOUND)) == sorted(small)

    # As a kill leaves it: with a gap, out of order, and with a torn line.
    output.write_text("".join(whole[:-20] + whole[-9:-3] + whole[-18:-12]) + whole[-1][:50])
    assert scan_rank3(output, bound=BOUND, jobs=1).n_resumed() == len(whole) - 8
    assert output.read_text() == "".join(whole)

    # A smaller bound gives the start of the same list.
    by_name = {record["name"]: record["reflective"] for record in records}
    start = [record["name"] for record in records if order_of(record["gram"]) <= BOUND // 2]
    assert sifted(BOUND // 2, lambda entry: by_name[entry.name]) == start

    # A verdict that later lattices depend on cannot be missing.
    output.write_text("".join(whole[1:]))
    with pytest.raises(ValueError, match="another input"):
        scan_rank3(output, bound=BOUND)

    n_classes, faults = differences(records, recorded("census"), BOUND, jobs=2)
    assert not any(faults.values()), faults
    assert n_classes == sum(record["reflective"] for record in records) > 100


def sifted(bound, verdict):
    sieve, names = Sieve([3], bound), []
    for index, entry in enumerate(sieve):
        sieve.hear({"index": index, "reflective": verdict(entry)})
        names.append(entry.name)
    return names


def test_an_undecided_lattice_rules_nothing_out():
    bound = 400 if EVERY_CASE else 130
    assert sifted(bound, lambda _: None) == [c.name for c in candidates.small_area(bound)]
    orders = {int(name.split()[3][:-1]) for name in sifted(bound, lambda _: False)}
    assert all(order % (p * p) for order in orders for p in range(2, 40)) and -30 in orders


def test_the_floors_are_below_the_local_factors():
    for p, tops in ((2, range(8)), (3, range(1, 6)), (5, range(1, 4)), (101, range(1, 3))):
        for top in tops:
            for shape in small_area._shapes(top):
                for unit in (1, 3, 5, 7) if p == 2 else (0, 1):
                    for form in listing.local_forms(p, shape, unit):
                        assert small_area.least_factor(form) >= small_area.factor_floor(p, top)


def test_results_of_an_earlier_listing_are_not_mixed_up(tmp_path):
    """Those releases gave other Gram matrices, in another order, and numbered the genera."""
    output, listed = tmp_path / "out.jsonl", list(candidates.genera(3, 12))
    earlier = [
        {"name": f"rank 3, determinant -12, genus {number}", "gram": c.gram}
        for number, c in enumerate(listed[::-1], 1)
    ]
    result = classify(earlier, output, jobs=1)
    forms, stored = set(map(canonical_form, result)), output.read_bytes()
    assert len(forms) == len(listed) and {order_of(r["gram"]) for r in result} == {12}
    with pytest.raises(ValueError, match="another input"):
        classify(listed, output)
    assert output.read_bytes() == stored and classify(earlier, output).n_resumed() == len(listed)


def test_the_commands_list_families(capsys):
    def printed(*words):
        assert main(["candidates", *words]) == 0
        lines = capsys.readouterr().out.splitlines()
        return [candidates.Candidate(**json.loads(line)) for line in lines]

    listed = printed("genera", "--rank", "3", "--determinant", "1", "--up-to", "9", "--primitive")
    assert listed == list(candidates.genera(3, 1, up_to=9, primitive=True))
    assert sorted(printed("small-area", "--bound", "9")) == sorted(listed)
    assert printed("small-area", "--bound", "0") == []
    assert main(["candidates", "small-area", "--bound", "-1"]) == 2
    assert "the bound must be a whole number" in capsys.readouterr().err


@only_in_ci
def test_whole_ranks_give_the_shipped_catalogue(tmp_path, capsys):
    output, made = tmp_path / "scan.jsonl", tmp_path / "catalogue.zip"
    rank = 19 if EVERY_CASE else 26
    command = ["scan", "--rank", f"{rank},40", "-o", str(output), "--catalogue", str(made)]
    assert main(command) == 0
    listings = list(catalogue.listings(rank))
    assert f"rank {rank}: {len(listings)} reflective, complete\n" in capsys.readouterr().out
    assert list(catalogue.listings(rank, path=made)) == listings

    whole, stored = output.read_text().splitlines(keepends=True), made.read_bytes()
    output.write_text("".join(whole[:-4]) + whole[-1][:50])
    assert main(command) == 0
    assert output.read_text() == "".join(whole) and made.read_bytes() == stored


@only_in_ci
def test_the_start_of_several_ranks():
    bound = 24 if EVERY_CASE else 12
    result = scan("4-8", bound=bound, jobs=2)
    expected = [
        entry.gram()
        for order in range(1, bound + 1)
        for rank in range(4, 9)
        for entry in catalogue.listings(rank, order)
    ]
    assert [record["gram"] for record in result if record["reflective"]] == expected


def test_the_growth_reaches_every_genus_that_passes():
    """Its shortcuts, against a list of all genera. No verdict is given, so none rules any out."""
    for rank, bound in (4, 900 if EVERY_CASE else 200), (6, 256 if EVERY_CASE else 64):
        reached = set(queue := list(growth.seeds(rank, bound)))
        for genus in queue:
            fresh = {g for g in growth.offspring(genus) if listing.order_of(g) <= bound} - reached
            reached |= fresh
            queue += fresh
        for order in range(1, bound + 1):
            for genus in listing.genera_among(rank, listing.local_choices(rank, order, True)):
                ancestors = [genus]
                for known in ancestors:
                    ancestors += simpler_genera(known)
                assert genus in reached or not all(map(growth.passes, ancestors))


@only_in_ci
def test_a_summand_rules_out_only_what_is_not_reflective():
    genera = [genus for genus in growth.seeds(8, 300) if has_nonreflective_summand(genus)]
    assert len(genera) > 100
    grams = [gram for g in genera for _, gram in listing.lattices_in(g, listing.order_of(g))]
    assert not any(r["reflective"] for r in classify(grams[:: 3 if EVERY_CASE else 10], jobs=1))


def test_chosen_norms(tmp_path):
    output = tmp_path / "two.jsonl"
    assert (
        main(["scan", "--rank", "4", "--bound", "8", "--root-norms", "2", "-o", str(output)]) == 0
    )
    records = list(map(json.loads, output.read_text().splitlines()))
    assert all(record["reflective"] and set(record["norms"]) == {2} for record in records)
    listed = reflective_lattices(4, root_norms=[2])
    assert [record["gram"] for record in records] == [
        list(map(list, L.gram_matrix())) for L in listed if int(L.label().split(".")[1]) <= 8
    ]


def test_an_undecided_lattice_is_named(tmp_path, capsys):
    output, made = tmp_path / "scan.jsonl", tmp_path / "catalogue.zip"
    command = ["scan", "--rank", "5", "--bound", "2", "--timeout", "0", "-o", str(output)]
    assert main(command) == 1
    text = capsys.readouterr().out
    assert "rank 5: 0 reflective, not complete" in text
    assert "undecided: rank 5, determinant -1, genus 1^+5_3" in text
    assert listings_by_rank(map(json.loads, output.read_text().splitlines()), [5, 6]) == {6: []}
    assert main([*command, "--catalogue", str(made)]) == 2 and not made.exists()
