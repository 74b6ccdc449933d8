"""converge, compare and stability, and the schemes that they are there to compare."""
import json
import signal
import subprocess
import time

import numpy as np

from harness import COMMAND, HMT, ONE_ELEMENT, TINY_HEART, TINY_SLAB, CommandTest, sets, two_sizes

UPDATES = ["fixed", "fe", "xsl", "grl", "exp2"]
STEPS = [5, 1, 0.5, 0.25, 0.125, 0.0625]
# From a separate implementation of the same schemes, against an unsplit stiff solve.
TABLE = {"fe": [None] * 5 + [3.5e-4], "xsl": [0.50, 0.12, 0.049, 0.020, 0.0090, 0.0043],
         "grl": [0.022, 0.0036, 0.0017, 7.4e-4, 3.5e-4, 1.7e-4],
         "exp2": [6.4e-3, 1.2e-4, 2.1e-5, 4.2e-6, 1.1e-6, 1.1e-6]}
TWITCHING_SLAB = {**ONE_ELEMENT, "cell.prepace_beats": 1, "time.end": 500, "time.ep_dt": 5}
WHOLE_TWITCH = {"cell.prepace_beats": 10, "time.end": 500}


class Convergence(CommandTest):
    def test_the_cell_gives_the_published_table(self):
        rows = self.study("converge", "cell-free-contraction", {}, "--steps", str(STEPS)[1:-1],
                          "--vary", "tension.update=fe,xsl,grl,exp2")
        self.assertEqual(list(rows[0])[:7], ["tension.update", "dt", "status", "error", "order",
                                             "newton_iterations", "wall_s"])
        self.assertEqual(len(rows), 24)
        for row in rows:
            expected = TABLE[row["tension.update"]][STEPS.index(row["dt"])]
            self.assertEqual(row["status"], "ok" if expected else "failed", row)
            if not expected:
                self.assertIn("from t = ", row["message"])
                continue
            self.assertLess(row["error"], 1.2 * expected, row)
            if row["tension.update"] != "exp2":
                self.assertGreater(row["error"], 0.8 * expected, row)
            elif row["dt"] < 5 and not row["limited_by"]:
                self.assertGreater(row["order"], 1.9, row)
        self.assertGreater(rows[13]["error"] / rows[19]["error"], 20)

    @two_sizes
    def test_exp2_is_of_second_order_in_the_slab(self):
        rows = self.study("converge", "slab-free-contraction",
                          {**TWITCHING_SLAB, "cell.tolerance": 1e-8,
                           **self.size({"time.end": 150}, {**TINY_SLAB, **WHOLE_TWITCH})},
                          "--steps", "1,0.5", "--vary", "tension.update=grl,exp2")
        self.assertGreater(rows[0]["error"] / rows[2]["error"], 20)
        self.assertGreater(rows[3]["order"], 1.9)

    def test_the_hmt_slab_converges_to_its_reference(self):
        reference = self.reference("coupled_winslow_hmt_slab")
        keys = {**TWITCHING_SLAB, **HMT, "output.interval": 0.25}
        coarse, fine = (self.simulate("slab-free-contraction", keys, "--dt", dt)
                        .error(reference, "tension_kPa") for dt in (0.25, 0.0625))
        self.assertLess(fine, 5e-3)
        self.assertAlmostEqual(coarse / fine, 4, delta=0.5)

    def test_refinement_in_space_gives_errors_and_orders(self):
        rows = self.study("converge", "slab-free-contraction", {
            "mesh.size": "2, 1, 1", "mesh.spacing": 1, "mesh.refine": 0, "mechanics.law": "none",
            "tension.model": "none", "probe.corner.position": "2, 1, 1", "time.end": 1,
            "cell.prepace_beats": 0, "stimulus.pace.amplitude": 10, "stimulus.pace.box":
            "0, 0, 0, 1, 1, 1", "tissue.surface_to_volume": 20}, "--levels", "0,1,2",
            "--of", "corner.v_mV")
        self.assertEqual([row["level"] for row in rows], [0, 1, 2])
        self.assertTrue(rows[0]["error"] > rows[1]["error"] > rows[2]["error"] > 0)
        self.assertAlmostEqual(rows[2]["order"], np.log2(rows[1]["error"] / rows[2]["error"]))
        self.assertEqual(rows[2]["limited_by"], "reference")

    def test_levels_refine_a_second_mesh_too(self):
        fine = self.generate("slab", {"mesh.size": "4, 2, 2", "mesh.spacing": 1})
        self.study("converge", "slab-free-contraction", {
            **TINY_SLAB, "time.end": 0.25, "cell.model": "tentusscher2006",
            "cell.integrator": "rush-larsen", "mesh.ep_file": self.write("fine.msh", fine.text())},
            "--levels", "0,1")
        sizes = {json.loads(path.read_text())["mesh"]["fine_nodes"]
                 for path in self.out.glob("runs/*/summary.json")}
        self.assertLessEqual({5 * 3 * 3, 9 * 5 * 5}, sizes)

    def test_a_loose_tolerance_is_named_and_each_physics_has_its_reference(self):
        rows = self.study("converge", "cell-free-contraction", {
            "tension.update": "exp2", "time.end": 100, "cell.prepace_beats": 1,
            "cell.tolerance": 1e-3}, "--steps", "0.25", "--vary", "tension.t_ref=50,125")
        self.assertEqual([row["limited_by"] for row in rows], ["tolerance"] * 2)
        self.assertLess(max(row["error"] for row in rows), 5e-3)
        self.assertIn("Tighten cell.tolerance", self.process.stderr)


