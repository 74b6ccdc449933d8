"""Runs the command in a scratch folder, as a user would."""
import csv
import gzip
import json
import os
import subprocess
import tempfile
import unittest
from pathlib import Path
from unittest import mock

import numpy as np

import forks

CACHE = tempfile.TemporaryDirectory()  # of compiled models; a user's own is left alone
os.environ["MYOSPLIT_CACHE"] = CACHE.name
COMMAND = os.environ["MYOSPLIT"]
SHARED = Path(os.environ["MYOSPLIT_SHARED"])
SOURCE = Path(__file__).resolve().parents[2]
INPUTS = SOURCE / "tests/inputs"
MMHG = 0.133322387415
PHASES = ["isovolumic contraction", "ejection", "isovolumic relaxation", "filling"]
SITES = ["septum", "left", "right"]

# A heartbeat of a few hundred elements, whose wave is made fast enough for them.
TINY_HEART = {"mesh.spacing": 14, "mesh.refine": 0, "tissue.surface_to_volume": 0.1,
              "time.dt": 5, "time.ep_dt": 0.5, "cell.prepace_beats": 3,
              **{f"stimulus.{site}.radius": 20 for site in SITES}}
TINY_SLAB = {"mesh.size": "4, 2, 2", "mesh.spacing": 2, "probe.corner.position": "4, 2, 2",
             "cell.prepace_beats": 0, "time.end": 10}
# Enough for a slab that deforms uniformly, on a fifth of the cells.
ONE_ELEMENT = {**TINY_SLAB, "mesh.size": "2, 2, 2", "mesh.refine": 0,
               "probe.corner.position": "2, 2, 2"}
# A cable of a cheap model, in which a wave takes about 30 ms.
CABLE = """[time]\nend = 40\ndt = 0.1\n[mesh]\nshape = cable\nsize = 20\nspacing = 0.1\nrefine = 0
[cell]\nmodel = bueno2008\n[tissue]\nmodel = monodomain\nintracellular = 0.3, 0.3, 0.3
extracellular = 0.3, 0.3, 0.3\nsurface_to_volume = 140
[stimulus.end]\nbox = 0, 0, 0, 1, 0, 0\namplitude = 50\n"""
HMT = {"tension.model": "hmt1998", "tension.slack_length": "", "cell.prepace_beats": 4,
       "cell.prepace_cycle": 5000}


def launcher(ranks):
    """More ranks than cores, on this machine alone, and as root in a container. Open MPI 5 refuses
    4's flag --quiet, but passes over a parameter that it does not know."""
    parameters = {"pml": "ob1", "btl": "self,vader", "mpi_yield_when_idle": "1",
                  "odls_base_sigkill_timeout": "0", "orte_execute_quiet": "1"}
    return ["mpirun", "--oversubscribe", "--allow-run-as-root", "--bind-to", "none",
            *(word for name, value in parameters.items() for word in ("--mca", name, value)),
            "--timeout", "900", "-n", str(ranks)] if ranks else []


def shell(script, folder, **variables):
    """Its output. A make in it is not part of the one that runs the tests."""
    kept = {name: value for name, value in os.environ.items()
            if not name.startswith(("MAKE", "MFLAGS", "WARNINGS"))}
    process = subprocess.run(["bash", "-ec", script], cwd=folder, capture_output=True, text=True,
                             env={**kept, **{key: str(value) for key, value in variables.items()}})
    assert process.returncode == 0, f"{script}\n{process.stdout[-3000:]}{process.stderr[-3000:]}"
    return process.stdout


def sets(keys):
    return [word for key, value in keys.items() for word in ("--set", f"{key}={value}")]


def read_table(path):
    opener = gzip.open if str(path).endswith(".gz") else open
    with opener(path, "rt", newline="", encoding="utf-8") as file:
        names, *rows = csv.reader(file)
    return dict(zip(names, np.array(rows, dtype=float).reshape(-1, len(names)).T))


class Run:
    def __init__(self, folder, process):
        self.folder, self.stderr = folder, process.stderr
        self.summary = json.loads((folder / "summary.json").read_text(encoding="utf-8"))
        self.traces = read_table(folder / "traces.csv")

    def error(self, reference, column):
        """The relative 2-norm over the ends of the steps."""
        exact = np.interp(self.traces["t_ms"], reference["t_ms"], reference[column])
        return np.linalg.norm(self.traces[column] - exact) / np.linalg.norm(exact)

    def at(self, time, column):
        return np.interp(time, self.traces["t_ms"], self.traces[column])

    def onsets(self, column="v_mV", level=-20):
        return self.traces["t_ms"][1:][np.diff(1 * (self.traces[column] > level)) > 0]

    def fields(self, pattern="fields/*.vtu"):
        import meshio
        return [meshio.read(path) for path in sorted(self.folder.glob(pattern))]


