"""The signed Laplacian, against its definition and what is known of its eigenvalues."""

import graph_tool.spectral
import numpy as np
import pytest
from graph_tool import GraphView

import gt_signed as gs


@pytest.fixture
def weights():
    """Return a symmetric matrix in which vertex 4 has no edge."""
    rng = np.random.default_rng(0)
    upper = np.triu(rng.normal(size=(12, 12)) * (rng.random((12, 12)) < 0.5), 1)
    upper[4] = upper[:, 4] = 0
    return upper + upper.T


@pytest.mark.parametrize("norm", [False, True])
@pytest.mark.parametrize("weighted", [False, True])
def test_it_follows_the_definition(weights, weighted, norm):
    adjacency = weights if weighted else np.sign(weights)
    degrees = np.diag(np.abs(adjacency).sum(axis=1))
    scale = np.linalg.pinv(np.sqrt(degrees)) if norm else np.eye(12)
    found = gs.laplacian(gs.from_adjacency(weights), weighted=weighted, norm=norm)
    assert found.format == "csr"
    assert np.allclose(found.toarray(), scale @ (degrees - adjacency) @ scale)


def test_each_balanced_component_has_a_zero_eigenvalue():
    triangles = np.kron(np.diag([1, -1, 1]), 1 - np.eye(3))  # The triangle of three foes is not balanced.
    eigenvalues = np.linalg.eigvalsh(gs.laplacian(gs.from_adjacency(triangles)).toarray())
    assert np.allclose(eigenvalues[:3], [0, 0, 1])


def test_with_positive_signs_it_is_the_usual_laplacian(weights):
    g = gs.from_adjacency(weights)
    found = gs.laplacian(g, g.new_ep("int", val=1))
    assert np.array_equal(found.toarray(), graph_tool.spectral.laplacian(g).toarray())


def test_a_view_has_rows_for_its_own_vertices(weights):
    view = GraphView(gs.from_adjacency(weights), vfilt=np.arange(12) >= 3)
    assert np.array_equal(gs.laplacian(view).toarray(), gs.laplacian(gs.from_adjacency(weights[3:, 3:])).toarray())
    assert gs.laplacian(GraphView(view, efilt=lambda edge: False), norm=True).nnz == 0


def test_a_directed_graph_is_refused(weights):
    with pytest.raises(ValueError, match="simplify"):
        gs.laplacian(gs.from_adjacency(np.triu(weights)))
