"""The monolithic scheme has its orders, the splitting schemes' limit, and Newton's convergence."""
import numpy as np

from harness import CABLE, TINY_HEART, TINY_SLAB, CommandTest, sets, two_sizes
from test_imex import COLUMNS, Smooth

MONOLITHIC = {"splitting.scheme": "monolithic"}
FEEDBACK = {"tissue.deformation": "collifranzone", "sac.currents": "potassium",
            "sac.potassium": 0.1}


class Orders(Smooth):
    @two_sizes
    def test_orders_of_both_treatments_and_one_limit(self):
        self.shrink()
        columns = COLUMNS + ["a.ue_mV"]
        limit = self.end("bpr353", 0.05, FEEDBACK, columns)
        for treatment in ["implicit", "semi-implicit"]:
            for order in (1, 2):
                found = self.assert_order("monolithic", order, {
                    **FEEDBACK, "monolithic.order": order, "monolithic.treatment": treatment},
                    0.05, columns)
                np.testing.assert_allclose(found, limit, rtol=2e-3 if order == 1 else 1e-4)

    @two_sizes
    def test_the_second_order_holds_in_every_setting(self):
        self.shrink()
        for keys in [{"cell.location": "points", "mesh.refine": 0},
                     {"tissue.element": "quadratic", "mechanics.element": "taylor-hood",
                      "tissue.deformation": "spatial", "mesh.size": "2, 1, 1"},
                     {"material.viscosity": 3, "material.density": 1e3, "mesh.refine": 0},
                     {"tension.coupling": "weak", "tissue.model": "monodomain"},
                     {"bath.thickness": 1, "mesh.refine": 0},
                     {"mechanics.law": "none"}]:
            columns = COLUMNS[:3]
            found = self.assert_order("monolithic", 2, keys, 0.1, columns)
            np.testing.assert_allclose(found, self.end("bpr353", 0.05, keys, columns), rtol=2e-4,
                                       err_msg=str(keys))

    def test_newton_converges_quadratically(self):
        run = self.simulate(self.case, {**MONOLITHIC, **FEEDBACK, "time.dt": 2, "time.ep_dt": 2,
                                        "splitting.tolerance": 1e-13})
        residuals = np.array(run.summary["hardest_newton_solve"]["residuals_kPa"])
        near = np.log(residuals[(residuals < 0.3) & (residuals > 1e-11)])
        self.assertGreater(len(near), 2, residuals)
        self.assertGreater((near[-1] - near[-2]) / (near[-2] - near[-3]), 1.7, residuals)

    def test_gmres_hardly_feels_two_refinements(self):
        for preconditioner in ["gauss-seidel", "condensed"]:
            counts = []
            for level in range(3):
                summary = self.simulate(self.case, {
                    **MONOLITHIC, "tissue.deformation": "spatial", "mesh.subdivide": level,
                    "time.end": 1, "time.dt": 0.25, "time.ep_dt": 0.25, "splitting.tolerance": 1e-7,
                    "monolithic.preconditioner": preconditioner}).summary
                counts.append(summary["gmres_iterations"] / summary["newton_iterations"])
            self.assertLess(max(counts), 1.5 * counts[0], counts)

    def test_both_interpolations_have_one_limit_in_space(self):
        gaps = [abs(np.subtract(*(
            self.end("monolithic", 0.1, {"mechanics.law": "none", "mesh.refine": level,
                                         "monolithic.currents": kind}, ["a.v_mV"])[0]
            for kind in ("ici", "svi")))) for level in (1, 2)]
        self.assertAlmostEqual(np.log2(gaps[0] / gaps[1]), 2, delta=0.3)


