"""A run checks itself: what cannot be ends it, and what is doubtful is said."""
import re

import numpy as np

from harness import CABLE, SITES, TINY_HEART, CommandTest

RELEASE = {"protocol.type": "quick-release", "protocol.release_time": 80, "time.end": 150}
BLOCK = """[time]\nend = 4\ndt = 1\n[mesh]\nshape = slab\nsize = 2, 1, 1\nspacing = 1
[cell]\nmodel = none\n[mechanics]\nlaw = guccione\n[probe.a]\nposition = 2, 1, 1\n"""
MUSCLE = """[time]\nend = 200\n[mesh]\nshape = slab\nsize = 2, 2, 2\nspacing = 2\nrefine = 0
[cell]\nmodel = none\n[calcium]\ncourse = 0.1 + 0.9 * t / 60 * exp(1 - t / 60)
[tension]\nmodel = rice2008\nt_ref = 55\n[mechanics]\nlaw = sundnes2014\n"""


class Checked(CommandTest):
    def notice(self, run, words):
        found = [notice for notice in run.summary["notices"] if words in notice]
        self.assertEqual(len(found), 1, run.summary["notices"])
        self.assertIn(found[0], run.stderr)
        return found[0]

    def figure(self, text, pattern):
        return float(re.search(pattern, text)[1])


class Coupling(Checked):
    def true_error(self, run, reference):
        def share(column, origin):
            miss = run.traces[column] - reference.at(run.traces["t_ms"], column)
            return abs(miss).max() / max(abs(reference.traces[column] - origin).max(), 0.01)
        return max(share("tension_kPa", 0), share("lambda", reference.traces["lambda"][0]))

    def test_a_tension_that_explodes_ends_the_run(self):
        run = self.simulate("cell-twitch", {
            **RELEASE, "protocol.final_stretch": 0.99, "tension.model": "hmt1998",
            "tension.update": "fe", "time.dt": 1}, status=3)
        self.assertIn("the update 'fe' is unstable", run.summary["error"])
        self.assertLess(abs(run.traces["tension_kPa"]).max(), 2000)
        self.assertEqual(run.summary["end_ms"], run.traces["t_ms"][-1])

    def test_an_unstable_update_is_not_blamed_on_the_cells(self):
        run = self.simulate("cell-free-contraction", {"tension.update": "fe"}, status=3)
        self.assertIn("the update 'fe' is unstable", run.summary["error"])
        self.assertNotIn("sdirk3", run.stderr)

    def test_one_cell_measures_its_error(self):
        clamp = {"protocol.type": "afterloaded", "mechanics.law": "sundnes2014", "time.end": 150,
                 "protocol.afterload": 5, "protocol.release_time": 80}
        release = {**RELEASE, "protocol.release_duration": 2, "protocol.final_stretch": 0.97}
        for case, keys, update, dt in [
                ("cell-twitch", release, "exp2", 1), ("cell-twitch", clamp, "grl", 1),
                ("cell-twitch", {**release, "tension.model": "land2017"}, "fe", 5),
                ("cell-twitch", {**release, "tension.model": "nhs2006"}, "fe", 5),
                ("cell-free-contraction", {"time.end": 250, "cell.prepace_beats": 1}, "exp2", 10)]:
            with self.subTest(f"{keys} {update}"):
                run = self.simulate(case, {**keys, "tension.update": update, "time.dt": dt})
                fine = self.simulate(case, {**keys, "tension.update": "exp2", "time.dt": 0.02})
                said = self.figure(self.notice(run, f"'{update}'"), r"in error by (\d+) %")
                self.assertAlmostEqual(said / 100 / self.true_error(run, fine), 1, delta=0.15)
                self.assertAlmostEqual(100 * run.summary["coupling_error"], said, delta=0.5)

    def test_a_short_release_is_only_said_where_it_matters(self):
        keys = {**RELEASE, "protocol.final_stretch": 0.99, "tension.update": "grl", "time.dt": 5}
        self.notice(self.simulate("cell-twitch", {**keys, "tension.model": "land2012"}),
                    "feels a slower one")
        at_rest = self.simulate("cell-twitch", {**keys, "protocol.release_time": 0})
        self.assertEqual(at_rest.summary["notices"], [])

    def test_tissue_estimates_its_error(self):
        case = self.write("muscle.ini", MUSCLE)
        fine = self.simulate(case, {"tension.update": "exp2", "time.dt": 0.25})
        self.assertEqual(fine.summary["notices"], [])
        long = self.simulate(case, {"tension.update": "grl", "time.dt": 10})
        self.assertAlmostEqual(long.summary["coupling_error"] / self.true_error(long, fine), 1,
                               delta=0.3)
        smooth = self.simulate(case, {"tension.update": "xsl", "time.dt": 1})
        self.assertGreater(self.true_error(smooth, fine), 0.1)
        self.notice(smooth, "in error by an estimated")
        self.notice(self.simulate(case, {"tension.update": "exp2", "time.dt": 20}), "swings")

    def test_a_load_may_jump_on_resting_tissue(self):
        run = self.simulate(self.write("muscle.ini", MUSCLE), {
            "calcium.course": 0.05, "time.end": 20, "boundary.xmin.type": "sliding",
            "boundary.xmax.traction": "2, 0, 0", "boundary.xmax.course": "if(t > 10, 1, 0)"})
        self.assertGreater(run.traces["lambda"][-1], 1.05)
        self.assertEqual(run.summary["notices"], [])

    def test_a_loose_tolerance_shortens_a_step_that_swings(self):
        run = self.simulate("cell-free-contraction",
                            {"time.tolerance": 1e-2, "tension.update": "exp2"})
        self.assertLess(run.summary["steps"], 100)

    def test_the_error_is_the_same_after_a_resume(self):
        for case in ["cell-free-contraction", self.write("muscle.ini", MUSCLE)]:
            keys = {"tension.update": "xsl", "time.dt": 4, "checkpoint.interval": 1000}
            whole = self.simulate(case, {**keys, "time.end": 120})
            part = self.simulate(case, {**keys, "time.end": 40})
            self.runs -= 1
            resumed = self.simulate(case, {**keys, "time.end": 120}, "--resume")
            self.assertNotEqual(part.summary["notices"], whole.summary["notices"])
            for key in ["notices", "coupling_error", "action_potential"]:
                self.assertEqual(resumed.summary.get(key), whole.summary.get(key))


