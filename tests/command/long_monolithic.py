"""Gerbi's beat, and the monolithic scheme against splitting, as the manual reports them."""
import numpy as np

from harness import MMHG, CommandTest

STRANG = {"splitting.scheme": "strang", "tension.update": "exp2"}
WHOLE = {"splitting.scheme": "monolithic", "monolithic.preconditioner": "condensed",
         "splitting.tolerance": 1e-4}
SEMI = {"splitting.scheme": "monolithic", "monolithic.treatment": "semi-implicit"}
WAVE = {"stimulus.pace.box": "0, 0, 0, 3, 5, 5", "stimulus.pace.amplitude": 80, "time.end": 120,
        "cell.model": "tentusscher2006",
        "tissue.surface_to_volume": 10, "tissue.model": "monodomain", "output.interval": 4,
        "cell.tolerance": 1e-4, "mechanics.tolerance": 1e-3, "mechanics.absolute_tolerance": 1e-6}
BEAT = {"mesh.spacing": 9, "monolithic.currents": "ici", "tissue.surface_to_volume": 0.5,
        "time.end": 320, "time.tolerance": "", "output.interval": 4, "tension.diffusion": 0,
        "mechanics.tolerance": 1e-3, "tissue.deformation": "none", "output.wall_motion": "false"}


def steps(dt, ep_dt=None):
    return {"time.dt": dt, "time.ep_dt": ep_dt or dt}


def adaptive(tolerance, ep_dt):
    return {"time.tolerance": tolerance, "time.ep_dt": ep_dt, "time.max_dt": 4}


class Monolithic(CommandTest):
    def beat(self, keys):
        run = self.simulate("gerbi2018", keys)
        left = run.summary["cavities"]["lv"]
        print("#", {name: run.summary[name] for name in [
            "wall_s", "steps", "cut_steps", "newton_iterations", "gmres_iterations", "wall_motion",
            "prestress", "last_activation_ms"]}, left["edv_mL"], left["ejection_fraction"],
            left["peak_pressure_kPa"] / MMHG, run.traces["lv_volume_mL"][-1])
        self.assert_four_phases(run, "lv")
        self.assertEqual(run.summary["activated_fraction"], 1)
        self.assertLess(run.summary["prestress"]["distance_mm"], 0.05)
        for column in ["lv_volume_mL", "lv_pressure_kPa"]:
            self.assertAlmostEqual(run.traces[column][-1] / run.traces[column][0], 1, delta=0.02)
        return run

    def test_monolithic_gerbi2018(self):
        self.assert_human(self.beat({}))

    def test_monolithic_patient(self):
        run = self.beat({"mesh.file": self.shared("meshes/lv_ldrb_patient/mesh.msh"),
                         "mesh.unit": "mm"})
        self.assertGreater(run.summary["cavities"]["lv"]["ejection_fraction"], 0.2)

    def test_monolithic_and_splitting_have_one_limit(self):
        rows = self.study("converge", "slab-free-contraction", {}, "--steps", "1,0.5,0.25",
                          "--vary", "splitting.scheme=godunov,strang,monolithic")
        print("#", self.process.stdout.replace("\n", "\n# "))
        self.assertEqual(len(list(self.out.glob("runs/reference-?"))), 1)
        for first in (0, 3, 6):
            errors = [row["error"] for row in rows[first:first + 3]]
            self.assertTrue(errors[0] > 1.8 * errors[1] > 1.8**2 * errors[2], errors)
        rows = self.study("converge", "slab-free-contraction", {  # a uniform slab of any size
            "mesh.size": "2, 2, 2", "mesh.spacing": 2, "mesh.refine": 0,
            "probe.corner.position": "2, 2, 2"},
            "--steps", 0.0625, "--vary", "splitting.scheme=godunov,strang,monolithic")
        self.assertLess(max(row["error"] for row in rows), 2e-3)

    def test_monolithic_gmres_under_refinement(self):
        counts = []
        for level in range(3):
            summary = self.simulate("gerbi2018", {
                "mesh.spacing": 14, "mesh.subdivide": level, "time.end": 2, "time.tolerance": "",
                "tissue.surface_to_volume": 0.5}).summary
            gmres, newton = (summary[f"{name}_iterations"] - summary[f"preload_{name}_iterations"]
                             for name in ("gmres", "newton"))
            counts.append(gmres / newton)
            print("#", summary["mesh"], gmres, newton, summary["block_iterations"],
                  summary["cg_iterations"])
        self.assertLess(max(counts), 1.5 * counts[0])

    def race(self, case, keys, columns, reference, entrants):
        """Each entrant's error, by its scheme."""
        exact = self.simulate(case, {
            **keys, **STRANG, **reference, "cell.tolerance": 1e-8, "tissue.tolerance": 1e-6,
            "mechanics.tolerance": 1e-6, "mechanics.absolute_tolerance": 1e-7}).traces
        errors = {}
        for own in entrants:
            run = self.simulate(case, {**keys, **own}, "--threads", 1)
            error = max(run.error(exact, column) for column in columns)
            errors.setdefault(own["splitting.scheme"], []).append(error)
            print("#", *own.values(), f"error {error:.2g}",
                  f"{run.summary['wall_s'] - run.summary['stage_s']['prepacing']:.3g} s",
                  run.summary["newton_iterations"], run.summary["cut_steps"], flush=True)
        self.assertLess(max(np.min(errors[scheme]) for scheme in ("strang", "monolithic")), 5e-3)

    def test_monolithic_cost_in_a_slab(self):
        self.race("slab-free-contraction", WAVE, ["tension_kPa"], steps(0.125, 0.005), [
            {"splitting.scheme": "godunov", **steps(0.5, 0.025)},
            *({**STRANG, **steps(*both)} for both in [(4, 0.25), (2, 0.1), (1, 0.025)]),
            *({**WHOLE, **steps(4, step)} for step in (0.1, 0.05)),
            *({**WHOLE, **adaptive(tolerance, 0.05)} for tolerance in (1e-3, 1e-4)),
            {**SEMI, **steps(4, 0.025)}])

    def test_monolithic_cost_in_a_ventricle(self):
        """Steps that choose themselves land on the valves' events, which even ones miss."""
        reference = {**adaptive(1e-5, 0.01), "time.dt": 0.25, "time.max_dt": 0.25}
        self.race("gerbi2018", BEAT, ["lv_pressure_kPa", "lv_volume_mL"], reference, [
            {"splitting.scheme": "godunov", **adaptive(1e-4, 0.1)}, {**STRANG, **steps(2, 0.1)},
            *({**STRANG, **adaptive(*both)} for both in [(1e-3, 0.25), (1e-4, 0.1), (1e-5, 0.05)]),
            *({**WHOLE, **adaptive(tolerance, 0.1)} for tolerance in (1e-3, 1e-4, 1e-5)),
            {**SEMI, **steps(4, 0.1)}])
