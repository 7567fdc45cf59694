"""Hold back Ctrl-C and Sage's ``alarm`` until the computation reaches a safe point.

Sage's own handler jumps out of PARI or Singular and leaves them broken, and some of Sage's
conversions swallow the exception and go on with a 0. So while the package computes, a signal is
only noted. ``deliver`` raises it, and raises it again for as long as something swallows it.
"""

import os
import signal
import sys
import time
from types import FrameType
from typing import Any

_PATIENCE = 3  # seconds without a safe point, after which a second Ctrl-C is raised at once
_ALARM = getattr(signal, "SIGALRM", None)


class Hold:
    """The signals of one call from the main thread, between ``begin`` and ``end``."""

    current: "Hold | None" = None

    def __init__(self) -> None:
        self.noted: int | None = None  # a signal that has not been delivered
        self.raised: BaseException | None = None
        self.is_lifted = False  # while the user's own code runs
        self._noted_at = 0.0
        self._handler: Any = None  # the user's, in Python
        self._system_handlers: dict[int, Any] = {}  # cysignals's, by signal
        self._cysignals: Any = None

    def begin(self) -> None:
        Hold.current = self
        if "cysignals.signals" in sys.modules:
            import cysignals.pysignals as system

            self._cysignals = system
            _mark_as_handled(sys.exc_info()[1])
            passive = [system.SigAction(kind) for kind in (signal.SIG_DFL, signal.SIG_IGN)]
            for number in filter(None, (_ALARM, signal.SIGINT)):
                found = system.getossignal(number)
                if found != system.python_os_handler and all(found != q for q in passive):
                    self._system_handlers[number] = found
            if _ALARM is not None and _ALARM in self._system_handlers:
                signal.signal(_ALARM, _note)
        if callable(handler := signal.getsignal(signal.SIGINT)):
            self._handler = handler
            signal.signal(signal.SIGINT, _note)

    def end(self) -> None:
        """Put the user's handlers back, and raise what has been held back."""
        try:
            if _ALARM is not None and _ALARM in self._system_handlers:
                # Python's handler stays: while it was reset, an alarm would end the process.
                self._cysignals.setossignal(_ALARM, self._system_handlers[_ALARM])
            if signal.getsignal(signal.SIGINT) is _note:
                self._restore_interrupt()
        finally:
            Hold.current = None
        self.deliver()

    def _restore_interrupt(self) -> None:
        if signal.SIGINT not in self._system_handlers:
            signal.signal(signal.SIGINT, self._handler)
            return
        # Cysignals's two handlers are set one after the other, and it would overlook a signal
        # that comes in between. Python reports that signal through a pipe.
        reader, writer = os.pipe()
        os.set_blocking(writer, False)
        wakeup = signal.set_wakeup_fd(writer)
        try:
            signal.signal(signal.SIGINT, self._handler)
            self._cysignals.setossignal(signal.SIGINT, self._system_handlers[signal.SIGINT])
        finally:
            signal.set_wakeup_fd(wakeup)
            os.close(writer)
            reported = os.read(reader, 256)
            os.close(reader)
        if signal.SIGINT in reported:
            self.noted = signal.SIGINT

    def note(self, number: int) -> None:
        is_stuck = self.noted is not None and time.monotonic() > self._noted_at + _PATIENCE
        if self.noted is None:
            self.noted, self._noted_at = number, time.monotonic()
        if self.is_lifted or is_stuck:
            self.deliver()

    def deliver(self) -> None:
        number, self.noted = self.noted, None
        if self.raised is not None:
            raise self.raised
        if number is None:
            return
        try:
            if number == _ALARM:
                raise sys.modules["cysignals.signals"].AlarmInterrupt
            self._handler(number, None)
            if getattr(self._handler, "__name__", "") == "python_check_interrupt":
                raise KeyboardInterrupt  # this handler of Sage's raises only what it saw itself
        except BaseException as error:
            self.raised = error
            raise


def _mark_as_handled(error: BaseException | None) -> None:
    """Tell cysignals that the interrupt which the caller is handling has been caught.

    Until it knows that, it runs the garbage collector whenever one of Sage's integers is freed. A
    call from an ``except KeyboardInterrupt`` block would then take minutes. It learns it as at the
    prompt, from ``sys.last_value``.
    """
    integers = sys.modules.get("sage.rings.integer")
    if integers is None or not isinstance(error, KeyboardInterrupt):
        return
    before = {name: value for name, value in vars(sys).items() if name == "last_value"}
    sys.last_value = error
    try:
        integers.Integer(2**64)  # freeing it makes cysignals look
    finally:
        del sys.last_value
        vars(sys).update(before)


def _note(number: int, frame: FrameType | None) -> None:
    if Hold.current is not None:
        Hold.current.note(number)
    elif number == _ALARM:
        raise sys.modules["cysignals.signals"].AlarmInterrupt
    else:
        raise KeyboardInterrupt