class Stability(CommandTest):
    @two_sizes
    def test_it_predicts_which_runs_fail(self):
        brief = {"cell.prepace_beats": 0, "time.end": 120}
        for case, keys in [
                ("cell-free-contraction", self.size(brief, {})),
                ("slab-free-contraction", {
                    **TWITCHING_SLAB, **HMT, "time.end": 120,
                    **self.size(brief, {"mesh.size": "4, 2, 2", "mesh.refine": 1})})]:
            rows = self.study("stability", case, keys, "--steps", "1,0.125,0.0625",
                              "--vary", "tension.update=fixed,fe,grl")
            for row in rows:
                self.assertEqual(row["status"] == "unstable", row["amplification"] > 1.01, row)
                self.simulate(case, {**keys, "tension.update": row["tension.update"],
                                     "time.dt": row["dt"], "time.max_cuts": 0, "time.end": 120},
                              status=0 if row["status"] == "stable" else 3)

    def test_forward_euler_on_hmt_has_its_factor_worked_out_on_paper(self):
        """With no tension the loop is open, and the fastest state is multiplied by 1 - 2.85 dt."""
        rows = self.study("stability", "cell-free-contraction", {
            **HMT, "tension.t_ref": 0, "tension.update": "fe", "time.end": 40,
            "cell.prepace_beats": 0}, "--steps", "2,1")
        np.testing.assert_allclose([row["amplification"] for row in rows], [4.7, 1.85], rtol=1e-6)

    def test_it_unloads_the_heart_first_as_a_run_does(self):
        [row] = self.study("stability", "heartbeat", {
            **TINY_HEART, "mesh.spacing": 20, "circulation.lv.imaged_pressure": 1e9,
            "circulation.rv.imaged_pressure": 1e9}, "--steps", "1")
        self.assertIn("no unloaded shape", row["message"])


