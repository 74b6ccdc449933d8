"""Each shortcut against the plain method that it replaces."""
import json
import os

import numpy as np

from harness import TINY_HEART, CommandTest, sets, two_sizes

WAVE = {"mesh.spacing": 1, "time.dt": 0.05, "time.end": 12, "tissue.surface_to_volume": 20,
        "stimulus.corner.amplitude": 80, "output.field_interval": 0}
INFLATION = {"mesh.element": "tetrahedron", "mechanics.element": "stabilised",
             "mesh.spacing": 1.3, "time.end": 2}


class FastPaths(CommandTest):
    def assert_same_fields(self, first, second, tolerance):
        ours, theirs = (run.fields()[-1].point_data for run in (first, second))
        self.assertGreater(np.ptp(ours["v_mV"]), 90, "the front is not in the tissue")
        for name in {"v_mV", "ue_mV"} & set(ours):
            np.testing.assert_allclose(ours[name], theirs[name], rtol=0, atol=tolerance)

    def test_tables_change_no_wave(self):
        for model, integrator in [("tentusscher2006", "rush-larsen"), ("ohara2011", "grl2"),
                                  ("ohara2011", "sdirk3"), ("winslow1999", "sdirk3")]:
            runs = [self.simulate("niederer2011-grid", {
                **WAVE, "time.end": 6, "cell.model": model, "cell.integrator": integrator,
                "cell.tables": tables}) for tables in ("true", "false")]
            self.assert_same_fields(*runs, 0.02)

    def test_a_voltage_beyond_the_tables_is_worked_out_in_full(self):
        runs = [self.simulate("cell-pacing", {
            "cell.model": "fitzhugh-nagumo", "time.end": 20, "stimulus.pace.amplitude": 2000,
            "cell.tables": tables}) for tables in ("true", "false")]
        self.assertGreater(runs[0].traces["v_mV"].max(), 300)
        self.assert_same_traces(*runs, 1e-4)

    def test_modes_solve_what_the_iteration_solves(self):
        for keys in [{"tissue.model": "bidomain"}, {"tissue.mass": "lumped"},
                     {"tissue.mass": "blended", "splitting.scheme": "strang",
                      "tissue.model": "bidomain", "fibres.sheet": "0, 0, 1"}]:
            modes, iterative = (self.simulate("niederer2011-grid", {
                **WAVE, **keys, "time.end": 5, "tissue.solver": solver, "tissue.tolerance": 1e-8})
                for solver in ("modes", "iterative"))
            self.assertEqual(modes.summary["cg_iterations"], 0)
            self.assertGreater(iterative.summary["cg_iterations"], 0)
            self.assert_same_fields(modes, iterative, 1e-3)

    def test_modes_refuse_what_is_no_uniform_box(self):
        self.assertIn("fibres", self.refusal("niederer2011", {"fibres.direction": "1, 1, 0",
                                                              "mesh.spacing": 3}))

    def test_spectral_diffusion_is_exact_for_a_cosine(self):
        """The membrane then adds -v to dv/dt, and diffusion -(1.1 + 4 * 1.2) / 6 v."""
        corner = self.simulate("pathmanathan2014-monodomain", {
            "tissue.solver": "spectral", "initial.cell.u2": 0, "initial.cell.beta": 6,
            "probe.corner.position": "0, 0, 0"}).traces["corner.v_mV"]
        self.assertAlmostEqual(corner[-1], np.exp(-1 - 5.9 / 6), delta=1e-6)

    @two_sizes
    def test_quiet_cells_save_steps_and_keep_the_times(self):
        for integrator in ["grl2", "sdirk3"]:
            plain, quiet = (self.simulate("niederer2011-grid", {
                **WAVE, "time.dt": 0.5, "time.end": 25, "cell.integrator": integrator,
                "mesh.spacing": self.size(0.7, 0.5), "cell.quiet_change": change}).summary
                for change in (0, 0.5))
            self.assertLess(quiet["cell_steps"], 0.6 * plain["cell_steps"])
            self.assertAlmostEqual(quiet["last_activation_ms"] / plain["last_activation_ms"], 1,
                                   delta=0.002)

    def test_algebraic_levels_serve_a_mesh_without_a_hierarchy(self):
        keys = {**WAVE, "mesh.element": "tetrahedron", "mesh.spacing": 0.5, "time.end": 3,
                "tissue.tolerance": 1e-6}
        for more in [{"tissue.model": "bidomain"}, {"tissue.surface_to_volume": 0.005,
                                                    "stimulus.corner.amplitude": 3000}]:
            direct, algebraic = (self.simulate("niederer2011-grid", {
                **keys, **more, "tissue.largest_direct": largest}) for largest in (0, 100))
            counts = [run.summary["cg_iterations"] / 60 for run in (direct, algebraic)]
            self.assertTrue(counts[0] < counts[1] < 25, counts)
            self.assert_same_traces(direct, algebraic, 1e-3)

    @two_sizes
    def test_multigrid_finds_the_same_deformation(self):
        for base in self.size(["fixed"], ["fixed", "sliding"]):
            direct, multigrid = (self.simulate("land2015-inflation", {
                **INFLATION, "boundary.base.type": base, "mechanics.preconditioner": solver})
                for solver in ("direct", "multigrid"))
            self.assertGreater(multigrid.summary["mesh"]["nodes"], 2000)
            if base == "fixed":  # a free rotation is no coarse function, and costs many more
                self.assertLess(multigrid.summary["gmres_iterations"],
                                60 * multigrid.summary["newton_iterations"])
            np.testing.assert_allclose(multigrid.traces["lv_volume_mL"],
                                       direct.traces["lv_volume_mL"], rtol=1e-6)

    def test_threads_change_no_bit(self):
        for case, keys in [
                ("land2015-inflation", {**INFLATION, "time.end": 1}),
                ("land2015-inflation", {**INFLATION, "time.end": 1,
                                        "mechanics.preconditioner": "multigrid"}),
                ("niederer2011", {"mesh.spacing": 2, "time.end": 4}),
                ("niederer2011-grid", {**WAVE, "mesh.element": "tetrahedron", "time.end": 2,
                                       "mesh.spacing": 0.5, "tissue.model": "bidomain"})]:
            self.assert_same_traces(*(self.simulate(case, keys, "--threads", n) for n in (1, 3)))


class Bench(CommandTest):
    def test_a_group_gives_its_rows_and_leaves_no_folder(self):
        os.environ["TMPDIR"] = str(self.folder)
        self.addCleanup(os.environ.pop, "TMPDIR")
        rows = json.loads(self.command(
            "bench", "heartbeat", "--json", *sets({**TINY_HEART, "time.end": 100})).stdout)["rows"]
        time = rows["heartbeat.time"]
        self.assertAlmostEqual(time["scaled"], time["value"] * 3.3 / rows["machine.exp"]["value"])
        self.assertEqual(time["met"], time["scaled"] <= time["at_most"])
        self.assertGreater(rows["heartbeat.elements"]["value"], 100)
        self.assertTrue(0 < rows["heartbeat.share"]["value"] < 100)
        self.assertTrue(0 < rows["heartbeat.error"]["value"] < 10)
        self.assertEqual(list(self.folder.iterdir()), [])

    def test_faults_are_named(self):
        self.assertIn("niederer", self.command("bench", "land,lund", status=2).stderr)
        self.assertIn("absent.msh", self.command(
            "bench", "heartbeat", "--set", "mesh.file=absent.msh", status=2).stderr)