class Bounds(Checked):
    def test_a_voltage_beyond_an_action_potential(self):
        keys = {"cell.model": "tentusscher2006", "cell.integrator": "rush-larsen", "time.dt": 1,
                "time.ep_dt": 1, "time.end": 30}
        run = self.simulate("cell-pacing", keys)
        self.notice(run, "reached +184 mV")
        self.notice(run, "a trial beat of tentusscher2006 comes out grossly wrong")
        self.notice(self.simulate("cell-pacing", {**keys, "time.dt": 30}), "reached +184 mV")
        run = self.simulate("cell-pacing", {"cell.model": "fitzhugh-nagumo", "time.end": 20,
                                            "stimulus.pace.amplitude": 1e5}, status=3)
        self.assertIn("which no membrane holds", run.summary["error"])

    def test_the_step_that_a_notice_names_does_not_overshoot(self):
        keys = {"cell.model": "tentusscher2006", "cell.integrator": "rush-larsen", "time.dt": 1,
                "time.end": 30}
        said = self.notice(self.simulate("cell-pacing", {**keys, "time.ep_dt": 0.2}), "would do")
        run = self.simulate("cell-pacing", {**keys, "time.ep_dt": self.figure(said, r"= (\S+) ms")})
        self.assertAlmostEqual(run.summary["action_potential"]["peak_mV"], 38, delta=10)

    def test_a_step_that_holds_the_wave_back(self):
        case, keys = self.write("cable.ini", CABLE), {"time.dt": 1, "time.end": 60}
        slow = self.simulate(case, {**keys, "time.ep_dt": 1})
        step = self.figure(self.notice(slow, "longer than the cells' upstroke"), r"= (\S+) ms")
        fair, fine = (self.simulate(case, {**keys, "time.ep_dt": dt}) for dt in (step, 0.01))
        times = [run.summary["last_activation_ms"] for run in (slow, fair, fine)]
        self.assertGreater(times[0] / times[2], 1.3)
        self.assertAlmostEqual(times[1] / times[2], 1, delta=0.08)

    def test_stimuli_that_cover_a_small_heart(self):
        run = self.simulate("heartbeat", {
            **TINY_HEART, "time.end": 4, "time.dt": 2, "cell.prepace_beats": 0,
            **{f"stimulus.{site}.radius": 200 for site in SITES}})
        self.assertIn("stimulus", self.notice(run, "the voltage had reached"))

    def test_a_chamber_cannot_hold_less_than_nothing(self):
        run = self.simulate("regazzoni2022", {"circulation.lv.rest_volume": 300}, status=3)
        self.assertIn("the la holds -", run.summary["error"])
        self.assertGreater(run.traces["la_volume_mL"].min(), 0)

    def test_a_concentration_that_runs_out(self):
        self.use_portable_kernels()
        model = self.write("leak.mmt", """[[model]]\ncell.V = -80\ncell.Nai = 10\n[cell]
t = 0 [ms] in [ms] bind time\ndot(V) = 0\n    in [mV]\n    label membrane_potential
dot(Nai) = -1\n    in [mM]\n""")
        run = self.simulate("cell-pacing", {"cell.model": model}, status=3)
        self.assertIn("the concentration cell.Nai is -", run.summary["error"])
        self.assertLess(run.summary["end_ms"], 11)

    def test_calcium_in_the_wrong_unit(self):
        self.notice(self.simulate("cell-twitch", {"calcium.course": "100 + t", "time.end": 50}),
                    "the calcium reached 150 uM")

    def test_a_stretch_in_per_cent(self):
        self.notice(self.simulate("cell-twitch", {"protocol.stretch": 110, "time.end": 1}),
                    "stretch was 110")

    def test_an_element_that_turns_over_cuts_the_step(self):
        case = self.write("block.ini", BLOCK)
        # So soft that the turned-over guess has a small residual, and is not dropped for that.
        keys = {"boundary.xmin.type": "fixed", "boundary.xmax.pressure": 1,
                "boundary.xmax.ramp": 4, "material.volumetric": "quadratic",
                "material.c": 0.876e-3, "material.bulk_modulus": 0.1}
        long, short = self.simulate(case, keys), self.simulate(case, {**keys, "time.dt": 0.05})
        self.notice(long, "has turned over. Halving")
        np.testing.assert_allclose(long.summary["probes"]["a"]["position_mm"],
                                   short.summary["probes"]["a"]["position_mm"], atol=1e-4)
        self.notice(short, "under half or over twice its volume")


