"""``sage-nearsep walk STEPS``"""

import math
from argparse import Namespace

from ..walks import WalkModel
from . import DONE, UNDECIDED


def run(options: Namespace) -> int:
    timeout = None if options.timeout == math.inf else options.timeout
    model = WalkModel(" ".join(options.steps), options.t)
    report = model.report(options.start, timeout, options.parts)
    writers = {"json": report.to_json, "latex": report._latex_, "text": report._repr_}
    print(writers[options.format]())
    return UNDECIDED if report._is_undecided() else DONE
