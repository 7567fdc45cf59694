"""``sage-nearsep count STEPS --length N``"""

from argparse import Namespace

from .._input.walks.points import end_of, natural_number
from ..walks import WalkModel
from ..walks._sequence import IntegerSequence
from . import DONE


def run(options: Namespace) -> int:
    model = WalkModel(" ".join(options.steps))
    words = [word.strip() for word in options.end]
    is_pair = len(words) == 2 and all(word.lstrip("-").isdigit() for word in words)
    end = end_of([*map(int, words)] if is_pair else " ".join(words))
    sequence = IntegerSequence(model, model._stated(options.start), end)
    length = natural_number(options.length, "the length")
    for line in sequence.b_file(length, options.timeout, is_reindexed=options.reindex):
        print(line)
    return DONE
