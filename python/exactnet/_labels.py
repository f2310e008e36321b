"""The caller's own objects, and the labels under which the solver knows them."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any


def plain(value: Any) -> Any:
    """A NumPy scalar as the Python value that it stands for."""
    return value.item() if type(value).__module__ == "numpy" and value.ndim == 0 else value


def _spelled(nodes: list[Any]) -> list[str]:
    """Distinct labels that survive a file. `1` beside `"1"` needs more than `str`."""
    for spell in (str, repr):
        texts = [spell(node) for node in nodes]
        is_clean = all(text and text.isprintable() and text == text.strip() for text in texts)
        if is_clean and len(set(texts)) == len(texts):
            return texts
    return [f"node {position}" for position in range(len(nodes))]


class Labels:
    """Without nodes, as for a file, a label stands for itself."""

    def __init__(self, nodes: Iterable[Any] = (), texts: list[str] | None = None) -> None:
        self.nodes = list(nodes)
        self.texts = _spelled(self.nodes) if texts is None else texts

    @property
    def is_ordered(self) -> bool:
        """Whether `nodes` are all the nodes, in the caller's order."""
        return bool(self.nodes)

    @classmethod
    def numbered(cls, count: int) -> "Labels":
        return cls(range(count), list(map(str, range(count))))

    @cached_property
    def _text_of(self) -> dict[Any, str]:
        return dict(zip(self.nodes, self.texts, strict=True))

    @cached_property
    def _node_of(self) -> dict[str, Any]:
        return dict(zip(self.texts, self.nodes, strict=True))

    def __contains__(self, node: object) -> bool:
        try:
            return node in self._text_of
        except TypeError:
            return False

    def text(self, node: Any) -> str:
        """An unknown node is left for the solver to refuse, which names the nearest ones."""
        return self._text_of[node] if node in self else str(plain(node))

    def is_pair(self, item: Any) -> bool:
        """Whether an item is an edge rather than a node, which may be a tuple too."""
        is_sequence = isinstance(item, (tuple, list)) or getattr(item, "ndim", 0) == 1
        return is_sequence and item not in self

    def ends(self, item: Any) -> list[str]:
        return [self.text(end) for end in item] if self.is_pair(item) else [self.text(item)]

    def item(self, element: str | list[str]) -> Any:
        """The node or the edge for an element of a solution."""
        if isinstance(element, str):
            return self._node_of.get(element, element)
        return tuple(self.item(end) for end in element)
