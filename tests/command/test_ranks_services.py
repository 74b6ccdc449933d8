"""On many ranks: PETSc's preconditioners, the files, and failing as one program."""
import base64
import gzip
import json
import os
import signal
import struct
import subprocess
import time
from pathlib import Path

import numpy as np

from harness import COMMAND, Run, launcher, sets, two_sizes
from test_ranks import CONVERGED, HEART, SLAB, WAVE, RanksTest, read_series


class Preconditioners(RanksTest):
    def test_conduction(self):
        self.ranks = 3
        names = ["geometric", "gamg", "boomeramg", "fieldsplit", "schwarz", "direct"]
        rows = self.study("compare", "niederer2011-grid", WAVE, "--of", "P1.ue_mV",
                          "--vary", "tissue.preconditioner=" + ",".join(names))
        for row in rows:
            self.assertLess(row["error"], 1e-6, row)
            self.assertTrue(0.999 < row["cg_condition"] < 30 and row["wall_s"] > 0, row)
        self.assertAlmostEqual(rows[-1]["cg_condition"], 1, delta=1e-3)
        self.assertEqual(len({row["cg_iterations"] for row in rows}), len(names))

    @two_sizes
    def test_mechanics(self):
        keys = {"mesh.element": "tetrahedron", "mechanics.element": "stabilised", "time.dt": 0.5,
                "material.incompressible": "false", "circulation.lv.filling_pressure": 1,
                "time.end": 1, "time.tolerance": "", "mesh.spacing": self.size(5, 3)}
        for self.ranks, base in [(0, "fixed"), *self.size([], [(4, "fixed")]), (3, "sliding")]:
            rows = self.study("compare", "land2015-inflation", {**keys, "boundary.base.type": base},
                              "--vary", "mechanics.preconditioner=direct,gamg,boomeramg,bddc")
            for row in rows:
                self.assertLess(row["error"], 1e-6, row)
                self.assertTrue(row["gmres_condition"] > 1 and row["cut_steps"] == 0, row)

    def test_options_reach_petsc(self):
        keys = {**WAVE, "time.end": 0.1, "tissue.preconditioner": "gamg"}
        usual = self.on(2, "niederer2011-grid", keys)
        weak = self.on(2, "niederer2011-grid", {
            **keys, "tissue.petsc_options": "-pc_type jacobi  -pc_nonsense -1"})
        self.assertGreater(weak.summary["cg_iterations"], 2 * usual.summary["cg_iterations"])
        self.assertEqual(weak.stderr.count("no use for"), 1)
        self.assertIn("no use for -pc_nonsense", weak.stderr)

    def test_what_cannot_be_is_refused(self):
        for keys, words in [({"solver.backend": "native", "tissue.preconditioner": "gamg"},
                             "solver.backend is native"),
                            ({"tissue.preconditioner": "fieldsplit"}, "one field")]:
            self.assertIn(words, self.refusal("niederer2011-grid", keys))


class Files(RanksTest):
    def test_fields_open_and_the_report_shows_them(self):
        native, shared = self.assert_agrees("slab-free-contraction", {
            **SLAB, "bath.thickness": 1, "output.field_interval": 10}, 3)
        for name in ["fields", "bath"]:
            one, other = (read_series(run.folder, name) for run in (native, shared))
            self.assertEqual(len(other), 3)
            np.testing.assert_allclose(other, one, rtol=1e-5, atol=1e-5)
        pictures = []
        for run in (native, shared):
            text = (run.folder / "report.html").read_text()
            picture = json.JSONDecoder().raw_decode(text[text.index('"picture":') + 10:])[0]
            tracks = np.frombuffer(base64.b64decode(picture["stills"]), "<u2")
            pictures.append((picture["triangles"], len(picture["frames"]),
                             tracks.reshape(5, -1)[:4, 4:].astype(int)))
        self.assertEqual(pictures[0][:2], pictures[1][:2])
        np.testing.assert_allclose(pictures[0][2], pictures[1][2], atol=1)

    @two_sizes
    def test_a_checkpoint_resumes_on_other_ranks(self):
        smaller = self.size({"mesh.shape": "ellipsoid", "mesh.spacing": 20,
                             "cell.prepace_beats": 0}, {})
        for case, keys in [("heartbeat", {**HEART, "mesh.refine": 1, "time.ep_dt": 1, **smaller}),
                           ("slab-free-contraction", {
                               **SLAB, "bath.thickness": 1, "material.density": 1000,
                               "material.viscosity": 5, "region.a.box": "4.5, 0, 0, 6, 2, 2",
                               "region.a.cell.model": "tentusscher2006"})]:
            keys = {**keys, "checkpoint.interval": 10, "output.field_interval": 10}
            whole = self.simulate(case, {**keys, "time.end": 40})
            for self.ranks, end in [(0, 10), (3, 20), (2, 30), (0, 40)]:
                process = self.command("run", case, *sets({**keys, "time.end": end}), "--resume",
                                       "--out", case)
                self.assertEqual("Resuming" in process.stderr, end > 10)
                self.assertEqual(len(list(self.folder.glob(f"{case}/checkpoint/*/*"))), self.ranks)
            self.assert_same(whole, Run(self.folder / case, process))
            np.testing.assert_allclose(read_series(self.folder / case), read_series(whole.folder),
                                       rtol=1e-4, atol=1e-4)

    def test_other_commands_speak_once(self):
        alone = self.command("check", "heartbeat", *sets(HEART)).stdout.splitlines()
        self.ranks = 3
        shared = self.command("check", "heartbeat", *sets(HEART)).stdout.splitlines()
        self.assertEqual(shared[:-2], alone[:-1])
        self.assertIn("on 3 ranks", shared[-2])
        self.assertEqual(self.command("list").stdout.count("Shipped cases"), 1)
        self.assertIn("one of the 3 ranks", self.simulate("cell-pacing", {"time.end": 5}).stderr)
        rows = self.study("converge", "pathmanathan2014-bidomain", {}, "--levels", "0,1")
        self.assertAlmostEqual(rows[-1]["order"], 2, delta=0.2)