class Gmsh:
    """A file that myosplit wrote, to rewrite as other programs might."""

    def __init__(self, path):
        lines = path.read_text().splitlines()

        def section(name):
            return [line.split() for line in
                    lines[lines.index(f"${name}") + 2:lines.index(f"$End{name}")]]
        self.names = [" ".join(words) for words in section("PhysicalNames")]
        self.nodes = np.array(section("Nodes"), dtype=float)[:, 1:]
        self.labels = np.arange(1, len(self.nodes) + 1)
        self.cells = [[int(words[1]), int(words[3]), [int(n) - 1 for n in words[5:]]]
                      for words in section("Elements")]

    def text(self):
        nodes = [f"{self.labels[n]} {x!r} {y!r} {z!r}"
                 for n, (x, y, z) in enumerate(self.nodes.tolist())]
        cells = [f"{i + 1} {kind} 2 {tag} 9 " + " ".join(str(self.labels[n]) for n in corners)
                 for i, (kind, tag, corners) in enumerate(self.cells)]
        sections = {"PhysicalNames": self.names, "Nodes": nodes, "Elements": cells}
        return "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n" + "".join(
            "\n".join([f"${name}", str(len(lines)), *lines, f"$End{name}\n"])
            for name, lines in sections.items())

    def move(self, scale=1):
        turn, _ = np.linalg.qr(np.random.default_rng(1).normal(size=(3, 3)))
        self.nodes = (self.nodes @ (turn * np.linalg.det(turn)) + [310, -170, 55]) * scale


def two_sizes(test):
    """Marks a test that `make check-long` runs again, with the larger values of `self.size`."""
    test.suites = ["quick", "long"]
    return test


def long_only(test):
    """Marks a test that only `make check-long` runs."""
    test.suites = ["long"]
    return test


class CommandTest(unittest.TestCase):
    is_long = False

    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)
        self.runs, self.program, self.ranks = 0, COMMAND, 0

    def size(self, quick, long):
        self.assertTrue(hasattr(getattr(self, self._testMethodName), "suites"), "mark it two_sizes")
        return long if self.is_long else quick

    def use_portable_kernels(self):
        """A model file then compiles in a fifth of the time."""
        portable = mock.patch.dict(os.environ, MYOSPLIT_ISA="portable")
        portable.start()
        self.addCleanup(portable.stop)

    def shared(self, path):
        if not SHARED.is_dir():
            self.skipTest("the public meshes and models are absent")
        return SHARED / "data" / path

    def reference(self, name):
        return read_table(SOURCE / f"tests/traces/{name}.csv.gz")

    def write(self, name, text):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
        return path

    def command(self, *words, status=0):
        # A fork does not count all the libraries in its memory, which long tests measure.
        is_forked = self.program == COMMAND and not self.ranks and not self.is_long
        run = forks.run if is_forked else forks.start
        process = run([*launcher(self.ranks), self.program, *map(str, words)], self.folder)
        self.assertEqual(process.returncode, status, process.stderr)
        return process

    def simulate(self, case, keys=None, *words, status=0):
        self.runs += 1
        out = self.folder / f"run{self.runs}"
        return Run(out, self.command("run", case, *sets(keys or {}), *words, "--out", out,
                                     "--quiet", status=status))

    def refusal(self, case, keys, *words):
        process = self.command("run", case, *sets(keys), *words, "--out", "refused", status=2)
        self.assertFalse((self.folder / "refused").exists())
        return process.stderr

    def study(self, kind, case, keys, *words):
        self.runs += 1
        self.out = self.folder / f"study{self.runs}"
        self.process = self.command(kind, case, *sets(keys), *words, "--out", self.out, "--quiet")
        return self.rows(self.out)

    def rows(self, folder):
        def value(text):
            try:
                return float(text)
            except ValueError:
                return text or None
        with open(folder / "study.csv", newline="", encoding="utf-8") as file:
            return [{name: value(text) for name, text in row.items()}
                    for row in csv.DictReader(file)]

    def generate(self, shape, keys):
        path = self.folder / f"generated{len(list(self.folder.iterdir()))}.msh"
        self.command("mesh", "generate", shape, *sets(keys), "--out", path)
        return Gmsh(path)

    def assert_same_traces(self, first, second, tolerance=0.0):
        self.assertEqual(list(first.traces), list(second.traces))
        for name, values in first.traces.items():
            np.testing.assert_allclose(second.traces[name], values, rtol=0, err_msg=name,
                                       atol=tolerance * abs(values).max())

    def assert_four_phases(self, run, name, beats=1):
        """The valves' order; that volume holds while both are shut; that blood flows one way."""
        changes = run.summary["cavities"][name]["phases"]
        order = [change["phase"] for change in changes]
        while order[:2] == [PHASES[0], PHASES[3]]:  # filling a little more before the beat starts
            order, changes = order[2:], changes[2:]
        self.assertEqual(order[:4 * beats], PHASES * beats)
        time, volume = run.traces["t_ms"], run.traces[f"{name}_volume_mL"]
        for change, end in zip(changes, [c["start_ms"] for c in changes[1:]] + [time[-1]]):
            part = volume[(time >= change["start_ms"]) & (time <= end)]
            if change["phase"].startswith("isovolumic"):
                self.assertLess(np.ptp(part) / part[0], 1e-3)
            else:
                flow = np.diff(part) * (1 if change["phase"] == "filling" else -1)
                self.assertGreater(flow.min(initial=0), -1e-3 * part[0])

    def assert_human(self, run):
        left = run.summary["cavities"]["lv"]
        self.assertTrue(0.45 <= left["ejection_fraction"] <= 0.65, left)
        self.assertTrue(100 <= left["peak_pressure_kPa"] / MMHG <= 140, left)
        self.assertEqual(run.summary["activated_fraction"], 1)