class Settings(CommandTest):
    def test_stiff_cells_take_long_steps(self):
        for model in ["tentusscher2006", "grandi2010", "winslow1999"]:
            keys = {"cell.model": model, "time.end": 60, "cell.prepace_beats": 0, "time.dt": 0.5,
                    "output.interval": 1, "time.max_cuts": 0}
            reference = self.simulate("cell-free-contraction", {
                **keys, "splitting.scheme": "strang", "tension.update": "exp2", "time.dt": 0.01,
                "cell.tolerance": 1e-8})
            coarse, fine = (self.simulate("cell-free-contraction", {
                **keys, **MONOLITHIC, "time.ep_dt": step}).error(reference.traces, "tension_kPa")
                for step in (0.25, 0.01))
            self.assertLess(fine, min(coarse / 20, 2e-3), model)

    def test_a_wave_of_a_model_with_switches(self):
        case = self.write("cable.ini", CABLE + "[probe.a]\nposition = 15, 0, 0\n")
        keys = {"time.end": 400, "time.dt": 1, "time.max_cuts": 0, "time.ep_dt": 0.05}
        split, whole = (self.simulate(case, {**keys, "splitting.scheme": scheme}).summary
                        for scheme in ("strang", "monolithic"))
        for time in ["activation_ms", "repolarisation_ms"]:
            self.assertAlmostEqual(whole["probes"]["a"][time], split["probes"]["a"][time],
                                   delta=0.5)

    def test_quadratic_potentials_are_nearer_on_the_same_nodes(self):
        self.use_portable_kernels()
        case = self.write("cable.ini", """[time]\nend = 1\ndt = 0.002\n[splitting]\nscheme = strang
[mesh]\nshape = sheet\nsize = 1, 1\nspacing = 0.25\n[cell]\nmodel = m.mmt
[tissue]\nmodel = monodomain\nconductivity = 0.1, 0.05, 0.05\nsurface_to_volume = 1000
tolerance = 1e-9\n[initial]\nv = cos(pi * x) * cos(pi * y)\n[probe.a]\nposition = 0, 0, 0\n""")
        self.write("m.mmt", "[[model]]\nm.V = 0\n[m]\ntime = 0 in [ms] bind time\n"
                   "s = 0 in [A/F] bind stimulus\ndot(V) = s\n    label membrane_potential\n")
        errors = {kind: [abs(self.simulate(case, {"tissue.element": kind, "mesh.refine": level}
                                           ).traces["a.v_mV"][-1] - np.exp(-0.015 * np.pi**2))
                         for level in (1, 2)] for kind in ("linear", "quadratic")}
        self.assertLess(errors["quadratic"][1], errors["linear"][1] / 5, errors)
        self.assertGreater(np.log2(np.divide(*errors["quadratic"])), 3, errors)

    @two_sizes
    def test_ventricles_meet_the_splitting(self):
        smaller = self.size({"mesh.spacing": 20, "time.end": 80, "cell.prepace_beats": 1}, {})
        for model in self.size(["closed-loop"], ["windkessel", "closed-loop"]):
            keys = {**TINY_HEART, "time.end": 120, "circulation.model": model, "time.dt": 1,
                    "time.ep_dt": 0.25, "mechanics.element": "linear", "cell.quiet_change": 0,
                    **smaller}
            split = self.simulate("heartbeat", {**keys, "splitting.scheme": "strang",
                                                "tension.update": "exp2", "time.ep_dt": 0.1})
            whole = self.simulate("heartbeat", {**keys, **MONOLITHIC, "splitting.tolerance": 1e-4,
                                                "monolithic.preconditioner": "condensed"})
            for column in ["lv_pressure_kPa", "rv_volume_mL"]:
                self.assertLess(whole.error(split.traces, column), 0.02, (model, column))
        self.assertLess(np.ptp(whole.traces["blood_volume_mL"]), 1e-4)

    @two_sizes
    def test_it_resumes_to_the_same_bits_on_any_threads(self):
        third = self.size(1, 10)
        keys = {"mesh.spacing": 12, "time.end": 3 * third, "checkpoint.interval": third}
        whole = self.simulate("gerbi2018", keys, "--threads", 2)
        first = self.simulate("gerbi2018", {**keys, "time.end": 2 * third}, "--threads", 1)
        self.command("run", "gerbi2018", *sets(keys), "--out", first.folder, "--resume")
        self.assertEqual((first.folder / "traces.csv").read_text(),
                         (whole.folder / "traces.csv").read_text())

    def test_what_it_cannot_do_is_refused(self):
        for case, keys, words in [
                ("cell-twitch", {"protocol.type": "afterloaded", "protocol.afterload": 5},
                 "use another scheme"),
                ("slab-free-contraction", {**TINY_SLAB, "monolithic.currents": "svi",
                                           "tissue.deformation": "collifranzone"}, "needs cell"),
                ("slab-free-contraction", {"tissue.element": "quadratic", "mesh.refine": 0},
                 "mesh.refine of 1")]:
            self.assertIn(words, self.refusal(case, {**keys, **MONOLITHIC}))

    def test_a_step_that_fails_is_halved(self):
        run = self.simulate("slab-free-contraction", {
            **TINY_SLAB, **MONOLITHIC, "time.ep_dt": 1, "monolithic.max_iterations": 4})
        self.assertGreater(run.summary["cut_steps"], 0)
        self.assertIn("monolithic.max_iterations", run.stderr)