class Failures(RanksTest):
    def assert_one_message(self, stderr, words):
        self.assertEqual(stderr.count("myosplit: error"), 1, stderr)
        self.assertIn(words, stderr)

    @two_sizes
    def test_bad_input_on_one_rank(self):
        self.ranks = 3
        more = self.size([], [({"ecg.a.position": "5.5, 1, 1"}, "in the tissue"),
                              ({"ecg.a.position": "0.5, 1, 1"}, "in the tissue")])
        for keys, words in [({"initial.v": "sqrt(5.9 - x)"}, "not finite at (6,"),
                            ({"initial.v": "sqrt(x - 0.1)"}, "not finite at (0,"),
                            ({"stimulus.pace.box": "9, 9, 9, 10, 10, 10"}, "x from 0 to 6"),
                            ({"time.ned": 1}, "time.end"), *more]:
            self.assert_one_message(self.refusal("slab-free-contraction", {**SLAB, **keys}), words)
        run = self.on(3, "slab-free-contraction", {**SLAB, "tissue.petsc_options": "-pc_type odd"},
                      status=2)
        self.assert_one_message(run.stderr, "tissue.petsc_options")

    def test_ranks_with_different_commands(self):
        """A shell tells them apart, since the mpirun of Debian 13 crashes on "A : B"."""
        self.ranks, self.program = 2, "sh"
        script = ('[ $OMPI_COMM_WORLD_RANK = 0 ] && exec "$0" run land2015-beam; '
                  'exec "$0" run heartbeat')
        self.assert_one_message(self.command("-c", script, COMMAND, status=2).stderr,
                                "different commands")

    def test_a_cell_that_fails_on_one_rank(self):
        for x in (0, 6):
            run = self.on(3, "slab-free-contraction", {
                **SLAB, "stimulus.wild.centre": f"{x}, 0, 0", "stimulus.wild.radius": 0.1,
                "stimulus.wild.start": 5, "stimulus.wild.amplitude": 1e200}, status=3)
            self.assert_one_message(run.stderr, f"in the cell at ({x}, 0, 0) mm")
            self.assertEqual((run.summary["status"], run.summary["end_ms"]), ("failed", 4))
            self.assertEqual(len(read_series(run.folder)), 2)

    @two_sizes
    def test_steps_are_halved_together(self):
        keys = {"mesh.spacing": self.size(1, 0.5), "boundary.zmin.pressure": 0.02, "time.dt": 4,
                **CONVERGED,
                "mechanics.max_iterations": 7, "mechanics.linear_solves": "exact"}
        native, shared = self.assert_agrees("land2015-beam", keys, self.size(2, 3))
        self.assertGreater(shared.summary["cut_steps"], 0)
        failed = self.on(3, "land2015-beam", {**keys, "time.max_cuts": 0}, status=3)
        self.assert_one_message(failed.stderr, "Newton's method")

    def resume(self, end, status=0):
        self.ranks = 3
        return self.command("run", "slab-free-contraction", *self.words(end), status=status)

    def words(self, end):
        return [*sets({**SLAB, "checkpoint.interval": 4, "time.end": end}), "--out", "out",
                "--resume"]

    def assert_carries_on(self, end):
        whole = self.simulate("slab-free-contraction", {**SLAB, "time.end": end})
        process = self.resume(end)
        self.assertIn("Resuming", process.stderr)
        self.assert_same(whole, Run(self.folder / "out", process))

    def test_a_rank_that_cannot_write_leaves_the_last_checkpoint(self):
        self.resume(4)
        last, = self.folder.glob("out/checkpoint/*")
        obstacle = last.with_name(str(int(last.name) + 1)) / "1.gz.part"
        obstacle.mkdir(parents=True)
        self.assert_one_message(self.resume(12, status=1).stderr, "checkpoint/3/1.gz")
        obstacle.rmdir()
        part = last / "2.gz"
        good = part.read_bytes()
        part.write_bytes(good[:-20])
        self.assert_one_message(self.resume(12, status=2).stderr, "2.gz' is damaged")
        part.write_bytes(good)
        self.assert_carries_on(12)

    def test_a_signal_to_one_rank(self):
        for number in (signal.SIGTERM, signal.SIGKILL):
            with subprocess.Popen([*launcher(3), COMMAND, "run", "slab-free-contraction",
                                   *self.words(1e6)], cwd=self.folder, text=True,
                                  stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as process:
                before = set(self.folder.glob("out/checkpoint/*"))
                while process.poll() is None and not (
                        (self.folder / "out/checkpoint.gz").exists()
                        and set(self.folder.glob("out/checkpoint/*")) - before):
                    time.sleep(0.005)
                ranks = Path(f"/proc/{process.pid}/task/{process.pid}/children").read_text().split()
                os.kill(int(ranks[-1]), number)
                stderr = process.communicate()[1]
            self.assertNotEqual(process.returncode, 0)
            if number == signal.SIGTERM:
                self.assert_one_message(stderr, "interrupted at")
        stored = gzip.decompress((self.folder / "out/checkpoint.gz").read_bytes())
        reached, = struct.unpack_from("d", stored.partition(b"8 time\n")[2])
        self.assert_carries_on(reached + 6)
