"""The command line. Sage starts only once the arguments have been read."""

import codecs
import importlib
import logging
import os
import re
import sys
import warnings
from argparse import ArgumentParser, ArgumentTypeError, RawDescriptionHelpFormatter
from collections.abc import Sequence

from .. import __version__
from .._runtime.lazy import import_with_sage
from . import outcome_of

_EPILOG = """\
other commands (each has its own --help):
  sage-nearsep decouple R P     write R as f(x) - g(y) on the curve P = 0
  sage-nearsep verify FILE...   check certificates, JSON answers, reports or a census
  sage-nearsep walk STEPS       report all that is known of a model of lattice walks
  sage-nearsep count STEPS ...  write the numbers of walks as a b-file for the OEIS
  sage-nearsep census ...       classify models of lattice walks

exit code: 0 all decided or valid, 1 an invalid certificate, 2 bad input, 3 undecided,
  4 an internal error
"""


def _seconds(text: str) -> float:
    try:
        seconds = float("inf" if text.lower() == "none" else text)
    except ValueError:
        seconds = -1
    if not seconds >= 0:
        raise ArgumentTypeError("expected a number of seconds, or none")
    return seconds


def _encoding(name: str) -> str:
    try:
        "".encode(name)
        return codecs.lookup(name).name
    except LookupError:
        raise ArgumentTypeError(f"unknown encoding {name!r}") from None


def _parser(command: str) -> ArgumentParser:
    descriptions = {
        "separate": "Find f(x), g(y) with f = g on the curve p = 0, or prove that none exist.",
        "decouple": "Find f(x), g(y) with r = f - g on the curve p = 0, or prove that none exist.",
        "verify": "Check stored certificates: alone, in JSON answers or in a census.",
        "walk": "Report all that is known of the walks in the quadrant with the given steps.",
        "count": "Count the walks in the quadrant, and write a b-file for the OEIS.",
        "census": "Classify models of lattice walks. A killed run resumes from its output file.",
    }
    parser = ArgumentParser(
        prog="sage-nearsep" + ("" if command == "separate" else f" {command}"),
        description=descriptions[command],
        epilog=_EPILOG if command == "separate" else None,
        formatter_class=RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    add = parser.add_argument
    if command == "decouple":
        add("r", help="a rational function of the two variables")
        add("--max-degree", type=int, metavar="N", help="of f and g, where no bound is known")
    elif command == "separate":
        parser.set_defaults(r=None)
        add("--algorithm", choices=("fibres", "poles"))
    if command in ("separate", "decouple"):
        add("input", nargs="*", help="a polynomial; a file with one on each line; - for stdin")
        add("--file", action="append", default=[], help="a file, whatever its name looks like")
        add("--format", choices=("text", "latex", "json"), default="text")
        add("--field", metavar="POLYNOMIAL", help="the minimal polynomial of a constant: a^2+1")
        add("--certificates", metavar="FILE", help="write the certificates there, one on each line")
        add("--force", action="store_true", help="replace an existing file of certificates")
        add("--version", action="version", version=f"sage-nearsep {__version__}")
    elif command in ("walk", "count"):
        add("steps", nargs="+", help='such as "W S NE", "(2,1) (-1,0) (0,-1)" or gessel')
        add("--start", nargs=2, type=int, default=(0, 0), metavar=("I", "J"), help="of the walks")
    elif command == "verify":
        add("files", nargs="+", metavar="FILE")
        add("--polynomial", help="require the certificates to be about this polynomial")
        add("--function", metavar="R", help="and about the decoupling of this function")
        add("--field", metavar="POLYNOMIAL", help="the minimal polynomial of a constant in them")
    else:
        source = parser.add_mutually_exclusive_group(required=True).add_argument
        source(
            "--coordinates", nargs=2, type=int, metavar=("LOW", "HIGH"), help="all quadrant models"
        )
        source("--file", help="a file with one model on each line")
        add("--output", metavar="FILE", help="a JSON line for each model; compressed for .gz")
        add("--decouple", action="store_true", help="also decide whether x*y decouples")
        add("--nature", action="store_true", help="also say whether each series is D-finite")
        add("--retry", action="store_true", help="try the output's undecided and failed rows again")
    if command == "walk":
        add("--t", metavar="VALUE", help="a value of t, such as 1 for a random walk")
        add("--parts", metavar="NAMES", help="only these parts, such as nature,counts")
        add("--format", choices=("text", "latex", "json"), default="text")
    if command == "count":
        add("--length", type=int, required=True, metavar="N", help="the greatest number of steps")
        add("--end", nargs="+", default=["anywhere"], help="I J, x-axis, y-axis or anywhere")
        add("--reindex", action="store_true", help="leave out the periodic counts 0")
    if command in ("verify", "census"):
        add("--workers", type=int, help="the number of processes (default: one for each core)")
        add("--quiet", action="store_true", help="show no progress bar")
    if command not in ("census", "walk", "count"):
        add("--variables", metavar="X,Y", help='the variables, or two sides as in "a b | c d"')
        add("--proof", action="store_true", help="print each proof in sentences")
    add(
        "--timeout",
        type=_seconds,
        default=10 if command == "walk" else 60,
        metavar="SECONDS",
        help=f"for {'a recurrence' if command == 'count' else 'each item'} (default: %(default)s)",
    )
    if command not in ("walk", "count"):
        add(
            "--encoding",
            type=_encoding,
            help="of input files (default: UTF-8, -16 or -32, detected)",
        )
    add("-v", "--verbose", action="store_true", help="report progress on standard error")
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if arguments is None else arguments)
    command = (
        words.pop(0)
        if words and words[0] in ("decouple", "verify", "walk", "count", "census")
        else "separate"
    )
    # A leading space keeps a polynomial such as -x+y from being read as an option.
    is_option = re.compile(r"-[hv]?|-\d+|--([a-z][a-z-]*(=.*)?)?", re.DOTALL).fullmatch
    words = [f" {word}" if word.startswith("-") and not is_option(word) else word for word in words]
    options = _parser(command).parse_intermixed_args(words)
    if options.verbose:
        logging.basicConfig(format="sage-nearsep: %(message)s")
        logging.getLogger("sage_nearsep").setLevel(logging.INFO)
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: print(
                f"sage-nearsep: warning: {message}", file=sys.stderr
            )
            module = "separate" if command == "decouple" else command
            load = importlib.import_module if command == "verify" else import_with_sage
            code: int = load(f"{__package__}.{module}").run(options)
        sys.stdout.flush()
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # for the flush at exit
        return 141
    except Exception as error:
        code, message = outcome_of(error)
        print(f"sage-nearsep: {message}", file=sys.stderr)
    except KeyboardInterrupt:
        print("sage-nearsep: interrupted", file=sys.stderr)
        return 130
    return code
