"""``sage-nearsep walk STEPS``"""

import math
from argparse import Namespace

from ..walks import WalkModel
from . import DONE, UNDECIDED


def run(options: Namespace) -> int:
    timeout = None if options.timeout == math.inf else options.timeout
    report = WalkModel(" ".join(options.steps)).report(options.start, timeout)
    print(
        report.to_json()
        if options.format == "json"
        else report._latex_()
        if options.format == "latex"
        else report
    )
    return UNDECIDED if report._is_undecided() else DONE
