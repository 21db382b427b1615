# SPDX-License-Identifier: GPL-2.0-or-later
"""Waiting for a condition."""

import time
from pprint import pformat
from textwrap import shorten

TIMEOUT = 60

_FIRST_PAUSE = 0.02
_LONGEST_PAUSE = 0.5
_UNSET = object()


def _show(value):
    text = pformat(value)
    return text if len(text) <= 4000 else shorten(text, 4000)


def eventually(probe, equals=_UNSET, *, what=None, timeout=TIMEOUT):
    """Call `probe` until its result is true, or is `equals`; return that result.

    A probe that fails an assertion, or looks up a key or an index that is not there
    yet, is tried again too. The failure shows `what` and the last outcome.

        eventually(lambda: r1.out_interfaces("fc00:0:2::/48"), ["r1-r2"])
    """
    __tracebackhide__ = True
    deadline = time.monotonic() + timeout
    pause = _FIRST_PAUSE
    while True:
        result = error = None
        try:
            result = probe()
            if bool(result) if equals is _UNSET else result == equals:
                return result
        except (AssertionError, LookupError) as failure:
            error = failure
        if time.monotonic() >= deadline:
            break
        time.sleep(pause)
        pause = min(1.5 * pause, _LONGEST_PAUSE)

    wanted = "a true value" if equals is _UNSET else _show(equals)
    raise AssertionError(
        f"gave up on {what or 'the condition'} after {timeout} s\n"
        f"wanted: {wanted}\n"
        f"got:    {_show(result) if error is None else repr(error)}"
    ) from error
