"""Packing a job for the workers, in such a way that every vertex and edge keeps its index.

graph-tool's own pickling renumbers the edges. The arrays and maps that a user's statistic or model holds would then be
read against the wrong edges, and nothing would show it. So we pickle each graph and property map as a recipe: a
function of this file, with the arguments from which it builds the same object again.
"""

import io
import pickle
import sys
from collections.abc import Callable, Iterator
from types import FunctionType, ModuleType
from typing import TYPE_CHECKING, Any, NamedTuple

import cloudpickle
import numpy as np
from graph_tool import Graph, GraphView, PropertyMap

from .._base.spelling import argument
from .._graph.maps import empty_graph
from .._numerics.arrays import Array

if TYPE_CHECKING:
    from graph_tool import Edge, Vertex


def pack(job: object) -> bytes:
    """Return a job as bytes. They hold two pickles: the job, and then the list of the graphs that are in it."""
    buffer = io.BytesIO()
    pickler = _Pickler(buffer)
    try:
        pickler.dump(job)
        # The pickler remembers what it has written, so this list holds references and not second copies.
        pickler.dump(list(pickler.graphs))
    except (pickle.PicklingError, TypeError, RuntimeError) as error:
        raise pickle.PicklingError(
            f"The statistic or model can't be sent to a worker ({error}). "
            f"Run it here, with {argument('n_jobs', 1)} and no executor."
        ) from error
    finally:
        for module in pickler.copied_modules:
            cloudpickle.unregister_pickle_by_value(module)
    return buffer.getvalue()


def unpack(payload: bytes) -> Any:
    """Return the object that `pack` was given."""
    unpickler = pickle.Unpickler(io.BytesIO(payload))
    job = unpickler.load()
    # A property map does not keep its graph alive, so the job must.
    job.graphs = unpickler.load()
    return job


class _Recipe(NamedTuple):
    """The worker gets the object as ``build(*arguments)``."""

    build: Callable[..., object]
    arguments: tuple[object, ...]


class _Pickler(cloudpickle.Pickler):
    """A cloudpickle pickler that writes graphs and maps as recipes. It lists the graphs and modules that it meets."""

    def __init__(self, file: io.BytesIO) -> None:
        super().__init__(file)
        self.graphs: list[Graph] = []
        self.copied_modules: list[ModuleType] = []

    def reducer_override(self, value: object) -> object:
        """Tell pickle how to rebuild a value. The answer has the form that ``object.__reduce__`` returns."""
        if isinstance(value, Graph):
            self.graphs.append(value)
            recipe = _graph_recipe(value)
            # A graph and its maps refer to each other. So the maps are its "state", which pickle hands to
            # `_attach_maps` once the graph exists. The two Nones stand for list items and dict items.
            maps = dict(value.properties.items())
            return recipe.build, recipe.arguments, maps, None, None, _attach_maps

        if isinstance(value, PropertyMap):
            recipe = _map_recipe(value)
            return recipe.build, recipe.arguments

        if isinstance(value, FunctionType | type) and _must_be_copied(value.__module__):
            module = sys.modules[value.__module__]
            self.copied_modules.append(module)
            cloudpickle.register_pickle_by_value(module)
        return super().reducer_override(value)


def _must_be_copied(module_name: str) -> bool:
    """Return whether a module was loaded straight from a file, so that ``import`` would not find it in a worker."""
    is_copied_already = (
        module_name == "__main__"
        or module_name not in sys.modules
        or module_name in cloudpickle.list_registry_pickle_by_value()
    )
    if is_copied_already:
        return False
    package = module_name.partition(".")[0]
    can_be_imported = any(finder.find_spec(package, None) for finder in sys.meta_path)
    return not can_be_imported


# Graphs


