"""UMFPACK and CHOLMOD serve the mechanics wherever our own factors do."""
import numpy as np

from harness import TINY_HEART, TINY_SLAB, CommandTest, Run, sets
from test_resume import contents, final_state

LIBRARIES = ["umfpack", "cholmod"]
# What a solver leaves undone differs with its preconditioner, so each must finish its work.
CONVERGED = {"mechanics.tolerance": 1e-9, "mechanics.absolute_tolerance": 1e-8}
SLAB = {**TINY_SLAB, "time.end": 20, "time.dt": 2, "time.ep_dt": 0.5, "mesh.refine": 0}
HEART = {**TINY_HEART, "time.end": 30, "time.ep_dt": 1, "cell.prepace_beats": 0}
INFLATION = {"mesh.spacing": 6, "time.end": 2}
COMPRESSIBLE = {"mechanics.element": "linear", "material.incompressible": "false",
                "material.bulk_modulus": 50}
SETTINGS = {
    "a free body": ("slab-free-contraction", SLAB),
    "a linear tangent": ("slab-free-contraction", {**SLAB, "mechanics.linearisation": "second"}),
    "the monolithic scheme": ("slab-free-contraction",
                              {**SLAB, "splitting.scheme": "monolithic", "time.end": 8}),
    "a saddle point": ("land2015-inflation", INFLATION),
    "a follower load": ("land2015-beam", {"mesh.spacing": 1}),
    "two cavities": ("heartbeat", HEART),
    "unloading": ("heartbeat", {**HEART, "mesh.shape": "ellipsoid", "time.end": 10,
                                "circulation.lv.imaged_pressure": 0.3})}


def choose(name, keys):
    return {**keys, "mechanics.preconditioner": name}


class Factorisations(CommandTest):
    def assert_same_motion(self, ours, theirs):
        for name, values in ours.traces.items():
            np.testing.assert_allclose(theirs.traces[name], values, rtol=0, err_msg=name,
                                       atol=1e-7 + 1e-6 * abs(values).max())

    def test_each_finds_the_same_solution(self):
        for setting, (case, keys) in SETTINGS.items():
            ours = self.simulate(case, {**keys, **CONVERGED})
            self.assertGreater(ours.summary["newton_iterations"], 0)
            for name in LIBRARIES:
                with self.subTest(setting=setting, name=name):
                    theirs = self.simulate(case, choose(name, {**keys, **CONVERGED}))
                    self.assert_same_motion(ours, theirs)

    def test_new_factors_leave_almost_no_residual(self):
        """A closed cavity on a fixed base has a symmetric tangent. Asked for up to nine digits,
        exact factors then need one iteration, where those in single precision need more."""
        keys = {**INFLATION, **COMPRESSIBLE, **CONVERGED, "mechanics.reuse_factors": "false",
                "mechanics.linear_solves": "exact"}
        for name, paper in [("direct", None), ("umfpack", "Davis 2004"), ("cholmod", "Chen")]:
            summary = self.simulate("land2015-inflation", choose(name, keys)).summary
            self.assertEqual(summary["gmres_iterations"] == summary["newton_iterations"],
                             name in LIBRARIES, name)
            if paper:
                self.assertIn(paper, str(summary["references"]))

    def test_a_resumed_run_on_other_threads_has_the_same_bits(self):
        """The heart is a saddle point. The beam is definite, and large enough for supernodes."""
        beam = {**COMPRESSIBLE, "mesh.size": "10, 3, 3", "mesh.spacing": 0.5, "time.end": 2}
        for case, keys, middle in [("heartbeat", HEART, 15), ("land2015-beam", beam, 1)]:
            for name in LIBRARIES:
                with self.subTest(case=case, name=name):
                    chosen = choose(name, {**keys, "checkpoint.interval": middle})
                    whole = self.simulate(case, chosen, "--threads", 1)
                    part = self.simulate(case, {**chosen, "time.end": middle}, "--threads", 3)
                    self.command("run", case, *sets(chosen), "--out", part.folder, "--resume",
                                 "--threads", 1)
                    self.assertEqual(contents(whole.folder), contents(part.folder))
                    self.assertTrue(final_state(whole.folder) == final_state(part.folder))

    def test_a_run_resumes_with_other_factors(self):
        keys = {**SLAB, **CONVERGED, "checkpoint.interval": 10}
        whole = self.simulate("slab-free-contraction", keys)
        part = self.simulate("slab-free-contraction", choose("cholmod", {**keys, "time.end": 10}))
        process = self.command("run", "slab-free-contraction", *sets(choose("umfpack", keys)),
                               "--out", part.folder, "--resume")
        self.assert_same_motion(whole, Run(part.folder, process))

    def test_each_works_on_ranks(self):
        if "PETSc" not in self.command("--version").stdout:
            self.skipTest("this build lacks PETSc")
        for setting in ["a free body", "a follower load"]:
            case, keys = SETTINGS[setting]
            keys = {**keys, **CONVERGED, **({"tissue.solver": "iterative"} if keys is SLAB else {})}
            self.ranks = 0
            ours = self.simulate(case, keys)
            self.ranks = 2
            for name in LIBRARIES:
                with self.subTest(setting=setting, name=name):
                    theirs = self.simulate(case, choose(name, keys))
                    self.assertEqual(theirs.summary["ranks"], 2)
                    self.assert_same_motion(ours, theirs)
