"""Running a command, and turning failures and warnings into plain lines."""

import logging
import os
import re
import sys
import warnings
from collections.abc import Sequence
from typing import Any

from numba.core import event

from .._core.spelling import spelled_as_flags
from .._workers.runner import WorkerError
from . import analyze, check, measures, predict, report, reproduce, triads
from .arguments import READ_FLAGS, parser

_COMMANDS = {
    "analyze": analyze.analyze,
    "check": check.check,
    "compare": analyze.compare,
    "demo": analyze.demo,
    "measures": measures.measures,
    "predict": predict.predict,
    "report": report.report,
    "reproduce": reproduce.reproduce,
    "triads": triads.triads,
}
_FLAGS = {name: name.replace("_", "-") for name in (*READ_FLAGS, "conflicts", "checkpoint")}
_RENAMED = {"n_samples": "--samples", "n_jobs": "--jobs", "time_limit": "--time-limit", "n_iter": "--n-iter"}


class _CompileNotice(event.Listener):
    said = False

    def on_start(self, _event: Any) -> None:
        if not self.said:
            self.said = True
            print("gt-signed: compiling kernels, which takes about half a minute and is done once", file=sys.stderr)

    def on_end(self, _event: Any) -> None:
        pass


def _say(kind: str, message: object) -> None:
    """Print one line, naming flags where the library names arguments."""
    text = " ".join(str(message).split())
    text = re.sub(
        r"\b(header|two_mode|directed)=(True|False)\b(?!\))",
        lambda m: f"--{'no-' * (m[2] == 'False')}{_FLAGS[m[1]]}",
        text,
    )
    text = re.sub(rf"\b({'|'.join(_FLAGS)})=(?=(['\d-]?))", lambda m: f"--{_FLAGS[m[1]]}{' ' * bool(m[2])}", text)
    text = re.sub(rf"\b({'|'.join(_RENAMED)})\b", lambda m: _RENAMED[m[1]], text)
    print(f"gt-signed: {kind}: {text}", file=sys.stderr)


def main(argv: "Sequence[str] | None" = None) -> int:
    arguments = parser().parse_args(argv)
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="backslashreplace")  # Names must not crash a terminal that lacks their letters.
    log, silence = logging.getLogger("gt_signed"), logging.NullHandler()
    log.addHandler(silence)  # The commands print the cleaning report themselves.
    (pace := log.getChild("progress")).addHandler(aloud := logging.StreamHandler())
    try:
        flags = {name: f"--{flag}" for name, flag in _FLAGS.items()} | _RENAMED
        with (
            warnings.catch_warnings(),
            event.install_listener("numba:compile", _CompileNotice()),
            spelled_as_flags(flags),
        ):
            warnings.showwarning = lambda message, *_, **__: _say("warning", message)
            _COMMANDS[arguments.command](arguments)
            sys.stdout.flush()
    except KeyboardInterrupt:
        print("gt-signed: interrupted", file=sys.stderr)
        return 130
    except BrokenPipeError:  # The reader, such as `head`, has had enough.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except OSError as error:
        _say("error", f"{error.filename}: {error.strerror}. Check the path." if error.filename else error)
        return 1
    except (ValueError, OverflowError, ImportError, MemoryError, WorkerError) as error:
        _say("error", str(error) or "Out of memory. Use fewer --jobs, or a machine with more.")
        return 1
    finally:
        log.removeHandler(silence)
        pace.removeHandler(aloud)
    return 0
