"""The IMEX schemes have their orders, and every scheme has the same limit."""
import numpy as np

from harness import TINY_HEART, CommandTest, two_sizes

IMEX = {"fbe111": 1, "ars222": 2, "bpr353": 3}
# Nothing in these two has a corner. Calcium feels the troponin, and that the stretch.
MEMBRANE = """[[model]]
m.V = -60
m.w = 0.2
m.Ca = 0.2
[m]
time = 0 in [ms] bind time
stimulus = 0 in [A/F] bind stimulus
dot(V) = stimulus + 8 * (1 - w) / (1 + exp(-(V + 50) / 15)) - 0.1 * w * (V + 85)
    label membrane_potential
dot(w) = (1 / (1 + exp(-(V + 30) / 20)) - w) / 3
flux = 0 * Ca
    label troponin_flux
dot(Ca) = 0.4 / (1 + exp(-(V + 50) / 15)) - 0.3 * Ca - flux
    label calcium
"""
TENSION = """[[model]]
t.bound = 0
t.x = 0
[t]
time = 0 in [ms] bind time
calcium = 0.1 in [uM] bind calcium
stretch = 1 bind stretch
rate = 0 in [1/ms] bind stretch_rate
dot(bound) = 0.3 * calcium * stretch^2 * (1 - bound) - 0.2 * exp(-x) * bound
flux = 0.5 * dot(bound)
    label troponin_flux
dot(x) = 3 * exp(x / 2) * rate - (0.4 + bound) * x
tension = 8 * bound * stretch * exp(x)
    in [kPa]
    label tension
"""
SMOOTH = """[time]\nend = 4\n[mesh]\nshape = slab\nsize = 4, 2, 1\nspacing = 1\nrefine = 1
[fibres]\ndirection = 3, 1, 0\n[cell]\nmodel = m.mmt\ntolerance = 1e-12
[initial]\nv = -55 + 20 * cos(x * pi / 4) + 5 * cos(y * pi / 2)\n[tension]\nmodel = t.mmt
[tissue]\nsurface_to_volume = 200\ntolerance = 1e-10\nsolver = iterative
[splitting]\ntolerance = 1e-10
[mechanics]\nlaw = sundnes2014\nabsolute_tolerance = 1e-11\n[probe.a]\nposition = 1, 0.5, 0
[output]\ninterval = 4\n"""
COLUMNS = ["a.v_mV", "a.cai_uM", "a.tension_kPa", "a.lambda", "a.x_mm"]


class Smooth(CommandTest):
    def setUp(self):
        super().setUp()
        self.write("m.mmt", MEMBRANE)
        self.write("t.mmt", TENSION)
        self.case = self.write("smooth.ini", SMOOTH)

    def shrink(self):
        """The order in time needs no more than two elements."""
        self.write("smooth.ini", SMOOTH.replace("4, 2, 1", self.size("2, 1, 1", "4, 2, 1")))

    def end(self, scheme, dt, keys, columns=COLUMNS):
        run = self.simulate(self.case, {**keys, "splitting.scheme": scheme, "time.dt": dt,
                                        "time.ep_dt": dt})
        return np.array([run.traces[column][-1] for column in columns])

    def assert_order(self, scheme, order, keys, dt=0.2, columns=COLUMNS):
        """From three steps; returns Richardson's limit."""
        a, b, c = (self.end(scheme, dt / parts, keys, columns) for parts in (1, 2, 4))
        found = np.log2(np.linalg.norm((a - b) / c) / np.linalg.norm((b - c) / c))
        self.assertAlmostEqual(found, order, delta=0.2, msg=(scheme, keys))
        return c + (c - b) / (2**order - 1)


