"""The ventricular cases on coarse meshes. Their full sizes are in long.py."""
import numpy as np

from harness import TINY_HEART, CommandTest, long_only, two_sizes


class Ventricles(CommandTest):
    def test_inflation_reaches_its_pressures_in_few_iterations(self):
        run = self.simulate("biventricle-inflation", {"mesh.spacing": 9})
        self.assertEqual((run.summary["steps"], run.summary["cut_steps"]), (28, 0))
        self.assertLessEqual(run.summary["newton_iterations"], 144)
        for name, pressure in [("lv", 1.8), ("rv", 0.7)]:
            np.testing.assert_allclose(run.traces[f"{name}_pressure_kPa"],
                                       np.linspace(0, pressure, 29), atol=1e-7)
            self.assertTrue(all(np.diff(run.traces[f"{name}_volume_mL"]) > 0))

    def sphere_pressure(self, spacing, element="linear"):
        """The exact pressure for the volume that 0.8 kPa gave, if incompressible."""
        run = self.simulate("biventricle-inflation", {
            "mesh.shape": "ellipsoid", "mesh.radius": 20, "mesh.length": 20, "mesh.wall": 5,
            "mesh.apex_wall": 5, "mesh.spacing": spacing, "time.end": 4, "material.c": 1,
            "material.b_ff": 4, "material.b_xx": 4, "material.b_fx": 4,
            "material.bulk_modulus": 200, "mechanics.element": element,
            "circulation.lv.filling_pressure": 0.8})
        volume = run.traces["lv_volume_mL"]
        start = np.linspace(20, 25, 2001)
        radius = np.cbrt(start**3 + 20**3 * (volume[-1] / volume[0] - 1))
        hoop, radial = (radius / start)**2, (start / radius)**4
        e_hoop, e_radial = (hoop - 1) / 2, (radial - 1) / 2
        gap = 4 * np.exp(4 * (2 * e_hoop**2 + e_radial**2)) * (hoop * e_hoop - radial * e_radial)
        return np.sum((2 * gap / radius)[1:] * np.diff(radius))

    def test_a_thick_sphere_of_quadratic_elements_has_the_exact_solution(self):
        self.assertAlmostEqual(self.sphere_pressure(4, "quadratic") / 0.8, 1, delta=0.005)

    @long_only
    def test_a_thick_sphere_converges_to_the_exact_solution(self):
        coarse, fine = self.sphere_pressure(2.5), self.sphere_pressure(1.25)
        self.assertAlmostEqual((0.8 - coarse) / (0.8 - fine), 4, delta=0.5)
        self.assertAlmostEqual((4 * fine - coarse) / 3 / 0.8, 1, delta=0.005)

    def test_old_factors_change_the_cost_and_not_the_answer(self):
        old, new = (self.simulate("biventricle-inflation", {
            "mesh.spacing": 14, "mechanics.reuse_factors": reuse}) for reuse in ("yes", "False"))
        self.assert_same_traces(old, new, 1e-6)
        self.assertEqual(new.summary["factorisations"], new.summary["newton_iterations"])
        self.assertLess(old.summary["factorisations"], old.summary["newton_iterations"] / 3)

    def test_the_full_load_at_once_is_cut_and_finishes(self):
        keys = {"mesh.spacing": 14, "mechanics.max_iterations": 6}
        gradual = self.simulate("biventricle-inflation", keys)
        sudden = self.simulate("biventricle-inflation", {**keys, "time.dt": 28})
        self.assertGreater(sudden.summary["cut_steps"], 0)
        self.assertEqual(sudden.stderr.count("Halving the step"), sudden.summary["cut_steps"])
        self.assertEqual(sudden.traces["t_ms"].tolist(), [0, 28])
        self.assertAlmostEqual(sudden.traces["lv_volume_mL"][-1],
                               gradual.traces["lv_volume_mL"][-1], delta=1e-3)

    @two_sizes
    def test_the_papers_loop_has_four_phases(self):
        run = self.simulate("biventricle-pv-loop", {
            "mesh.spacing": 14, **self.size(
                {"time.dt": 4, "mesh.refine": 0, "cell.prepace_beats": 2}, {"time.dt": 2})})
        for name in ["lv", "rv"]:
            self.assert_four_phases(run, name)
            self.assertGreater(run.summary["cavities"][name]["ejection_fraction"], 0.1)

    @two_sizes
    def test_each_heartbeat_ejects(self):
        beats = self.size(2, 3)
        run = self.simulate("heartbeat", {**TINY_HEART, "time.end": 800 * beats,
                                          "time.ep_dt": self.size(1, 0.5)})
        for name in ["lv", "rv"]:
            self.assert_four_phases(run, name, beats=beats)
        left = run.summary["cavities"]["lv"]
        last = run.traces["t_ms"] >= 800 * (beats - 1)
        self.assertEqual(len(left["beats"]), beats)
        self.assertAlmostEqual(left["esv_mL"], run.traces["lv_volume_mL"][last].min(), delta=0.01)
        self.assertAlmostEqual(left["peak_pressure_kPa"], run.traces["lv_pressure_kPa"][last].max())
        self.assertAlmostEqual(left["ejection_fraction"], 1 - left["esv_mL"] / left["edv_mL"])

    @two_sizes
    def test_a_heart_beats_alike_anywhere_and_in_any_unit(self):
        keys = {**TINY_HEART, "time.end": 150, "mechanics.absolute_tolerance": 1e-6}
        generated = self.simulate("heartbeat", keys)
        volume = generated.traces["lv_volume_mL"]  # it is still ejecting
        self.assertGreater(1 - volume[-1] / volume[0], 0.1)
        for unit, scale in [("m", 1e-3), *self.size([], [("um", 1e3)])]:
            mesh = self.generate("heartbeat", {"mesh.spacing": 14})
            mesh.move(scale)
            mesh.names = []
            moved = self.simulate("heartbeat", {
                **keys, "mesh.file": self.write("moved.msh", mesh.text()), "mesh.unit": unit,
                "surfaces.base": 10, "surfaces.rv": 20, "surfaces.lv": 30, "surfaces.epi": 40})
            self.assert_same_traces(generated, moved, 1e-4)

    def test_a_patients_left_ventricle_beats_alone(self):
        run = self.simulate("heartbeat", {
            **TINY_HEART, "mesh.file": self.shared("meshes/lv_ldrb_patient/mesh.msh"),
            "surfaces.rv": "none", "time.end": 300})
        self.assertEqual(list(run.summary["cavities"]), ["lv"])
        self.assertNotIn("rv_volume_mL", run.traces)
        self.assertIn("'right' is left out", run.stderr)
        self.assertGreater(run.summary["cavities"]["lv"]["ejection_fraction"], 0.1)
