"""The cell and the slab, against reference traces and exact solutions."""
import numpy as np

from harness import TINY_SLAB, CommandTest, two_sizes


def shortened(length):
    return {"mesh.size": f"{length}, 5, 5", "probe.corner.position": f"{length}, 5, 5"}


class Cell(CommandTest):
    def test_pacing_matches_winslow(self):
        for integrator in ["arkode", "sdirk3", "cvode"]:
            run = self.simulate("cell-pacing", {"cell.integrator": integrator})
            self.assertEqual(list(run.traces), ["t_ms", "v_mV", "cai_uM"])
            beat = run.summary["action_potential"]
            self.assertAlmostEqual(beat["apd90_ms"] / 305.99, 1, delta=0.005)
            self.assertAlmostEqual(beat["peak_cai_uM"] / 0.60246, 1, delta=0.005)
            self.assertAlmostEqual(beat["rest_mV"], -95.360, delta=0.002)

    def test_pacing_follows_the_whole_trace(self):
        reference = self.reference("winslow1999")
        run = self.simulate("cell-pacing", {"output.interval": 0.5})
        self.assertLess(run.error(reference, "v_mV"), 1e-4)
        self.assertLess(run.error(reference, "cai_uM"), 1e-4)

    def test_free_contraction_converges_at_first_order(self):
        reference = self.reference("coupled_winslow_rice_cell")
        coarse, fine = (self.simulate("cell-free-contraction", {}, "--dt", dt)
                        for dt in (0.5, 0.25))
        self.assertLess(fine.error(reference, "tension_kPa"), 1.5e-3)
        self.assertLess(fine.error(reference, "cai_uM"), 3e-4)
        ratio = coarse.error(reference, "tension_kPa") / fine.error(reference, "tension_kPa")
        self.assertAlmostEqual(ratio, 2, delta=0.3)

    def test_each_step_balances_the_papers_equation(self):
        run = self.simulate("cell-free-contraction", {"time.dt": 5})
        stretch, tension = run.traces["lambda"][1:], run.traces["tension_kPa"][1:]
        along, across = (stretch**2 - 1) / 2, (1 / stretch - 1) / 2
        passive = 0.876 * np.exp(20 * along**2 + 8 * across**2) * (
            20 * stretch**2 * along - 4 * across / stretch)
        self.assertLess(abs(passive + 0.8 * tension).max(), 1e-4)
        self.assertAlmostEqual(stretch.min(), 0.83325, delta=2e-3)

    def test_three_beats_off_the_grid_give_three_twitches(self):
        run = self.simulate("cell-free-contraction", {
            "stimulus.pace.start": 3.3, "stimulus.pace.period": 700.7, "time.end": "2.1 s",
            "time.dt": 3, "output.interval": 0.7, "cell.prepace_beats": 2})
        np.testing.assert_allclose(run.traces["t_ms"], 0.7 * np.arange(3001), atol=1e-9)
        self.assertEqual(np.sum(np.diff((run.traces["lambda"] < 0.92).astype(int)) == 1), 3)

    def test_the_last_step_lands_on_the_end(self):
        run = self.simulate("cell-pacing", {"time.end": 2.5, "time.dt": 1})
        self.assertEqual(run.traces["t_ms"].tolist(), [0, 1, 2, 2.5])

    def test_at_fixed_length_tension_grows_with_the_sarcomere(self):
        peaks = [self.simulate("cell-free-contraction", {
            "mechanics.law": "none", "tension.t_ref": 1, "tension.slack_length": f"{length} um",
            "time.end": 150}).traces["tension_kPa"].max() for length in (1.9, 2.09, 2.28)]
        self.assertAlmostEqual(peaks[0], 0.27, delta=0.01)
        self.assertTrue(peaks[0] < peaks[1] < peaks[2] < 1)