class Orders(Smooth):
    def test_orders_with_every_feedback(self):
        keys = {"tissue.deformation": "collifranzone"}
        limits = [self.assert_order(scheme, order, keys, columns=COLUMNS + ["a.ue_mV"])
                  for scheme, order in IMEX.items()]
        self.assertLess(limits[2][3], 0.95)
        np.testing.assert_allclose(limits[1], limits[2], rtol=1e-4)
        np.testing.assert_allclose(limits[0], limits[2], rtol=5e-3)

    @two_sizes
    def test_the_third_order_holds_in_every_setting(self):
        self.shrink()
        for keys in [{"cell.location": "points", "mesh.refine": 0},
                     {"cell.location": "points", "tissue.model": "monodomain",
                      "mesh.element": "tetrahedron"},
                     {"tissue.potentials": "decoupled", "mesh.refine": 0},
                     {"material.viscosity": 3, "material.density": 1e3, "mesh.refine": 0},
                     {"sac.currents": "potassium", "sac.potassium": 0.1, "tension.coupling": "weak",
                      "tissue.solver": "modes", "fibres.direction": "1, 0, 0"}]:
            self.assert_order("bpr353", 3, keys, 0.1)

    @two_sizes
    def test_all_schemes_have_one_limit(self):
        self.shrink()
        for keys in [{}, {"tension.coupling": "weak"}, {"cell.location": "points"},
                     {"tissue.deformation": "spatial", "tissue.convection": "true",
                      "sac.currents": "both", "mesh.refine": 0}]:
            limit = self.end("bpr353", 0.05, keys)
            for scheme, order, own in [
                    ("godunov", 1, {}),
                    ("godunov", 1, {"tissue.potentials": "decoupled", "cell.integrator": "grl2",
                                    "tissue.stepping": "crank-nicolson"}),
                    ("collifranzone", 1, {"cell.integrator": "imex", "tension.update": "be",
                                          "tissue.potentials": "decoupled"}),
                    ("strang", 1 if "sac.currents" in keys else 2, {"tension.update": "exp2"}),
                    ("fbe111", 1, {"splitting.sweeps": 1})]:
                coarse, fine = (self.end(scheme, dt, {**keys, **own}) for dt in (0.05, 0.025))
                np.testing.assert_allclose(fine + (fine - coarse) / (2**order - 1), limit,
                                           rtol=3e-4, err_msg=str((scheme, own, keys)))

    def test_sweeps_are_counted_and_converge(self):
        keys = {"splitting.scheme": "ars222", "time.dt": 0.2, "time.ep_dt": 0.2}
        converged = self.simulate(self.case, keys)
        errors = []
        for sweeps in (1, 2, 3):
            run = self.simulate(self.case, {**keys, "splitting.sweeps": sweeps})
            self.assertEqual(run.summary["sweeps"], 20 * 2 * sweeps)
            errors.append(run.error(converged.traces, "a.tension_kPa"))
        self.assertTrue(errors[0] > 5 * errors[1] > 25 * errors[2] > 0, errors)


class Settings(CommandTest):
    @two_sizes
    def test_stiff_cells_meet_the_adaptive_solution(self):
        """Winslow's calcium is released within one step."""
        for model in self.size(["winslow1999"], ["grandi2010", "winslow1999"]):
            keys = {"cell.model": model, "time.end": 60, "cell.prepace_beats": 0, "time.dt": 0.04,
                    "output.interval": 1, "cell.tolerance": 1e-8}
            reference = self.simulate("cell-free-contraction", {
                **keys, "splitting.scheme": "strang", "tension.update": "exp2", "time.dt": 0.005})
            for scheme in IMEX:
                coarse, fine = (self.simulate("cell-free-contraction", {
                    **keys, "splitting.scheme": scheme, "time.ep_dt": step}
                ).error(reference.traces, "tension_kPa") for step in (0.04, 0.005))
                self.assertLess(fine, min(coarse / 4, 1e-2), (model, scheme))

    def test_stability_is_for_updates(self):
        self.assertIn("this scheme uses none", self.command(
            "stability", "cell-free-contraction", "--steps", 1, "--set", "splitting.scheme=ars222",
            status=2).stderr)

    def test_the_loop_alone(self):
        keys = {"time.end": 800, "time.dt": 0.25}
        reference = self.simulate("regazzoni2022", keys)
        for scheme, bound in [("fbe111", 1e-2), ("ars222", 5e-4), ("bpr353", 5e-4)]:  # valves
            run = self.simulate("regazzoni2022", {**keys, "splitting.scheme": scheme})
            self.assertLess(run.error(reference.traces, "lv_volume_mL"), bound, scheme)
            self.assertLess(np.ptp(run.traces["blood_volume_mL"]), 1e-6)

    def test_a_ventricle_ejects(self):
        keys = {**TINY_HEART, "mesh.shape": "ellipsoid", "mesh.spacing": 20, "time.end": 120,
                "time.dt": 1, "time.ep_dt": 0.125, "tissue.model": "monodomain"}
        reference = self.simulate("heartbeat", {**keys, "splitting.scheme": "strang",
                                                "tension.update": "exp2"})
        self.assertGreater(np.ptp(reference.traces["lv_volume_mL"]), 5)
        run = self.simulate("heartbeat", {**keys, "splitting.scheme": "ars222",
                                          "splitting.sweeps": 1})
        for column in ["lv_volume_mL", "lv_pressure_kPa"]:
            self.assertLess(run.error(reference.traces, column), 5e-3, column)
