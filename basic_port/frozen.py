"""Records that cannot be changed.

This is the part of `dataclasses` that we use. Importing that module takes a sixth of a whole `fit`.
"""

from typing import TYPE_CHECKING, Any, ClassVar, TypeVar

if TYPE_CHECKING:
    from typing_extensions import dataclass_transform
else:

    def dataclass_transform(**_):
        return lambda cls: cls


Record = TypeVar("Record", bound="Frozen")


@dataclass_transform(frozen_default=True)
class Frozen:
    """The annotations of a subclass are its fields, and their values in it are the defaults."""

    _fields: ClassVar[tuple[str, ...]] = ()
    _shown: ClassVar[tuple[str, ...]] = ()  # the fields that stand for it in repr and ==

    def __init_subclass__(cls) -> None:
        cls._fields = (*cls._fields, *cls.__annotations__)

    def __init__(self, *values: Any, **named: Any) -> None:
        vars(self).update(zip(self._fields, values), **named)

    def __setattr__(self, name: str, value: Any = None) -> None:
        raise AttributeError(f"a {type(self).__name__} cannot be changed")

    __delattr__ = __setattr__

    def __eq__(self, other: object) -> bool:
        same_kind = type(other) is type(self)
        return same_kind and all(getattr(self, n) == getattr(other, n) for n in self._shown)

    def __repr__(self) -> str:
        shown = ", ".join(f"{name}={getattr(self, name)!r}" for name in self._shown)
        return f"{type(self).__name__}({shown})"


def replace(record: Record, **changes: Any) -> Record:
    """A copy with some fields changed.

    >>> class Pair(Frozen):
    ...     _shown = ("a", "b")
    ...     a: int
    ...     b: int = 2
    >>> replace(Pair(1), b=3)
    Pair(a=1, b=3)
    """
    fields = {name: value for name, value in vars(record).items() if name in record._fields}
    return type(record)(**fields | changes)
