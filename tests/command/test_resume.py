"""A run that is stopped and resumed has the bits of one that never was."""
import gzip
import json
import os
import random
import signal
import subprocess
import time

from harness import CABLE, COMMAND, HMT, TINY_HEART, TINY_SLAB, CommandTest, sets

SLAB = {**TINY_SLAB, "time.end": 60, "time.dt": 2, "time.ep_dt": 0.5, "mesh.refine": 0}
HEART = {**TINY_HEART, "time.end": 100, "time.ep_dt": 1, "cell.prepace_beats": 0}
COSTS = ["wall_s", "stage_s", "peak_memory_MB", "notices", "counted_operations",
         "rank_peak_memory_MB", "lent_cells"]


def contents(folder):
    files = {path.relative_to(folder).as_posix(): path.read_bytes()
             for pattern in ["traces.csv", "*.pvd", "fields/*", "bath/*"]
             for path in folder.glob(pattern)}
    summary = json.loads((folder / "summary.json").read_text())
    return {**files, **{key: value for key, value in summary.items() if key not in COSTS}}


def final_state(folder):
    """The checkpoint's blocks at full precision, without those that hold times or text."""
    blocks = []
    with gzip.open(folder / "checkpoint.gz") as file:
        file.readline()
        for line in iter(file.readline, b"0 end\n"):
            size, name = line.split(maxsplit=1)
            blocks.append((name, file.read(int(size))))
    return [block for block in blocks if block[0].startswith((b"cell", b"tension", b"mechanics",
                                                             b"conduction", b"loop", b"traces"))]


