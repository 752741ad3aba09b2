"""Runs the command: keyword arguments become flags, and exit codes exceptions."""

from __future__ import annotations

import functools
import os
import shutil
import subprocess
import sys
import warnings
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, Union

import numpy as np

if TYPE_CHECKING:
    from ._result import Result

FilePath = Union[str, "os.PathLike[str]"]
Scalar = Union[float, Fraction, FilePath]
Flag = Union[None, bool, Scalar, Iterable[Scalar]]

_FAILED, _USAGE, _INTERRUPTED = 1, 2, 130
_NOTE = "note: "


class Error(Exception):
    """The command failed. The message is its own."""

    #: After optimize_many, the result of each instance, or None where that was not finished.
    results: Sequence[Result | None] = ()


class InputError(Error, ValueError):
    """An instance, a file or a keyword argument was refused."""


class NoRoutesError(Error):
    """No routes within the limits were found in the time given. There may be none."""


class Note(UserWarning):
    """What the command had to assume or ignore."""


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped the work.

    `results` has the best result so far. After optimize_many it has one for each instance, or None where that was not finished.
    """

    def __init__(self, results: Sequence[Result | None] = ()) -> None:
        super().__init__()
        self.results = list(results)


class Outcome(NamedTuple):
    """What a run of the command left."""

    code: int
    stdout: bytes
    notes: list[str]
    message: str

    @property
    def interrupted(self) -> bool:
        return self.code == _INTERRUPTED

    def error(self) -> Error:
        kind = {_USAGE: InputError, _FAILED: NoRoutesError if b'"lower_bound"' in self.stdout else Error}.get(self.code, Error)
        return kind(self.message or f"deltatank ended with the code {self.code}")

    def require(self) -> bytes:
        """Returns the output, or raises what the exit code stands for."""
        if self.interrupted:
            raise Interrupted
        if self.code != 0:
            raise self.error()
        return self.stdout

    @property
    def found_faults(self) -> bool:
        """Whether the command did its job, which was to check something, and that failed the check."""
        return self.code == _FAILED and bool(self.stdout)


@functools.cache
def program() -> str:
    """Returns the command: the one that $DELTATANK_COMMAND names, or that in the wheel, or that on the PATH."""
    inside = Path(__file__).parent / "bin" / "deltatank"
    found = os.environ.get("DELTATANK_COMMAND") or (str(inside) if inside.exists() else shutil.which("deltatank"))
    if not found:
        raise Error("the command deltatank is missing: install the wheel, or set DELTATANK_COMMAND to its path")
    return found


def main() -> None:
    """The script `deltatank` that the wheel installs."""
    os.execv(program(), ["deltatank", *sys.argv[1:]])


def spell(flags: Mapping[str, Flag]) -> list[str]:
    """Turns time_limit=10 into --time-limit=10. None and False give no flag, and a list repeats it."""
    words = []
    for key, value in flags.items():
        name = "--" + key.replace("_", "-")
        if isinstance(value, (bool, np.bool_)):
            words += [name] * int(value)
        elif isinstance(value, Iterable) and not isinstance(value, str):
            words += [f"{name}={_spell_value(item)}" for item in value]
        elif value is not None:
            words.append(f"{name}={_spell_value(value)}")
    return words


def _spell_value(value: Scalar) -> str:
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, (float, np.floating)):
        return np.format_float_positional(value, trim="-")
    return str(value)


def start(command: str, files: Sequence[FilePath], flags: Mapping[str, Flag]) -> subprocess.Popen[bytes]:
    arguments = [program(), command, *spell(flags), "--", *(os.fspath(file) for file in files)]
    log = None if flags.get("verbose") else subprocess.PIPE
    return subprocess.Popen(arguments, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=log)


def finish(process: subprocess.Popen[bytes], stdin: bytes) -> Outcome:
    """Waits for the command. After Ctrl-C that writes its best result so far, unless a second one ends it at once."""
    interrupted = False
    try:
        try:
            stdout, stderr = process.communicate(stdin)
        except KeyboardInterrupt:
            interrupted = True
            process.terminate()  # in a notebook the signal reaches only Python
            if process.stdin is not None and not process.stdin.closed:
                process.kill()  # it has not got its input yet
            stdout, stderr = process.communicate()
    except BaseException:
        process.kill()
        process.wait()
        raise
    lines = (stderr or b"").decode(errors="replace").splitlines()
    notes = [line.removeprefix(_NOTE) for line in lines if line.startswith(_NOTE)]
    message = "\n".join(line.removeprefix("deltatank: ") for line in lines if not line.startswith(_NOTE))
    return Outcome(_INTERRUPTED if interrupted else process.returncode, stdout, notes, message)


def run(command: str, files: Sequence[FilePath], flags: Mapping[str, Flag], stdin: bytes = b"") -> Outcome:
    """Runs the command, and passes on its notes as warnings."""
    outcome = finish(start(command, files, flags), stdin)
    warn(outcome.notes)
    return outcome


def warn(notes: Iterable[str]) -> None:
    for note in notes:
        warnings.warn(note, Note, stacklevel=4)
