"""Run numpydoc's validation on every public function, class and method. Names as arguments check only those."""

import dataclasses
import inspect
import sys
from collections.abc import Iterator

from numpydoc.docscrape import NumpyDocString
from numpydoc.validate import validate

import gt_signed

# The checks that we leave out, and why.
LEFT_OUT = {
    "GL01",  # Our summaries stand on the line of the opening quotes.
    "GL02",  # A docstring of one line closes on that line.
    "ES01",  # A summary is often enough.
}
LEFT_OUT_FOR_METHODS = {
    "EX01",  # The class has the example.
    "SA01",  # The class lists the siblings.
}
WITHOUT_SIBLINGS = {"WorkerError"}


def public_objects() -> Iterator[tuple[str, object]]:
    for name in gt_signed.__all__:
        if name != "datasets":
            yield name, getattr(gt_signed, name)
    for name in gt_signed.datasets.__all__:
        yield f"datasets.{name}", getattr(gt_signed.datasets, name)


def our_methods(owner: type) -> Iterator[str]:
    """Yield the public methods that we wrote. Those that come from `Mapping` and the like have their own docs."""
    for name, method in inspect.getmembers(owner, inspect.isfunction):
        if not name.startswith("_") and method.__module__.startswith("gt_signed"):
            yield name


def faults(name: str, left_out: set[str]) -> Iterator[str]:
    for code, message in validate(f"gt_signed.{name}")["errors"]:
        if code not in left_out:
            yield f"{name}: {code} {message}"


def undescribed_fields(name: str, result_class: type) -> Iterator[str]:
    described = set()
    for attribute in NumpyDocString(inspect.getdoc(result_class))["Attributes"]:
        described.update(attribute.name.split(", "))
    for field in dataclasses.fields(result_class):
        if not field.name.startswith("_") and field.name not in described:
            yield f"{name}: the field {field.name} is not among the Attributes"


def all_faults(name: str, value: object) -> Iterator[str]:
    left_out = set(LEFT_OUT)
    if name in WITHOUT_SIBLINGS:
        left_out.add("SA01")
    if isinstance(value, type) and dataclasses.is_dataclass(value):
        # Users read a result and don't make one, so its fields are Attributes and not Parameters.
        left_out.add("PR01")
        yield from undescribed_fields(name, value)
    yield from faults(name, left_out)
    if isinstance(value, type):
        for method in our_methods(value):
            yield from faults(f"{name}.{method}", LEFT_OUT | LEFT_OUT_FOR_METHODS)


def main(wanted: list[str]) -> int:
    found = []
    for name, value in public_objects():
        if not wanted or name in wanted:
            found.extend(all_faults(name, value))
    print("\n".join(found) or "All public docstrings pass numpydoc's validation.")
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
