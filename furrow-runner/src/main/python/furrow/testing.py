"""Runs functions under the real engine, for their authors' tests."""

from __future__ import annotations

import json
import os
import subprocess
import sys
from decimal import Decimal
from typing import Any

from furrow._types import FunctionError

__all__ = ["query"]


def query(sql: str, *files: str | os.PathLike[str], furrow: str = "furrow") -> list[dict[str, Any]]:
    """Installs the files in a new database, and gives the rows of the statements.

    They run on one thread and on several, with all promises checked, in this interpreter.
    `furrow` is the command. A failed statement is a FunctionError, and rows that differ between
    the two runs are an AssertionError.
    """
    quoted = [os.fspath(file).replace("'", "''") for file in files]
    script = "".join(f"INSTALL FILE '{path}';" for path in quoted) + "SET furrow_verify = true"
    answers = []
    for threads in ("1", "3"):
        done = subprocess.run(
            [furrow, "--format", "jsonl", "--threads", threads, "-c", script, "-c", sql],
            env={**os.environ, "FURROW_PYTHON": sys.executable},
            capture_output=True,
            encoding="utf-8",
            check=False,
        )
        if done.returncode:
            raise FunctionError(done.stderr.strip())
        answers.append(done.stdout.split("\n")[:-1])
    if sorted(answers[0]) != sorted(answers[1]):
        raise AssertionError(f"the rows depend on the threads: {answers[0]} and {answers[1]}")
    return [json.loads(line, parse_float=Decimal) for line in answers[0]]
