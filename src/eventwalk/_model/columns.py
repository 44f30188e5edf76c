"""From the collections that users have, data frames among them, to flat arrays."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from eventwalk._errors import EventGraphError, shown
from eventwalk._model.arrays import Array, narrowest


def frame_columns(values: Any) -> dict[Any, Any] | None:
    """A pandas, polars or Arrow table, by column. Iterating over one does not give its rows."""
    if isinstance(values, type) or not hasattr(type(values), "columns"):
        return None
    names = list(values.column_names if hasattr(type(values), "column_names") else values.columns)
    if not hasattr(values, "shape") or len(set(names)) < len(names):
        raise EventGraphError("a table must be in memory, and have distinct names for its columns")
    return {name: values[name] for name in names}


def as_array(values: Iterable[Any], name: str) -> Array:
    """Any iterable of items as a flat array, with no value changed. A table gives its rows."""
    if type(values) is np.ndarray and values.ndim == 1 and values.dtype == np.int64:
        return values
    if (frame := frame_columns(values)) is not None:
        columns = [as_array(column, name) for column in frame.values()]
        rows = zip(*(column.tolist() for column in columns))
        return columns[0] if len(columns) == 1 else narrowest(list(rows))
    if hasattr(values, "to_pylist"):
        values = values.to_pylist()
    if isinstance(values, str | bytes | type) or not isinstance(values, Iterable):
        raise EventGraphError(f"{name} takes a collection, such as [{shown(values)}]")
    if not isinstance(values, np.ndarray):
        return narrowest(list(values))
    if values.ndim == 0:
        return as_array(values.item(), name)
    if values.ndim == 1 and not np.ma.is_masked(values):
        if values.dtype.kind in "iu" and np.can_cast(values.dtype, np.int64):
            return np.asarray(values, np.int64)
        if values.dtype.kind == "f":
            return np.asarray(values, np.float64)
    return narrowest(values.tolist())


def as_sequence(values: Iterable[Any], name: str) -> Array:
    require_order(values, name)
    return as_array(values, name)


def require_order(values: Any, name: str) -> None:
    """A set has no order, and a dict would give its keys where its values may be meant."""
    unordered = isinstance(values, set | frozenset) and len(values) > 1
    if unordered or (isinstance(values, dict) and any(v is not None for v in values.values())):
        raise EventGraphError(f"{name} must be a sequence, not a {type(values).__name__}")
