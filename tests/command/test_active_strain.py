"""Gerbi's active strain, prestress, four-phase cycle and wall motion."""
import numpy as np

from harness import MMHG, SOURCE, CommandTest, two_sizes

SINES = [2570.395355352195, 1329.53611689133, 104.943770305116]
COSINES = [-2051.827278991976, 302.216784558222, 218.375174229422]
FREE = """[time]\nend = 200\ndt = 1\n[cell]\nmodel = none\ntolerance = 1e-9
[calcium]\ncourse = 0.05 + 0.4 * sin(pi * t / 200)^2\n[tension]\nmodel = gerbi2018
[mechanics]\nlaw = guccione\n"""
SLAB = {"mesh.shape": "slab", "mesh.size": "2, 2, 2", "mesh.spacing": 1, "mesh.refine": 0,
        "fibres.direction": "1, 0, 0", "fibres.sheet": "0, 1, 0", "probe.a.position": "2, 2, 2",
        "probe.b.position": "0, 0, 0"}
COARSE = {"mesh.spacing": 12, "tissue.surface_to_volume": 1}


def force(stretch):
    n = np.arange(1, 4) * 1.95 * stretch
    return max(-4333.618335582119 / 2 + np.sin(n) @ SINES + np.cos(n) @ COSINES, 0)


def free_strain(times):
    """Free tissue takes the active shape, so its stretch is 1 + gamma."""
    def rate(t, gamma):
        c = 0.05 + 0.4 * np.sin(np.pi * t / 200)**2
        recoil = sum((-1)**j * (j + 1) * (j + 2) * gamma**j for j in range(1, 6))
        return (-6 * (c - 0.05)**2 * force(1 + gamma) + (1 + gamma)**2 * recoil) / (2100 * c**2)
    values, h = [0], 0.05
    for t in np.arange(0, times[-1], h):
        values.append(values[-1] + h * rate(t + h / 2, values[-1] + h / 2 * rate(t, values[-1])))
    return np.interp(times, h * np.arange(len(values)), values)


class ActiveStrain(CommandTest):
    def test_the_force_length_curve_has_its_published_values(self):
        case = self.write("free.ini", FREE)
        for length, value in [(1.6, 0), (1.8, 0.68571), (1.95, 0.88578), (2.1, 0.98949),
                              (2.3, 0.82667), (2.7, 0)]:
            run = self.simulate(case, {"protocol.type": "isometric", "time.end": 1,
                                       "protocol.stretch": length / 1.95,
                                       "output.variables": "length.force"})
            self.assertAlmostEqual(run.traces["length.force"][-1], value, delta=1e-5)

    def test_free_tissue_takes_the_active_shape_under_every_scheme(self):
        case = self.write("free.ini", FREE)
        for scheme, keys, bound in [
                ("godunov", {}, 1e-2), ("strang", {"tension.update": "exp2"}, 1e-4),
                ("ars222", {}, 1e-4), ("monolithic", {}, 1e-4)]:
            for shape in ({}, SLAB):
                run = self.simulate(case, {**shape, **keys, "splitting.scheme": scheme,
                                           "time.ep_dt": 0.25})
                gamma = free_strain(run.traces["t_ms"])
                self.assertLess(gamma.min(), -0.05)
                self.assertNotIn("tension_kPa", run.traces)
                np.testing.assert_allclose(run.traces["active_strain"], gamma, rtol=0,
                                           atol=-bound * gamma.min(), err_msg=scheme)
                np.testing.assert_allclose(run.traces["lambda"], 1 + run.traces["active_strain"],
                                           atol=1e-6)
            sides = [(run.traces[f"a.{x}_mm"] - run.traces[f"b.{x}_mm"]) / 2 for x in "xyz"]
            np.testing.assert_allclose(np.prod(sides, axis=0), 1, atol=1e-6)
            np.testing.assert_allclose(sides[2], 1 - 6.125 * (sides[0]**-0.5 - 1), atol=1e-5)

    def test_diffusion_damps_a_cosine_at_its_rate(self):
        case = self.write("free.ini", FREE)
        for scheme in ["godunov", "monolithic"]:
            ends = [self.simulate(case, {
                **SLAB, "mesh.size": "20, 1, 1", "probe.a.position": "0, 0, 0", "time.end": 20,
                "time.dt": 0.1, "calcium.course": 0.05,
                "initial.fibre.gamma": "1e-4 * cos(pi * x / 20)",
                "tension.parameter.mu_contraction": 1e5, "tension.diffusion": area,
                "output.variables": "gamma",
                "splitting.scheme": scheme}).traces["a.fibre.gamma"][-1]
                for area in (0, 0.2)]
            self.assertAlmostEqual(np.log(ends[0] / ends[1]) / (0.2 * (np.pi / 20)**2 * 20 / 250),
                                   1,
                                   delta=0.01)
        self.assertIn("needs the implicit monolithic", self.refusal(
            case, {**SLAB, "tension.diffusion": 5}))

    def test_a_surrogate_of_calcium_drives_no_tension(self):
        self.assertIn("needs calcium", self.refusal("gerbi2018", {"tension.model": "land2017"}))
        self.assertIn("has no Tref", self.refusal("gerbi2018", {"tension.t_ref": 5}))


