"""A step ends in equilibrium, however poor its first guess, or else the run says so."""
import numpy as np

from harness import CommandTest

CUBE = """[time]\nend = 7\n[mesh]\nshape = slab\nsize = 2, 2, 2\nspacing = 1\n[cell]\nmodel = none
[mechanics]\nlaw = guccione\n[probe.p]\nposition = 1, 1, 1\n[output]\nfields = cauchy_stress_kPa
""" + "".join(f"[boundary.{axis}min]\ntype = sliding\n" for axis in "xyz")


class Equilibrium(CommandTest):
    def cube(self, keys):
        return self.simulate(self.write("cube.ini", CUBE), keys)

    def test_a_cube_returns_to_rest_when_its_tension_ends(self):
        for law in ["guccione", "holzapfel-ogden"]:
            for tension in [20, 60]:
                with self.subTest(law, tension=tension):
                    run = self.cube({"mechanics.law": law, "tension.prescribed": tension,
                                     "tension.course": "t < 2.5"})
                    self.assertLess(run.traces["lambda"][2], 0.9)
                    # A residual of 1e-4 kPa may be left, against a stiffness of 0.1 kPa or more.
                    np.testing.assert_allclose(run.traces["lambda"][3:], 1, atol=1e-3)
                    self.assertLess(abs(run.traces["p.cauchy_stress_xx_kPa"]).max(), 1e-2)

    def test_a_sudden_pull_is_the_stress_in_a_cube(self):
        run = self.cube({"boundary.xmax.pressure": -50, "boundary.xmax.course": "t > 2.5"})
        np.testing.assert_allclose(run.traces["p.cauchy_stress_xx_kPa"][3:], 50, rtol=1e-4)

    def test_a_residual_as_large_as_the_load_is_said(self):
        keys = {"boundary.xmax.displacement": "0.4, 0, 0", "boundary.xmax.type": "sliding",
                "boundary.xmax.course": "t > 2.5", "boundary.ymax.pressure": 0.1}
        self.assertEqual(self.cube(keys).summary["notices"], [])
        self.assertIn("The forces did not balance",
                      self.cube({**keys, "mechanics.tolerance": 0.1}).stderr)

    def test_a_lost_volume_is_seen_in_any_step_of_a_load(self):
        run = self.cube({"material.bulk_modulus": 0.01, "mechanics.law": "holzapfel-ogden",
                         "material.a": 0.01, "material.b": 0.1, "material.a_f": 0,
                         "material.a_s": 0, "material.a_fs": 0, "time.end": 6,
                         "boundary.xmax.type": "sliding", "boundary.ymax.type": "sliding",
                         "boundary.zmax.type": "sliding",
                         "boundary.xmax.displacement": "-1.2, 0, 0",
                         "boundary.xmax.course": "1 - abs(t - 3) / 3"})
        self.assertIn("At t = 3 ms, 100 % of the tissue had under half", run.stderr)
