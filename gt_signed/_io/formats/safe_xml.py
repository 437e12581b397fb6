"""The first pass over an XML file, which GraphML and GEXF share."""

from collections.abc import Callable
from xml.parsers import expat

from ..options import MAX_DEPTH

_NAMESPACE_SEPARATOR = "|"


def check_xml(data: bytes, kind: str, on_element: Callable[[str, dict[str, str]], None]) -> None:
    """Refuse XML that is malformed, is nested too deeply, or could expand far beyond its size.

    `kind` names the format in messages. `on_element` is called with the name and the attributes of each element. The
    name comes without its namespace.
    """
    depth = 0

    def start_element(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        depth += 1
        if depth > MAX_DEPTH:
            raise ValueError(
                f"The {kind} file has elements inside elements to a depth of over {MAX_DEPTH}, which no network "
                "needs. Export the network again."
            )
        on_element(tag.rpartition(_NAMESPACE_SEPARATOR)[2], attributes)

    def end_element(_tag: str) -> None:
        nonlocal depth
        depth -= 1

    def refuse_declaration(*_: object) -> None:
        # An entity is an abbreviation. A few that refer to each other can stand for gigabytes of text.
        raise ValueError(f"The {kind} file declares entities or attributes of its own. Remove its DOCTYPE.")

    parser = expat.ParserCreate(namespace_separator=_NAMESPACE_SEPARATOR)
    parser.StartElementHandler = start_element
    parser.EndElementHandler = end_element
    parser.EntityDeclHandler = refuse_declaration
    parser.AttlistDeclHandler = refuse_declaration
    try:
        parser.Parse(data, True)
    except (expat.ExpatError, LookupError) as error:
        raise ValueError(f"The {kind} file is truncated or malformed ({error}). Mend it or get it again.") from None
