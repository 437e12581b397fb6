"""Packing a job for our own workers, with every vertex and edge keeping its index.

graph-tool's own pickling renumbers edges. Arrays and maps that a user's statistic or model holds would then be read
against the wrong edges, without any sign of it.
"""

import io
import pickle
import sys
from types import FunctionType, ModuleType
from typing import Any

import cloudpickle
import numpy as np
from graph_tool import Graph, GraphView, PropertyMap

from .._core.edges import Array
from .._core.maps import empty_graph


def pack(job: Any) -> bytes:
    buffer = io.BytesIO()
    pickler = _Pickler(buffer)
    try:
        pickler.dump(job)
        pickler.dump(list(pickler.graphs))
    except (pickle.PicklingError, TypeError, RuntimeError) as error:
        raise pickle.PicklingError(
            f"The statistic or model can't be sent to a worker ({error}). Run it here, with n_jobs=1 and no executor."
        ) from error
    finally:
        for module in pickler.by_value:
            cloudpickle.unregister_pickle_by_value(module)
    return buffer.getvalue()


def unpack(payload: bytes) -> Any:
    """Return the job, which holds on to its graphs, since maps hold theirs only weakly."""
    unpickler = pickle.Unpickler(io.BytesIO(payload))
    job = unpickler.load()
    job.graphs = unpickler.load()
    return job


class _Pickler(cloudpickle.Pickler):
    def __init__(self, file: io.BytesIO) -> None:
        super().__init__(file)
        self.graphs: list[Graph] = []
        self.by_value: list[ModuleType] = []

    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, Graph):
            self.graphs.append(value)
            return (*_graph_recipe(value), dict(value.properties.items()), None, None, _attach)
        if isinstance(value, PropertyMap):
            return _map_recipe(value)
        if isinstance(value, FunctionType | type) and _needs_copy(value.__module__):
            self.by_value.append(sys.modules[value.__module__])
            cloudpickle.register_pickle_by_value(self.by_value[-1])
        return super().reducer_override(value)


def _needs_copy(name: str) -> bool:
    """Whether a module was loaded from a path, where a worker's `import` would not find it."""
    if name == "__main__" or name not in sys.modules or name in cloudpickle.list_registry_pickle_by_value():
        return False
    return not any(finder.find_spec(name.partition(".")[0], None) for finder in sys.meta_path)


def _graph_recipe(g: Graph) -> tuple[Any, tuple[Any, ...]]:
    vertices, edges = np.asarray(g.get_vertices()), g.get_edges([g.edge_index]).reshape(-1, 3)
    if g.base is not g:
        flipped = g.is_reversed() != g.base.is_reversed()
        return _view, (g.base, vertices, edges[:, 2], g.is_directed(), flipped)
    return _graph, (g.num_vertices(ignore_filter=True), g.edge_index_range, vertices, edges, g.is_directed())


def _mask(g: Graph, key: str, visible: Array) -> "PropertyMap | None":
    mask = g.new_property(key, "bool")
    mask.a[visible] = True
    return None if mask.a.all() else mask


def _graph(size: int, index_range: int, vertices: Array, edges: Array, directed: bool) -> Graph:
    g = empty_graph(size, directed)
    ends = np.zeros((index_range, 2), np.int64)  # An unused index gets a hidden loop.
    ends[edges[:, 2]] = edges[:, :2]
    if index_range:
        g.add_edge_list(ends)
    vertex_mask, edge_mask = _mask(g, "v", vertices), _mask(g, "e", edges[:, 2])
    if vertex_mask is not None:
        g.set_vertex_filter(vertex_mask)
    if edge_mask is not None:
        g.set_edge_filter(edge_mask)
    return g


def _view(base: Graph, vertices: Array, edges: Array, directed: bool, flipped: bool) -> Graph:
    masks = {"vfilt": _mask(base, "v", vertices), "efilt": _mask(base, "e", edges)}
    return GraphView(base, directed=directed, reversed=flipped, skip_properties=True, **masks)


def _attach(g: Graph, maps: dict[tuple[str, str], PropertyMap]) -> None:
    for key, values in maps.items():
        g.properties[key] = values


def _map_recipe(values: PropertyMap) -> tuple[Any, tuple[Any, ...]]:
    g, key = values.get_graph(), values.key_type()
    if g is None:
        raise pickle.PicklingError("it holds a property map whose graph no longer exists")
    if not values.is_writable():
        return getattr, (g, "vertex_index" if key == "v" else "edge_index")
    if key == "g":
        content: Any = [_plain(values, g)]
    elif values.a is not None:
        content = np.array(values.a)
    elif key == "v":
        content = {int(v): _plain(values, v) for v in g.vertices()}
    else:
        content = {int(g.edge_index[e]): _plain(values, e) for e in g.edges()}
    return _map, (g, key, values.value_type(), content)


def _plain(values: PropertyMap, key: Any) -> Any:
    return list(values[key]) if values.value_type().startswith("vector") else values[key]


def _map(g: Graph, key: str, value_type: str, content: Any) -> PropertyMap:
    values = g.new_property(key, value_type)
    if key == "g":
        values[g] = content[0]
    elif isinstance(content, np.ndarray):
        values.a[:] = content
    else:
        for item in g.vertices() if key == "v" else g.edges():
            values[item] = content[int(item if key == "v" else g.edge_index[item])]
    return values