class Comparison(CommandTest):
    def linearisations(self, case, keys):
        rows = self.study("compare", case, keys,
                          "--vary", "mechanics.linearisation=first,second,mixed")
        self.assertLess(max(row["error"] for row in rows), 1e-6)
        self.assertEqual(rows[0]["relative_time"], 1)
        return [row["newton_iterations"] for row in rows]

    def test_second_needs_more_iterations_only_under_tension(self):
        for model in [{}, HMT]:
            first, second, mixed = self.linearisations(
                "slab-free-contraction", {
                    **TWITCHING_SLAB, **model, "cell.prepace_beats": 1, "time.dt": 5})
            self.assertEqual(first, mixed)
            self.assertGreater(second, 1.5 * first)
        passive = self.linearisations("biventricle-inflation", {"mesh.spacing": 14})
        self.assertEqual(len(set(passive)), 1)

    @two_sizes
    def test_old_factors_and_numerical_derivatives_leave_the_counts_alone(self):
        rows = self.study("compare", "biventricle-pv-loop", {
            "mesh.spacing": 14, "mesh.refine": 0, "time.dt": 4,
            **self.size({"time.end": 32, "cell.prepace_beats": 0}, {"time.end": 60})},
            "--vary", "mechanics.reuse_factors=false,true",
            "--vary", "mechanics.derivatives=analytic,numerical")
        self.assertEqual(len({row["newton_iterations"] for row in rows}), 1, rows)
        self.assertEqual(rows[0]["factorisations"], rows[0]["newton_iterations"])

    @two_sizes
    def test_every_update_runs_with_every_model_or_fails_cleanly(self):
        smaller = self.size({"mesh.spacing": 20, "mesh.shape": "ellipsoid", "time.ep_dt": 1,
                             "cell.prepace_beats": 0, "time.end": 30}, {})
        for case, keys in [("cell-free-contraction", {"time.end": 60, "cell.prepace_beats": 1}),
                           ("slab-free-contraction", {**TWITCHING_SLAB, "time.end": 60}),
                           ("heartbeat", {**TINY_HEART, "time.end": 60, "time.dt": 2, **smaller,
                                          "tension.parameter.regulation.half": "",
                                          "tension.parameter.regulation.k_np": "",
                                          "tension.parameter.regulation.k_pn": "",
                                          "tension.t_ref": 60})]:
            rows = self.study("compare", case, {**keys, "time.max_cuts": 0},
                              "--vary", "tension.model=rice2008,hmt1998",
                              "--vary", "tension.update=" + ",".join(UPDATES))
            for row in rows:
                stable = row["tension.update"] not in ["fixed", "fe"]
                self.assertIn(row["status"], ["ok"] if stable else ["ok", "failed"], row)
                self.assertEqual(row["status"] == "failed", "from t = " in (row["message"] or ""))

    def test_jobs_change_nothing_and_tables_keep_text_as_text(self):
        words = ["--vary", "probe.a|b_&%.position=1, 1, 1;2, 1, 1", "--vary", "time.dt=1,500 us"]
        alone, together = (self.study("compare", "slab-free-contraction", TINY_SLAB, *words,
                                      "--jobs", jobs) for jobs in (1, 3))
        self.assertEqual([row["error"] for row in alone], [row["error"] for row in together])
        self.assertEqual([row["dt"] for row in alone], [1, 0.5, 1, 0.5])
        self.assertIn(r"| probe.a\|b\_\&%.position |", (self.out / "study.md").read_text())
        self.assertIn(r"a\texttt{\char124}b\_\&\%.position &", (self.out / "study.tex").read_text())

    def test_an_interrupted_study_keeps_its_finished_runs(self):
        process = subprocess.Popen(
            [COMMAND, "compare", "cell-pacing", "--vary", "time.end=5,1e6,7", "--jobs", "1",
             "--out", "out"], cwd=self.folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        self.addCleanup(process.kill)
        while process.poll() is None and not (self.folder / "out/runs/002/traces.csv").exists():
            time.sleep(0.01)
        process.send_signal(signal.SIGTERM)
        self.assertEqual(process.wait(), 1)
        self.assertEqual([row["status"] for row in self.rows(self.folder / "out")],
                         ["ok", "interrupted", "not run"])
        self.assertTrue((self.folder / "out/report.html").exists())

    def test_bad_requests_end_before_any_run(self):
        for words, message in [
                (["converge"], "needs one of --steps"), (["compare"], "needs a key to vary"),
                (["converge", "--steps", "1,x"], "--steps: expected a number"),
                (["converge", "--steps", "1,1"], "listed twice"),
                (["converge", "--levels", "0,1"], "one cell"),
                (["converge", "--tolerances", "1e-3,1e-4", *sets({"splitting.scheme": "ars222"})],
                 "a step that chooses itself"),
                (["converge", "--steps", "1", "--of", "tension"], "it has v_mV, cai_uM"),
                (["compare", "--vary", "tension.update=grl,gr"], "--vary: .*did you mean 'grl'"),
                (["compare", "--vary", "cell.parameter.x.y=1,2"], "no parameter 'x.y'"),
                (["stability", "--steps", "1", *sets({"mechanics.law": "none"})], "needs a")]:
            process = self.command(words[0], "cell-free-contraction", *words[1:], status=2)
            self.assertRegex(process.stderr, message)
        self.assertEqual(list(self.folder.iterdir()), [])


class AdaptiveStep(CommandTest):
    def test_the_error_follows_the_tolerance(self):
        for update, keys in [("grl", {"time.end": 150, "cell.prepace_beats": 0}), ("exp2", {})]:
            rows = self.study("converge", "cell-free-contraction",
                              {**keys, "tension.update": update, "time.dt": 0.5},
                              "--tolerances", "1e-3,1e-4,1e-5")
            errors = [row["error"] for row in rows]
            self.assertTrue(errors[0] > 2 * errors[1] > 4 * errors[2], errors)
        self.assertTrue(errors[2] < 1.2e-4 and rows[2]["dt"] > 2, rows)  # what 1 ms gives evenly

    def test_it_lands_on_pulses_and_output_times(self):
        keys = {"time.tolerance": 1e-4, "tension.update": "exp2", "stimulus.pace.start": 33.3,
                "stimulus.pace.period": 401.7, "cell.prepace_beats": 1}
        times = self.simulate("cell-free-contraction", keys).traces["t_ms"]
        for landing in [33.3, 35.3, 435, 437, 500]:
            self.assertLess(abs(times - landing).min(), 1e-9)
        run = self.simulate("cell-free-contraction", {**keys, "output.interval": 0.5})
        self.assertEqual(len(run.traces["t_ms"]), 1001)
        self.assertGreaterEqual(run.summary["steps"], 1000)
        times = self.simulate("slab-free-contraction", {
            **TINY_SLAB, "time.tolerance": 1e-3, "electrode.a.type": "ground",
            "electrode.a.surface": "xmin", "electrode.b.surface": "xmax",
            "electrode.b.current": 1e-3, "electrode.b.start": 5.37}).traces["t_ms"]
        self.assertLess(abs(times - 5.37).min(), 1e-9)

    @two_sizes
    def test_it_lands_on_the_valves(self):
        keys = {**TINY_HEART, "tension.update": "exp2", "splitting.scheme": "strang",
                "time.end": self.size(70, 130), "output.field_interval": 0}
        even = self.simulate("heartbeat", {**keys, "time.dt": 0.25})
        free = self.simulate("heartbeat", {**keys, "time.tolerance": 1e-3, "time.ep_dt": 0.25})
        self.assertLess(free.summary["steps"], keys["time.end"] / 2)
        for name in ["lv", "rv"]:
            self.assertAlmostEqual(free.summary["cavities"][name]["ejection_start_ms"],
                                   even.summary["cavities"][name]["ejection_start_ms"], delta=0.6)