class Resume(CommandTest):
    def assert_same(self, first, second):
        one, other = contents(first), contents(second)
        self.assertEqual([key for key in {*one, *other} if one.get(key) != other.get(key)], [])
        self.assertTrue(final_state(first) == final_state(second))

    def assert_resumes(self, case, keys, middle):
        keys = {**keys, "checkpoint.interval": middle}
        whole = self.simulate(case, keys)
        part = self.simulate(case, {**keys, "time.end": middle})
        process = self.command("run", case, *sets(keys), "--out", part.folder, "--resume")
        self.assertIn(f"Resuming from t = {middle} ms", process.stderr)
        self.assert_same(whole.folder, part.folder)

    def test_every_model_and_scheme_in_mid_contraction(self):
        choices = [{"cell.model": model} for model in ["tentusscher2006", "grandi2010"]]
        choices += [{"cell.integrator": name} for name in ["arkode", "cvode"]]
        choices += [{"cell.integrator": name, "cell.model": "tentusscher2006", "cell.step": 0.02}
                    for name in ["rush-larsen", "grl2"]]
        choices += [{"tension.update": name} for name in ["xsl", "exp2"]]
        choices += [{"tension.update": "fixed", "tension.t_ref": 0.01},
                    {"tension.update": "fe", "time.dt": 0.0625}]
        choices += [{"mechanics.element": name} for name in ["stabilised", "taylor-hood"]]
        choices += [{**HMT, "cell.prepace_beats": 0}, {"mechanics.linearisation": "second"},
                    {"splitting.scheme": "strang", "mesh.refine": 1, "bath.thickness": 2},
                    {"material.density": 1000, "material.viscosity": 5,
                     "output.variables": "ina.m"},
                    {"time.tolerance": 1e-4, "tissue.model": "monodomain", "mesh.refine": 1,
                     "tissue.surface_to_volume": 0.01, "stimulus.pace.box": "0, 0, 0, 3, 2, 2"},
                    {"time.tolerance": 1e-4, "output.interval": 5, "tension.update": "exp2"},
                    {"region.a.where": "x - 2", "region.a.cell.parameter.ina.g": 5,
                     "output.interval": 0.7}]
        for keys in choices:
            with self.subTest(keys):
                self.assert_resumes("slab-free-contraction", {**SLAB, **keys}, 40)

    def test_cells_loops_and_cables(self):
        self.assert_resumes("cell-twitch",
                            {"protocol.type": "afterloaded", "protocol.afterload": 9}, 70)
        self.assert_resumes("regazzoni2022", {"circulation.closure": 0.01}, 1000)
        self.assert_resumes(self.write("cable.ini", CABLE), {"ecg.a.position": "50, 0, 0"}, 15)
        self.assert_resumes("heartbeat", {**HEART, "circulation.model": "closed-loop",
                                          "mesh.shape": "ellipsoid",
                                          "circulation.lv.imaged_pressure": 0.3}, 60)

    def test_the_fast_paths(self):
        self.assert_resumes("niederer2011", {"mesh.spacing": 3, "time.end": 4}, 2)
        self.assert_resumes("heartbeat", {
            **HEART, "time.end": 40, "cell.tables": "true", "cell.quiet_change": 0.5,
            "tissue.largest_direct": 30}, 20)
        self.assert_resumes("arostica2025-ventricle", {
            "mesh.spacing": 9, "time.end": 20, "mechanics.preconditioner": "multigrid"}, 10)

    def start(self, keys, *words):
        return subprocess.Popen([COMMAND, "run", "heartbeat", *sets(keys), "--out", "out", *words],
                                cwd=self.folder, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL,
                                text=True)

    def wait_for_rows(self, process, count):
        path = self.folder / "out/traces.csv"
        while process.poll() is None and (not path.exists()
                                          or path.read_text().count("\n") < count):
            time.sleep(0.01)

    def test_killed_at_any_moment(self):
        keys = {**HEART, "checkpoint.interval": 5, "output.field_interval": 15}
        whole = self.simulate("heartbeat", keys)
        chance = random.Random(1)
        for share in [0.003, 0.01, 0.03] + [chance.uniform(0.05, 0.3) for _ in range(8)]:
            with self.start(keys, "--resume") as process:
                time.sleep(share * whole.summary["wall_s"])
                process.kill()
        self.command("run", "heartbeat", *sets(keys), "--out", "out", "--resume")
        self.assert_same(whole.folder, self.folder / "out")

    def test_signals_leave_a_checkpoint(self):
        """The runs have no end in reach, so a signal finds them at work on any machine."""
        reached = 0
        for number in [signal.SIGINT, signal.SIGTERM]:
            with self.start({**HEART, "time.end": 1e6}, *["--resume"] * (reached > 0)) as process:
                self.wait_for_rows(process, reached / 5 + 5)
                process.send_signal(number)
                self.assertIn("--resume", process.communicate()[0])
            self.assertEqual(process.returncode, 1)
            self.assertEqual(contents(self.folder / "out")["status"], "interrupted")
            reached = contents(self.folder / "out")["end_ms"]
        end = {"time.end": reached + 20}
        whole = self.simulate("heartbeat", {**HEART, **end, "checkpoint.interval": 1e6})
        self.assertIn("Resuming", self.command("run", "out/case.ini", *sets(end), "--out", "out",
                                               "--resume", "--threads", 2).stderr)
        summary = self.folder / "out/summary.json"
        summary.write_text(json.dumps({**json.loads(summary.read_text()), **{
            key: whole.summary[key] for key in ["case", "threads"]}}))
        self.assert_same(whole.folder, self.folder / "out")

    def test_a_wrong_checkpoint_is_refused_and_nothing_is_lost(self):
        keys = {"time.end": 20, "checkpoint.interval": 10}
        self.command("run", "cell-pacing", *sets(keys))
        folder = self.folder / "results/cell-pacing"
        path, before = folder / "checkpoint.gz", contents(folder)
        good = path.read_bytes()
        later = gzip.compress(gzip.decompress(good).replace(b"checkpoint 2", b"checkpoint 3"))
        for data, change, words in [
                (good, {"time.dt": 0.2}, "it has 'time.dt = 0.1', and this has 'time.dt = 0.2'"),
                (good, {"cell.parameter.ina.g": 1}, "this has 'cell.parameter.ina.g = 1'"),
                (good, {"time.end": 5}, "already at 20 ms"), (good[:-3], {}, "damaged"),
                (good[:-6] + bytes([good[-6] ^ 1]) + good[-5:], {}, "damaged"),
                (good[:999] + bytes([good[999] ^ 1]) + good[1000:], {}, "damaged"),
                (b"", {}, "damaged"), (later, {}, "format 3")]:
            path.write_bytes(data)
            self.assertIn(words, self.command("run", "cell-pacing", *sets({**keys, **change}),
                                              "--resume", status=2).stderr)
            self.assertEqual(contents(folder), before)

    def test_a_case_too_large_for_memory_is_refused(self):
        if "sanitize=address" in os.getenv("TEST_CC", ""):
            self.skipTest("the sanitizer cannot start under a limit on addresses")
        for keys in [{"mesh.refine": 5}, {"mesh.spacing": 0.25, "mesh.refine": 0}]:
            process = subprocess.run(
                ["sh", "-c", 'ulimit -v 2000000; exec "$@"', "-", COMMAND, "run",
                 "slab-free-contraction",
                 *sets(keys), "--set", "mesh.size=100, 10, 5", "--out", "out"],
                cwd=self.folder, capture_output=True, text=True)
            self.assertEqual(process.returncode, 2, process.stderr)
            self.assertIn("GB", process.stderr)
            self.assertFalse((self.folder / "out").exists())
