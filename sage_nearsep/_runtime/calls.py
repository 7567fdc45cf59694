"""What surrounds each public call: its thread, its hold on Ctrl-C, and its deadline."""

import functools
import inspect
import threading
from collections.abc import Callable, Iterable, Iterator
from typing import Any, TypeVar, cast

from .interrupts import Hold

T = TypeVar("T")
F = TypeVar("F", bound=Callable[..., Any])

# The methods through which Python and Sage make an object compute, beside its public ones.
_SPECIAL = {
    *("__init__", "__classcall_private__", "__contains__", "__eq__", "__hash__", "__bool__"),
    *("__invert__", "__pow__", "_add_", "_sub_", "_mul_", "_div_", "_neg_", "_richcmp_"),
    *("_element_constructor_", "_repr_", "_latex_", "_rich_repr_", "_repr_html_"),
    "_document",
}


class _Current(threading.local):
    """The call that this thread is in."""

    hold: Hold | None = None
    deadline: Any = None  # the innermost one with a timeout
    is_open = False


current = _Current()


def is_main_thread() -> bool:
    return threading.current_thread() is threading.main_thread()


class WrongThread(RuntimeError):
    """The call would use Sage's PARI, which crashes outside the main thread."""


def require_main_thread() -> None:
    if not is_main_thread():
        raise WrongThread(
            "this call of sage_nearsep works in the main thread only, since Sage's PARI crashes "
            "in any other; to compute in parallel, use processes, or census(workers=...)"
        )


def checkpoint() -> None:
    """Raise the interrupt that has been held back, or the timeout of the current call."""
    if current.deadline is not None:
        current.deadline.check()
    elif current.hold is not None:
        current.hold.deliver()


def protected_in_any_thread(function: F) -> F:
    """Make a function safe against Ctrl-C. A deadline that it creates ends with it."""

    @functools.wraps(function)
    def call(*arguments: Any, **options: Any) -> Any:
        hold, deadline, was_open = current.hold, current.deadline, current.is_open
        if hold is None and is_main_thread():
            return _outermost(function, arguments, options)
        was_lifted = hold is not None and hold.is_lifted
        try:
            current.is_open = True
            if hold is not None:
                hold.is_lifted = False
            return function(*arguments, **options)
        finally:
            current.deadline, current.is_open = deadline, was_open
            if hold is not None and was_lifted:
                hold.is_lifted = True
                hold.deliver()

    return cast(F, call)


def own_deadline(function: F) -> F:
    """Only confine the deadline to the call. That is enough for code that does not use Sage."""

    @functools.wraps(function)
    def call(*arguments: Any) -> Any:
        deadline, was_open, current.is_open = current.deadline, current.is_open, True
        try:
            return function(*arguments)
        finally:
            current.deadline, current.is_open = deadline, was_open

    return cast(F, call)


def _outermost(function: Callable[..., T], arguments: Any, options: Any) -> T:
    """Hold Ctrl-C back for the time of a call that no other call surrounds."""
    hold = Hold()
    try:
        hold.begin()
        current.hold, current.is_open = hold, True
        return function(*arguments, **options)
    finally:
        current.hold, current.deadline, current.is_open = None, None, False
        hold.end()


def protected(function: F) -> F:
    """The same for a function that is refused outside the main thread."""

    @functools.wraps(function)
    def call(*arguments: Any, **options: Any) -> Any:
        if current.hold is None:
            require_main_thread()
        return function(*arguments, **options)

    return protected_in_any_thread(cast(F, call))


def protected_methods(
    any_thread: Iterable[str] = (), plain: Iterable[str] = ()
) -> Callable[[type[T]], type[T]]:
    """Protect the methods that a user can reach. The ``plain`` ones do not compute."""

    def decorate(kind: type[T]) -> type[T]:
        for name, member in list(vars(kind).items()):
            is_static = isinstance(member, staticmethod)
            function = member.__func__ if is_static else member
            is_reachable = name in _SPECIAL or not name.startswith("_")
            if is_reachable and inspect.isfunction(function) and name not in plain:
                safe = (protected_in_any_thread if name in any_thread else protected)(function)
                setattr(kind, name, staticmethod(safe) if is_static else safe)
        return kind

    return decorate


def interruptible(items: Iterable[T]) -> Iterator[T]:
    """Yield from the user's iterator, whose code Ctrl-C may leave at any moment."""
    hold, iterator = current.hold, iter(items)
    if hold is None:
        yield from iterator
        return
    while True:
        try:
            hold.is_lifted = True
            hold.deliver()
            item = next(iterator)
        except StopIteration:
            return
        finally:
            hold.is_lifted = False
        yield item