class Ventricle(CommandTest):
    def test_the_model_from_a_file_keeps_its_diffusion(self):
        self.use_portable_kernels()
        keys = {**COARSE, "time.end": 30, "time.tolerance": "", "time.ep_dt": 0.25,
                "splitting.scheme": "godunov", "tension.diffusion": 2}
        self.assert_same_traces(self.simulate("gerbi2018", keys), self.simulate("gerbi2018", {
            **keys, "tension.model": SOURCE / "models/gerbi2018.mmt"}), 1e-9)

    def test_the_prestressed_shape_stays(self):
        for keys in [{}, {"mechanics.element": "stabilised", "splitting.scheme": "godunov"},
                     {"circulation.model": "ramp", "boundary.base.type": "fixed",
                      "boundary.epi.spring": 0, "mechanics.law": "sundnes2014"}]:
            run = self.simulate("gerbi2018", {
                **COARSE, **keys, "time.end": 50, "time.dt": 5, "time.ep_dt": 5,
                **{f"stimulus.{site}.amplitude": 0 for site in ("septum", "front", "back")}})
            self.assertLess(np.linalg.norm(run.fields()[-1].point_data["displacement_mm"],
                                           axis=1).max(), 0.05)
            np.testing.assert_allclose(run.traces["lv_pressure_kPa"], 10 * MMHG, rtol=0.01)

    @two_sizes
    def test_a_beat_has_the_four_phases_under_splitting_too(self):
        run = self.simulate("gerbi2018", {**COARSE, "splitting.scheme": "godunov", "time.dt": 2,
                                          "time.ep_dt": 0.25, "time.end": 1000,
                                          "time.tolerance": "",
                                          **self.size({"time.ep_dt": 1, "time.end": 820}, {})})
        self.assert_four_phases(run, "lv")
        starts = [change["start_ms"] for change in run.summary["cavities"]["lv"]["phases"]]
        pressures = run.at(np.array(starts[3:5]) + [2, 0], "lv_pressure_kPa") / MMHG
        np.testing.assert_allclose([*pressures, starts[4]], [5, 10, 800], rtol=1e-6)
        self.assertAlmostEqual(run.at(starts[1] + 2, "lv_pressure_kPa") / MMHG, 95, delta=2)
        self.assertIn('"wall_motion"', (run.folder / "report.html").read_text())

    def test_a_wall_that_rings_goes_on_ejecting(self):
        run = self.simulate("gerbi2018", {
            "mesh.spacing": 9, "tissue.surface_to_volume": 0.5, "splitting.scheme": "strang",
            "tension.update": "exp2", "time.dt": 0.5, "time.tolerance": "", "time.end": 100,
            "tension.diffusion": 0, "tissue.deformation": "none"})
        self.assertGreater(len(run.summary["cavities"]["lv"]["phases"]), 2)
        self.assertLess(run.traces["lv_pressure_kPa"].max() / MMHG, 120)
        self.assertLess(run.traces["lv_volume_mL"][-1], 80)

    def test_wall_motion_of_a_known_deformation(self):
        """A half sphere under a small pressure, whose displacement is radial."""
        run = self.simulate("land2015-inflation", {
            "mesh.radius": 20, "mesh.length": 20, "mesh.wall": 5, "mesh.apex_wall": 5,
            "mesh.base_height": 0, "mesh.base_rise": 0, "mesh.spacing": 6, "mesh.apex_ratio": "",
            "boundary.base.type": "sliding", "circulation.lv.filling_pressure": 0.5,
            "output.wall_motion": "true", "probe.endo_apex.position": "0, 0, -20",
            "probe.epi_apex.position": "0, 0, -25"})
        inner, outer = (-run.traces[f"{side}_apex.z_mm"][-1] for side in ("endo", "epi"))
        found = run.summary["wall_motion"]
        self.assertGreater(inner, 20.5)
        self.assertAlmostEqual(found["wall_thickening"] / ((outer - inner) / 5 - 1), 1, delta=0.05)
        self.assertAlmostEqual(found["long_axis_shortening"] / (1 - outer / 25), 1, delta=0.05)
        self.assertAlmostEqual(found["twist_deg"], 0, delta=0.01)
