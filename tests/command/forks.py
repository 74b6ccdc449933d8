"""Runs a program as a fork of a copy that is already loaded.

Loading PETSc and its hundred libraries takes longer than most of the tests' commands do, and they
give thousands. So forks.c holds the real program before its first instruction, and forks it for
each. Where that cannot be done, as under a sanitizer, each command is started in the usual way."""
import atexit
import functools
import os
import shlex
import subprocess
import tempfile
from pathlib import Path

SCRATCH = tempfile.TemporaryDirectory()
cpu_seconds = 0  # of the forks, which the system adds to ours only when their server ends


@functools.cache
def library():
    compiler, path = os.getenv("TEST_CC", "cc"), Path(SCRATCH.name) / "forks.so"
    if "-fsanitize" in compiler:
        return None
    process = subprocess.run([*shlex.split(compiler), "-O0", "-D_GNU_SOURCE", "-shared", "-fPIC",
                              Path(__file__).with_suffix(".c"), "-o", path, "-ldl"])
    return None if process.returncode else path


@functools.cache
def server(program, variables):
    if not library():
        return None
    process = subprocess.Popen([program, "--version"], stdin=subprocess.PIPE,
                               stdout=subprocess.PIPE,
                               env={**dict(variables), "LD_PRELOAD": library()})
    atexit.register(process.communicate)
    return process if process.stdout.readline() == b"ready\n" else None


def start(words, folder, variables=None):
    """As a new process. Both outputs come back as text."""
    return subprocess.run(words, cwd=folder, env=variables, capture_output=True, encoding="utf-8",
                          errors="replace")


def run(words, folder, variables=None):
    """The same, as a fork."""
    global cpu_seconds
    variables = variables or os.environ
    # Libraries read their variables as they load, so other values need another server.
    process = server(words[0], frozenset(item for item in variables.items()
                                         if not item[0].startswith("MYOSPLIT_")))
    if not process:
        return start(words, folder, variables)
    outputs = [Path(SCRATCH.name) / name for name in ("stdout", "stderr")]
    for path in outputs:
        path.write_bytes(b"")
    parts = [folder, *outputs, *words, *(f"{name}={value}" for name, value in variables.items())]
    process.stdin.write(b"%d %d\n" % (len(words), len(variables))
                        + b"".join(os.fsencode(part) + b"\0" for part in parts))
    process.stdin.flush()
    status, seconds = process.stdout.readline().split()
    cpu_seconds += float(seconds)
    return subprocess.CompletedProcess(words, os.waitstatus_to_exitcode(int(status)), *(
        path.read_text(encoding="utf-8", errors="replace") for path in outputs))
