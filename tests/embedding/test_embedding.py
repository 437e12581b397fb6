import numpy as np
import pytest
from graphs import awkward, factions, random_graph, rows_of, signed, with_weights
from said import flat
from scipy.linalg import expm

import gt_signed as gs
from gt_signed._embedding.polarization import WHAT_IT_MEASURES


def dense(g, values=None):
    matrix = np.zeros((g.num_vertices(),) * 2)
    for (u, v, _), value in zip(rows_of(g), g.ep.sign.a if values is None else values, strict=True):
        matrix[u, v] = matrix[v, u] = value
    return matrix


def points(g, dim=2, **options):
    return gs.embed(g, dim=dim, **options).get_2d_array(range(dim)).T.reshape(-1, dim)


def twice(g):
    n = g.num_vertices()
    return signed([(u + k, v + k, s) for k in (0, n) for u, v, s in rows_of(g)], 2 * n + 1)


class TestEmbed:
    @pytest.mark.slow
    @pytest.mark.parametrize("n", [40, 400])
    def test_the_laplacians_vectors_are_those_of_the_dense_matrix(self, n):
        g = factions(n, 3, 16 / n, 0.2, 0)
        root = np.sqrt(np.abs(dense(g)).sum(axis=1))
        vectors = np.linalg.eigh(np.eye(n) - dense(g) / np.outer(root, root))[1][:, :3]
        assert np.abs(points(g, 3).T @ vectors) == pytest.approx(np.eye(3), abs=1e-5)

    @pytest.mark.slow
    @pytest.mark.parametrize("method", ["laplacian", "stp"])
    def test_camps_lie_apart_and_a_graph_has_one_embedding(self, method):
        g = factions(400, 2, 0.05, 0.1, 0)
        found = points(g, method=method)
        assert abs(np.corrcoef(found[:, 0] > 0, g.vp.faction.a)[0, 1]) > 0.95
        assert np.array_equal(found, points(g, method=method))
        assert np.allclose(found, points(awkward(g, "view"), method=method))

    @pytest.mark.slow
    def test_stp_sees_camps_behind_friendliness(self):
        g, rng = random_graph(400, 0.1, 0), np.random.default_rng(1)
        (u, v, _), kindness = np.array(rows_of(g)).T, rng.normal(1, 2, 400)
        g.ep.sign.a = np.where(rng.logistic(size=len(u)) < kindness[u] + kindness[v] + 1.5 * (-1) ** (u + v), 1, -1)
        laplacian, stp = (
            abs(np.corrcoef(points(g, 1, method=m)[:, 0], np.arange(400) % 2)[0, 1]) for m in ("laplacian", "stp")
        )
        assert laplacian < 0.3 < 0.6 < stp

    @pytest.mark.parametrize("method", ["laplacian", "stp"])
    def test_components_are_embedded_alone_and_isolated_vertices_at_the_origin(self, method):
        found = points(twice(factions(20, 2, 0.5, 0.2, 0)), method=method)
        assert np.allclose(found[:20], found[20:40])
        assert (found[:20].any(), found[40].any()) == (True, False)
        assert points(signed([(0, 1, -1)], 3), 3, method=method)[:, 2].tolist() == [0, 0, 0]
        assert not points(signed([], 3), method=method).any()

    @pytest.mark.parametrize("n", [12, 402])
    def test_a_tie_at_the_cut_is_pointed_out_and_one_within_is_kept_whole(self, n):
        ring = signed([(k, (k + step) % n, 1) for k in range(n) for step in (1, 2, 5)])
        with pytest.warns(RuntimeWarning, match="Eigenvalues 2 and 3 are tied"):
            gs.embed(ring)
        if n > 12:
            assert np.ptp(np.linalg.norm(points(ring, 3), axis=1)) < 1e-5  # A circle, so both of the pair were found.