def _graph_recipe(g: Graph) -> _Recipe:
    vertices = np.asarray(g.get_vertices())
    edges = g.get_edges([g.edge_index]).reshape(-1, 3)  # Each row holds a source, a target and an edge index.
    is_view = g.base is not g
    if is_view:
        edge_indices = edges[:, 2]
        is_reversed = g.is_reversed() != g.base.is_reversed()
        return _Recipe(_build_view, (g.base, vertices, edge_indices, g.is_directed(), is_reversed))
    n_vertices = g.num_vertices(ignore_filter=True)
    return _Recipe(_build_graph, (n_vertices, g.edge_index_range, vertices, edges, g.is_directed()))


def _build_graph(n_vertices: int, edge_index_range: int, vertices: Array, edges: Array, directed: bool) -> Graph:
    """Return a graph in which only `vertices` and `edges` are visible, each with its own index."""
    g = empty_graph(n_vertices, directed)

    # graph-tool numbers edges in the order in which they are added. An unused index gets a loop, which we then hide.
    edge_indices = edges[:, 2]
    ends = np.zeros((edge_index_range, 2), np.int64)
    ends[edge_indices] = edges[:, :2]
    if edge_index_range:
        g.add_edge_list(ends)

    vertex_filter = _filter_for(g, "v", vertices)
    edge_filter = _filter_for(g, "e", edge_indices)
    if vertex_filter is not None:
        g.set_vertex_filter(vertex_filter)
    if edge_filter is not None:
        g.set_edge_filter(edge_filter)
    return g


def _build_view(base: Graph, vertices: Array, edge_indices: Array, directed: bool, is_reversed: bool) -> Graph:
    return GraphView(
        base,
        vfilt=_filter_for(base, "v", vertices),
        efilt=_filter_for(base, "e", edge_indices),
        directed=directed,
        reversed=is_reversed,
        skip_properties=True,
    )


def _filter_for(g: Graph, key_type: str, visible: Array) -> PropertyMap | None:
    """Return a filter that shows the vertices ("v") or edges ("e") with these indices, or None if it hides nothing."""
    is_visible = g.new_property(key_type, "bool")
    is_visible.a[visible] = True
    if is_visible.a.all():
        return None
    return is_visible


def _attach_maps(g: Graph, maps: dict[tuple[str, str], PropertyMap]) -> None:
    for key_type_and_name, values in maps.items():
        g.properties[key_type_and_name] = values


# Property maps. The key type of a map is "v" for vertices, "e" for edges, or "g" for the graph as a whole.


def _map_recipe(values: PropertyMap) -> _Recipe:
    g = values.get_graph()
    key_type = values.key_type()
    value_type = values.value_type()
    if g is None:
        raise pickle.PicklingError("it holds a property map whose graph no longer exists")

    if not values.is_writable():  # Only the two index maps can't be written, and every graph has its own.
        name = "vertex_index" if key_type == "v" else "edge_index"
        return _Recipe(getattr, (g, name))
    if key_type != "g" and values.a is not None:
        return _Recipe(_build_number_map, (g, key_type, value_type, np.array(values.a)))

    # Strings, vectors, objects and the values of a whole graph have no array, so they are read one at a time.
    is_vector = value_type.startswith("vector")
    by_index = {}
    for index, key in _indexed_keys(g, key_type):
        by_index[index] = list(values[key]) if is_vector else values[key]
    return _Recipe(_build_other_map, (g, key_type, value_type, by_index))


def _indexed_keys(g: Graph, key_type: str) -> "Iterator[tuple[int, Graph | Vertex | Edge]]":
    """Yield everything that a map of this key type has a value for, each after its index."""
    if key_type == "g":
        yield 0, g
    elif key_type == "v":
        for vertex in g.vertices():
            yield int(vertex), vertex
    else:
        for edge in g.edges():
            yield int(g.edge_index[edge]), edge


def _build_number_map(g: Graph, key_type: str, value_type: str, numbers: Array) -> PropertyMap:
    values = g.new_property(key_type, value_type)
    values.a[:] = numbers
    return values


def _build_other_map(g: Graph, key_type: str, value_type: str, by_index: dict[int, object]) -> PropertyMap:
    values = g.new_property(key_type, value_type)
    for index, key in _indexed_keys(g, key_type):
        values[key] = by_index[index]
    return values