class Balances(Checked):
    def test_a_load_on_a_free_body(self):
        case = self.write("block.ini", BLOCK)
        pull = {"boundary.xmax.traction": "3, 0, 0"}
        self.notice(self.simulate(case, pull), "force of 0.003 N")
        self.notice(self.simulate(case, {"boundary.xmax.traction": "0, 0.01, 0",
                                         "boundary.xmin.traction": "0, -0.01, 0"}),
                    "moment of 2e-05 N mm")
        self.notice(self.simulate(case, {"mechanics.body_force_z": -0.5}), "force of 0.001 N")
        self.notice(self.simulate(case, {**pull, "boundary.ymin.type": "sliding"}), "force of")
        balanced = self.simulate(case, {**pull, "boundary.xmin.traction": "-3, 0, 0"})
        self.assertEqual(balanced.summary["notices"], [])

    def test_a_block_that_drifts_on_its_spring(self):
        self.notice(self.simulate(self.write("block.ini", BLOCK), {
            "boundary.xmin.spring": 0.5, "boundary.xmax.traction": "2, 0, 0"}), "drifted 4.")

    def test_a_heart_that_its_pressure_drives_away(self):
        run = self.simulate("heartbeat", {
            **TINY_HEART, "time.end": 150, "boundary.base.type": "free",
            "boundary.base.spring": 0.1, "boundary.epi.spring": 0.2,
            "boundary.epi.directions": "normal"})
        said = self.notice(run, "open at the base")
        moved = np.linalg.norm(run.fields()[-1].point_data["displacement_mm"].mean(axis=0))
        self.assertAlmostEqual(self.figure(said, r"drifted (\S+) mm") / moved, 1, delta=0.2)

    def test_a_load_below_newtons_tolerance(self):
        run = self.simulate(self.write("block.ini", BLOCK), {
            "boundary.xmin.type": "fixed", "boundary.xmax.traction": "1, 0, 0",
            "mechanics.absolute_tolerance": 5})
        self.assertEqual(run.traces["a.x_mm"][-1], 2)
        self.notice(run, "The forces need not balance")

    def test_blood_that_a_loose_solve_loses(self):
        run = self.simulate("heartbeat", {**TINY_HEART, "time.end": 60,
                                          "mechanics.absolute_tolerance": 3})
        self.notice(run, "mL of blood had")
