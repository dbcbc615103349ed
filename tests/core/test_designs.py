import pickle
import tracemalloc
from itertools import combinations

import galois
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays
from scipy import sparse

import multipool as mp
from multipool import paper
from multipool._core import fields
from multipool._support import sparse_rows
from multipool._support.borrowing import borrowed_field

matrices = arrays(bool, array_shapes(min_dims=2, max_dims=2, max_side=6))


@pytest.mark.parametrize(("figure", "q"), [(19, 7), (20, 8)])
def test_affine_equals_the_printed_matrix(figure, q):
    assert (mp.affine(q, q + 1).matrix.toarray() == paper.matrix(figure)).all()


@pytest.mark.slow
def test_every_field_up_to_256_gives_a_multipool():
    for q in range(2, 257):
        assert fields.is_prime_power(q) == galois.is_prime_power(q)
        if galois.is_prime_power(q):
            design = mp.affine(q, min(4, q + 1))
            assert design.is_multipool and (design.n, design.q) == (q * q, q)


@pytest.mark.parametrize(("n", "q", "m"), [(1, 2, 1), (20, 5, 5), (100, 4, 3), (90, 9, 4)])
def test_reed_solomon_evaluates_polynomials(n, q, m):
    design = mp.reed_solomon(n, q, m)
    with borrowed_field(q) as field:
        for item in range(n):
            digits = [int(digit, q) for digit in np.base_repr(item, q)]
            f = galois.Poly(digits, field=field)
            assert design.pools_of(item) == [q * a + int(f(a)) for a in range(m)]


@pytest.mark.parametrize("q", [2, 3, 4, 8, 9])
def test_projective_lines_meet_exactly_once(q):
    matrix = mp.projective(q).matrix.toarray()
    assert (matrix @ matrix.T == 1 + q * np.eye(q * q + q + 1)).all()


@given(matrices, st.sampled_from([1, 5, 10**6]))
def test_report_agrees_with_the_definition(matrix, block):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sparse_rows, "_OVERLAPS_PER_BLOCK", block)
        design = mp.Design(matrix)
        report = design.report
    overlapping = [
        pair for pair in combinations(range(design.n), 2) if matrix[:, pair].all(axis=1).sum() > 1
    ]
    broken = {
        "M1": len(set(matrix.sum(1))) > 1,
        "M2": len(set(matrix.sum(0))) > 1,
        "M3": overlapping,
    }
    assert list(report.failures) == [name for name, fails in broken.items() if fails]
    assert report.overlapping_items in (overlapping or [None])
    assert design.is_multipool == (not any(broken.values()))


def test_the_largest_field_is_allowed():
    assert fields.field_size(4096) == 4096
    with pytest.raises(ValueError, match="at most 4096"):
        fields.field_size(4099)


def test_the_check_builds_no_item_by_item_array():
    tracemalloc.start()
    design = mp.affine(256, 8)
    assert design.is_multipool
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < design.n**2 / 8


def test_a_design_owns_its_matrix():
    matrix = sparse.csr_array(np.eye(2, dtype=np.int32))
    design = mp.Design(matrix)
    matrix.data[:] = 0
    assert design == mp.Design(np.eye(2)) == pickle.loads(pickle.dumps(design))
    with pytest.raises(ValueError, match="read-only"):
        design.matrix.data[0] = 0


@pytest.mark.parametrize(
    ("build", "error", "message"),
    [
        (lambda: mp.affine(12, 2), ValueError, "not 12. The nearest are 11 and 13"),
        (lambda: mp.affine(7, 9), ValueError, r"q \+ 1 = 8, not 9"),
        (lambda: mp.affine([7, 8], 2), TypeError, "q must be a single number"),
        (lambda: mp.affine(4096, 9), ValueError, "size limit"),
        (lambda: mp.affine(2**50, 1), ValueError, "size limit"),
        (lambda: mp.projective(1024), ValueError, "size limit"),
        (lambda: mp.reed_solomon(10**12, 8, 6), ValueError, "size limit"),
        (lambda: mp.reed_solomon(64, 8, 9), ValueError, "q = 8, not 9"),
        (lambda: mp.Design([[1, 0], [0, 2]]), ValueError, r"not 2 \(pool 2, item 2\)"),
        (lambda: mp.Design([[np.nan]]), ValueError, "not nan"),
        (lambda: mp.Design([1, 0]), ValueError, "shape"),
        (lambda: mp.Design([[1, 0], [1]]), ValueError, "equal length"),
        (lambda: mp.Design([["1"]]), TypeError, "numbers 0 and 1"),
        (lambda: mp.Design(sparse.coo_array((10**9, 10**9))), ValueError, "size limit"),
        (lambda: mp.comp(mp.affine(2, 2), [1, 0, 1]), ValueError, r"pools.*4.* not \(3,\)"),
        (lambda: mp.comp(mp.affine(2, 2), [1, 0, 31.5, 0]), ValueError, r"not 31.5 \(pool 3\)"),
        (lambda: mp.comp(mp.affine(2, 2), "1010"), TypeError, "results must hold 0 and 1"),
        (lambda: mp.comp(np.eye(2), [1, 0]), TypeError, r"Design\(matrix\)"),
        (lambda: mp.ncomp(mp.affine(2, 2), [0] * 4, 3), ValueError, "m = 2, not 3"),
    ],
)
def test_bad_input_is_named(build, error, message):
    with pytest.raises(error, match=message):
        build()


@given(matrices, st.data())
def test_ncomp_follows_definition_2_in_any_batch_shape(matrix, data):
    design = mp.Design(matrix)
    results = data.draw(arrays(bool, (2, 3, design.t)))
    delta = data.draw(st.integers(0, int(matrix.sum(axis=0).max())))
    calls = mp.ncomp(design, results, delta)
    assert calls.dtype == bool and calls.shape == (2, 3, design.n)
    for *batch, item in np.ndindex(calls.shape):
        assert calls[*batch, item] == (np.sum(~results[*batch][matrix[:, item]]) <= delta)
    assert (mp.ncomp(design, results[0, 0], delta) == calls[0, 0]).all()


@given(st.sets(st.integers(0, 80), max_size=4))
def test_comp_identifies_up_to_m_minus_1_items(infected):
    design, state = mp.affine(9, 5), np.isin(np.arange(81), list(infected))
    assert (mp.comp(design, design.matrix @ state > 0) == state).all()
