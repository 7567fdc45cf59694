"""What an element of F(p) and a point of an orbit have in common."""

from collections.abc import Iterator
from typing import Any

from .._runtime.sage import latex


class PairLike:
    """An object that unpacks and prints as its ``_pair``."""

    _pair: tuple[Any, Any]

    def __iter__(self) -> Iterator[Any]:
        return iter(self._pair)

    def __len__(self) -> int:
        return 2

    def __getitem__(self, index: Any) -> Any:
        return self._pair[index]

    def _repr_(self) -> str:
        return repr(self._pair)

    def _latex_(self) -> str:
        first, second = (str(latex(value)).lstrip("+") for value in self._pair)
        return rf"\left({first},\ {second}\right)"