class Slab(CommandTest):
    @two_sizes
    def test_free_contraction_matches_the_uniform_solution(self):
        reference = self.reference("coupled_winslow_rice_slab")
        along, keys = self.size((1, shortened(2.5)), (20, {}))
        run = self.simulate("slab-free-contraction", keys, "--dt", 0.25)
        self.assertEqual(run.summary["mesh"]["elements"], along * 2 * 2)
        self.assertEqual(run.summary["mesh"]["fine_nodes"], (2 * along + 1) * 5 * 5)
        self.assertLess(run.error(reference, "tension_kPa"), 1.5e-3)
        across = run.traces["corner.y_mm"] / 2.5 - 1
        np.testing.assert_allclose(across, reference["lambda_cross"], atol=3e-4)

    def test_any_mesh_and_any_step_ratio_give_one_twitch(self):
        keys = {**TINY_SLAB, "cell.prepace_beats": 10, "time.end": 120, "time.dt": 0.5}
        for change in [{"time.ep_dt": 0.5}, {"time.ep_dt": 0.1, "mesh.refine": 0},
                       {"time.ep_dt": 0.025, "mesh.element": "tetrahedron"},
                       {"fibres.direction": "1, 2, 3", "mesh.refine": 2}]:
            run = self.simulate("slab-free-contraction", {**keys, **change})
            self.assertAlmostEqual(run.traces["lambda"].min(), 0.85372, delta=2e-4)
            self.assertAlmostEqual(run.traces["tension_kPa"].max(), 3.9337, delta=0.01)

    @two_sizes
    def test_a_perturbed_fibre_stays_smooth_at_every_step(self):
        for dt, element in [(5, "hexahedron"), (1, "tetrahedron"), (0.25, "hexahedron")]:
            run = self.simulate("slab-free-contraction", {
                "fibres.perturbation": 5, "time.dt": dt, "time.end": 300, "mesh.element": element,
                "time.ep_dt": 1, "cell.tolerance": 1e-5, "output.interval": 5,
                **self.size({**shortened(10), "mesh.refine": 0, "cell.prepace_beats": 1}, {})})
            self.assertEqual(run.summary["cut_steps"], 0)
            spreads = [np.ptp(field.point_data["lambda"]) for field in run.fields()]
            self.assertTrue(1e-4 < max(spreads) < 0.03, spreads)
            for column in ["corner.lambda", "corner.tension_kPa"]:
                values = run.traces[column][2:]  # one twitch goes there and back, and no further
                path = 2 * np.ptp(values) - abs(values[-1] - values[0])
                self.assertLess(abs(np.diff(values)).sum(), 1.02 * path)

    def test_a_uniform_stimulus_moves_tissue_like_one_cell(self):
        keys = {"time.end": 40, "time.dt": 0.5, "cell.integrator": "sdirk3"}
        cell = self.simulate("cell-pacing", keys)
        for size in ["8, 1, 1", "3, 3, 1", "2, 2, 2"]:
            tissue = self.simulate("cell-pacing", {
                **keys, "mesh.shape": "slab", "mesh.size": size, "mesh.spacing": 1})
            self.assert_same_traces(cell, tissue, 1e-8)

    def test_a_wave_spreads_from_a_box_a_sphere_or_a_surface(self):
        keys = {"mesh.shape": "slab", "mesh.size": "12, 0.5, 0.5", "mesh.spacing": 0.5,
                "cell.tolerance": 1e-4,
                "tissue.surface_to_volume": 20, "time.end": 30, "stimulus.pace.start": 0,
                "cell.integrator": "sdirk3", "probe.a.position": "6, 0.3, 0.3",
                "probe.b.position": "9.1, 0.3, 0.3", "stimulus.pace.amplitude": 100}
        delays = []
        for region in [{"box": "0, 0, 0, 1, 1, 1"}, {"centre": "0, 0.5, 0.5", "radius": 1.3},
                       {"surface": "xmin", "amplitude": 800}]:
            run = self.simulate("cell-pacing", {
                **keys, **{f"stimulus.pace.{key}": value for key, value in region.items()}})
            probes = run.summary["probes"]
            delays.append(probes["b"]["activation_ms"] - probes["a"]["activation_ms"])
            crossing = run.traces["t_ms"][np.argmax(run.traces["a.v_mV"] > -20)]
            self.assertAlmostEqual(probes["a"]["activation_ms"], crossing, delta=0.11)
            self.assertEqual(run.summary["activated_fraction"], 1)
        self.assertTrue(2 < min(delays) and max(delays) < 1.02 * min(delays), delays)

    @two_sizes
    def test_threads_change_no_bit(self):
        keys = {"fibres.perturbation": 5, "time.end": 12, "mesh.spacing": 1.25,
                "stimulus.pace.box": "0, 0, 0, 25, 5, 5", "cell.prepace_beats": 0,
                **self.size({"time.end": 6, "time.dt": 2, "time.ep_dt": 1, "cell.tolerance": 1e-3},
                            {})}
        self.assert_same_traces(*(self.simulate("slab-free-contraction", keys, "--threads", n)
                                  for n in (1, 3)))