class TestPolarization:
    @pytest.mark.parametrize("weighted", [False, True])
    def test_equals_its_definition(self, weighted):
        g = factions(50, 2, 0.2, 0.2, 0)
        matrix = dense(
            g,
            with_weights(g, np.random.default_rng(0).exponential(size=g.num_edges())).ep.weight.a if weighted else None,
        )
        a, b = (expm(-3 * (np.eye(50) - m / np.abs(m).sum(axis=1)[:, None])) for m in (matrix, np.abs(matrix)))
        expected, result = (
            [np.corrcoef(a[:, v], b[:, v])[0, 1] for v in range(50)],
            gs.polarization(g, time=3, weighted=weighted),
        )
        assert result.by_vertex.a == pytest.approx(expected)
        assert (result.score, result.error) == (pytest.approx(np.mean(expected)), 0)

    def test_sizes_come_from_the_map_that_is_given_or_named(self):
        g = factions(30, 2, 0.3, 0.2, 0)
        sizes, other_sizes = np.random.default_rng(0).exponential(size=(2, g.num_edges()))
        with_weights(g, other_sizes)
        g.ep["size"] = g.new_ep("double", vals=sizes)
        g.ep["signed_size"] = g.new_ep("double", vals=sizes * g.ep.sign.a)
        matrix = dense(g, g.ep.signed_size.a)
        a, b = (expm(-3 * (np.eye(30) - m / np.abs(m).sum(axis=1)[:, None])) for m in (matrix, np.abs(matrix)))
        expected = [np.corrcoef(a[:, v], b[:, v])[0, 1] for v in range(30)]
        for options in ({"weight": "size"}, {"weight": g.ep.size}, {"weight": "signed_size"}, {"weighted": "size"}):
            assert gs.polarization(g, time=3, **options).by_vertex.a == pytest.approx(expected)
        assert gs.polarization(g, g.new_ep("int32_t", val=1), weight="size").score == pytest.approx(1)
        with pytest.raises(ValueError, match="no edge property 'heft'.*weight="):
            gs.polarization(g, weight="heft")

    @pytest.mark.slow
    def test_a_sample_is_seeded_and_within_its_stated_error(self):
        g = factions(200, 2, 0.04, 0.1, 0)
        exact, samples = gs.polarization(g), [gs.polarization(g, n_vertices=40, rng=seed) for seed in range(40)]
        assert 0.7 < np.std([(sample.score - exact.score) / sample.error for sample in samples]) < 1.4
        assert np.isfinite(samples[0].by_vertex.a).sum() == 40
        assert gs.polarization(g, n_vertices=40, rng=0, n_jobs=1).score == samples[0].score

    @pytest.mark.slow
    def test_perfect_camps_score_below_chance_if_contacts_ignore_them(self):
        g = factions(100, 2, 0.1, 0, 0)
        assert gs.frustration(g).upper == 0
        observed = gs.polarization(g).score
        rng = np.random.default_rng(0)
        shuffles = [g.new_ep("int32_t", vals=rng.permutation(g.ep.sign.a)) for _ in range(19)]
        assert observed < min(gs.polarization(g, sign).score for sign in shuffles)

    def test_friends_alone_score_one_and_the_result_says_what_that_means(self):
        result = gs.polarization(random_graph(40, 0.2, 0, positive=1))
        assert result.score == pytest.approx(1)
        assert WHAT_IT_MEASURES in flat(result)

    def test_odd_graphs(self):
        result = gs.polarization(twice(factions(20, 2, 0.5, 0.2, 0)))
        assert np.isnan(result.by_vertex.a).tolist() == [False] * 40 + [True]
        with pytest.raises(ValueError, match="no edges"):
            gs.polarization(signed([], 3))
        with pytest.raises(ValueError, match="shorter time"):
            gs.polarization(random_graph(20, 0.9, 0), time=100)


class TestCentrality:
    @pytest.mark.slow
    @pytest.mark.parametrize(("n", "positive"), [(30, 0.6), (30, 0.1), (400, 0.1)])
    def test_equals_its_definitions(self, n, positive):
        g = random_graph(n, 10 / n, 0, positive)
        matrix = dense(g)
        pn = np.linalg.solve(np.eye(n) - np.where(matrix < 0, -2, matrix) / (2 * n - 2), np.ones(n))
        values, vectors = np.linalg.eigh(matrix)
        vector = vectors[:, np.abs(values).argmax()]
        assert gs.centrality(g).a == pytest.approx(pn)
        assert gs.centrality(g, kind="eigenvector").a == pytest.approx(
            vector / vector[np.abs(vector).argmax()], abs=1e-6
        )

    @pytest.mark.parametrize("n", [20, 200])
    def test_a_repeated_eigenvalue_is_refused(self, n):
        g = twice(random_graph(n, 0.3, 0))
        with pytest.raises(ValueError, match="repeated.*pn"):
            gs.centrality(g, kind="eigenvector")
        assert gs.centrality(g).a[-1] == 1

    def test_two_foes(self):
        assert gs.centrality(signed([(0, 1, -1)])).a.tolist() == [0.5, 0.5]
        assert gs.centrality(signed([(0, 1, -1)]), kind="eigenvector").a == pytest.approx([1, -1])


def test_the_reference_values(data):
    tribes, congress = (
        gs.read(data / "out.ucidata-gama"),
        gs.simplify(gs.read(data / "formats/Congress.edges"), weights=True),
    )
    assert gs.centrality(tribes).a[:3] == pytest.approx([0.752661, 0.764224, 1.041977], abs=5e-7)
    assert [gs.polarization(tribes, time=t).score for t in (10**0.2, 10)] == pytest.approx([0.7622, 0.2196], abs=5e-5)
    assert gs.polarization(congress, time=10**0.2, weighted=True).score == pytest.approx(0.9226, abs=5e-5)
    assert gs.polarization(congress).score == pytest.approx(0.461, abs=5e-4)
    assert [(f.lower, f.upper) for f in (gs.frustration(tribes, camps=k) for k in (3, "any"))] == [(2, 2)] * 2
