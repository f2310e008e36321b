"""Turns keyword arguments into the words of a command line, and their data into files in memory."""

import csv
import difflib
import io
import json
import os
from collections.abc import Iterable, Mapping
from typing import Any

from ._catalogue import Option
from ._data import Data, frame_text, is_frame, package, points_text
from ._labels import Labels, plain
from ._results import Result


def words(known: Mapping[str, Option], data: Data, function: str) -> list[str]:
    found: list[str] = []
    for name, value in data.options.items():
        option = known.get("k" if name == "budget" else name)
        if option is None:
            near = difflib.get_close_matches(name, known, n=1)
            hint = f"; did you mean {near[0]!r}?" if near else ""
            raise TypeError(f"{function} has no option {name!r}{hint}")
        if value is None:
            continue
        if option.kind != "switch":
            found += (f"--{option.long}={text}" for text in _texts(option, value, data))
        elif name == "largest_component" and value == "strong":
            found.append("--largest-strong-component")
        elif plain(value) not in (True, False):
            raise TypeError(f"{name} is True or False, not {value!r}")
        elif value:
            found.append(f"--{option.long}")
    return found


def _texts(option: Option, value: Any, data: Data) -> list[str]:
    is_collection = isinstance(value, Iterable) and not isinstance(value, (str, os.PathLike))
    if option.value_name == "VERTEX":
        return [data.labels.text(value)]
    if option.value_name == "LIST" and option.long != "methods":
        return [_list(option, value, data, is_collection=is_collection)]
    if not is_collection:
        return [os.fsdecode(value) if isinstance(value, os.PathLike) else str(plain(value))]
    if option.takes_table:
        return [_stored(option, _table(option, value, data), data)]
    if option.repeats:
        return (
            [f"{k}={v}" for k, v in value.items()]
            if isinstance(value, Mapping)
            else list(map(str, value))
        )
    if option.long == "budget":
        return [",".join(map(str, value))]
    raise TypeError(f"{option.name} takes one value, not a {type(value).__name__}")


def _stored(option: Option, content: str, data: Data) -> str:
    name = f"<{option.name}>"
    data.call.add_file(name, content)
    return name


def _list(option: Option, value: Any, data: Data, *, is_collection: bool) -> str:
    labels = data.labels
    if isinstance(value, os.PathLike):
        return f"@{os.fsdecode(value)}"
    if isinstance(value, str) and value not in labels:
        return value
    if is_frame(value):
        content = _frame(value)
    elif (
        isinstance(value, Mapping)
        and all(isinstance(row, Mapping) for row in value.values())
        and value
        and package(value) != "networkx"
    ):
        content = _items(value, labels)
    else:
        is_one = value in labels or not is_collection
        items = value.solution if isinstance(value, Result) else [value] if is_one else value
        content = json.dumps([labels.ends(item) for item in items])
    return "@" + _stored(option, content, data)


def _csv(header: Iterable[Any], rows: Iterable[Iterable[Any]]) -> str:
    out = io.StringIO()
    writer = csv.writer(out, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n")
    writer.writerow(header)
    writer.writerows(map(plain, row) for row in rows)
    return out.getvalue()


def _items(table: Mapping[Any, Mapping[Any, Any]], labels: Labels) -> str:
    """`{item: {column: number}}` as a table."""
    columns = list(dict.fromkeys(name for row in table.values() for name in row))
    width = max(len(labels.ends(item)) for item in table)
    rows = (
        [*(labels.ends(item) + [""])[:width], *(row.get(name, "") for name in columns)]
        for item, row in table.items()
    )
    return _csv([*(["source", "target"] if width == 2 else ["id"]), *columns], rows)


def _frame(frame: Any) -> str:
    """The index names the items, unless it only counts the rows and a column can."""
    if package(frame) == "polars":
        return frame_text(frame, index=False)
    frame = frame.drop(columns=[name for name in frame if str(frame[name].dtype) == "geometry"])
    if frame.index.nlevels == 2:
        return frame_text(frame.rename_axis(["source", "target"]), index=True)
    return frame_text(frame, index=True)


def _table(option: Option, value: Any, data: Data) -> str:
    labels = data.clients or data.labels
    if is_frame(value):
        is_geographic = option.long == "coordinates" and package(value) == "geopandas"
        return str(value.to_json()) if is_geographic else _frame(value)
    if option.long == "coordinates":
        places = (
            value
            if isinstance(value, Mapping)
            else dict(zip(_nodes(option, value, labels), value, strict=True))
        )
        return points_text(places, labels)
    if option.long == "actions":
        return _csv(
            ["user", "action", "time"], ([labels.text(user), *rest] for user, *rest in value)
        )
    if option.long == "pairs":
        return json.dumps([labels.ends(pair) for pair in value])
    if option.long == "trips":
        return _csv(["origin", "destination", "count"], _trips(value, labels))
    values = (
        value.items()
        if hasattr(value, "items")
        else zip(_nodes(option, value, labels), value, strict=True)
    )
    return _csv(["vertex", "value"], ([labels.text(node), number] for node, number in values))


def _nodes(option: Option, values: Any, labels: Labels) -> list[Any]:
    """The nodes in their order, for values that come without them."""
    if not labels.is_ordered:
        raise TypeError(f"with a file or a data frame, {option.name} needs a dict or a Series")
    if len(values) != len(labels.nodes):
        raise ValueError(
            f"{option.name} has {len(values)} values, and there are {len(labels.nodes)} nodes"
        )
    return labels.nodes


def _trips(trips: Any, labels: Labels) -> Iterable[list[Any]]:
    if package(trips) in ("numpy", "scipy") and trips.shape == (len(labels.nodes),) * 2:
        counts = trips.tocsr() if package(trips) == "scipy" else trips
        return (
            [labels.texts[u], labels.texts[v], counts[u, v]]
            for u, v in zip(*counts.nonzero(), strict=True)
        )
    rows = ((*pair, count) for pair, count in trips.items()) if hasattr(trips, "items") else trips
    return ([labels.text(u), labels.text(v), *(count or [1])] for u, v, *count in rows)
