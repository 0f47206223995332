"""Records that are declared once, as classes, for both NumPy and mypy."""

from collections.abc import Sequence
from typing import Annotated, Any, ClassVar, Protocol, TypeVar, cast, get_args, get_origin, overload

import numpy as np
from numpy.typing import ArrayLike

_Item = TypeVar("_Item")
_Record = TypeVar("_Record", bound="Record")


class Array(Protocol[_Item]):
    """A NumPy array, with the type of its items."""

    @overload
    def __getitem__(self, index: int | tuple[int, int]) -> _Item: ...
    @overload
    def __getitem__(self, index: slice | tuple[int, slice]) -> np.ndarray: ...
    @overload
    def __setitem__(self, index: int | tuple[int, int], value: _Item) -> None: ...
    @overload
    def __setitem__(self, index: slice | tuple[int, slice], value: ArrayLike) -> None: ...


class Record:
    """A field is an int, a float, or `Annotated[Array[...], item type, *shape]`. No instance is ever made."""

    dtype: ClassVar[np.dtype]

    def __init_subclass__(cls) -> None:
        fields: list[tuple[Any, ...]] = []
        for name, hint in cls.__annotations__.items():
            assert not hasattr(np.record, name), f"NumPy's own {name} would hide this field"
            if get_origin(hint) is Annotated:
                _, item, *shape = get_args(hint)
                fields.append((name, getattr(item, "dtype", item), tuple(shape)))
            else:
                fields.append((name, {int: "i8", float: "f8"}[hint]))
        cls.dtype = np.dtype(fields, align=True)


def zeros(kind: type[_Record], count: int) -> Sequence[_Record]:
    """So many records, whose fields are attributes as they are in the kernel."""
    return cast(Sequence[_Record], np.zeros(count, kind.dtype).view(np.recarray))


def columns(records: Sequence[Record]) -> np.ndarray:
    """The same memory, for work on one field of all the records at once."""
    return cast(np.ndarray, records).view(np.ndarray)


def put(field: Array[Any], values: Sequence[float] | np.ndarray) -> int:
    """Write them at its beginning. Returns how many there were."""
    field[: len(values)] = values
    return len(values)
