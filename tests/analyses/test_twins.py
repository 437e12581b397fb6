import numpy as np
from graphs import rows_of, small_graphs
from hypothesis import given

from gt_signed._analyses.balance.twins import first_twin
from gt_signed._graph.guard import checked


@given(small_graphs(max_vertices=6))
def test_twins_are_those_whose_rows_agree_on_all_others(g):
    n = g.num_vertices()
    matrix = np.zeros((n, n))
    for u, v, sign in rows_of(g):
        matrix[u, v] = matrix[v, u] = sign

    def are_twins(a, b):
        agree = all(matrix[a, other] == matrix[b, other] for other in range(n) if other not in (a, b))
        return a == b or (agree and np.count_nonzero(matrix[a]) >= 2)

    expected = [next(b for b in range(n) if are_twins(a, b)) for a in range(n)]
    assert first_twin(checked(g, None)).tolist() == expected
