"""Springs, dashpots, inertia, viscosity and loads over time, against exact motions."""
import numpy as np

from harness import TINY_SLAB, CommandTest, sets

# A cube of 1 mm, so stiff that it moves as a whole. 1000 kg/m^3 is 1 kPa ms^2/mm^2.
BLOCK = """
[time]
end = 60
dt = 0.25
[mesh]
shape = slab
size = 1, 1, 1
spacing = 1
[cell]
model = none
[mechanics]
law = guccione
absolute_tolerance = 1e-9
[material]
c = 1000
b_ff = 1
b_xx = 1
b_fx = 1
bulk_modulus = 1000
[probe.a]
position = 1, 0, 0
"""
PULLED = {"boundary.xmin.spring": "1e4 Pa/m", "boundary.xmax.traction": "0.001, 0, 0"}
ELEMENTS = ["linear", "linear-p0", "stabilised", "quadratic", "quadratic-p0", "taylor-hood"]


class Dynamics(CommandTest):
    def error(self, keys, exact, axis="x"):
        run = self.simulate(self.write("block.ini", BLOCK), keys)
        time, position = run.traces["t_ms"], run.traces[f"a.{axis}_mm"]
        return abs(position - position[0] - exact(time)).max() / abs(exact(time)).max()

    def test_a_spring_and_a_dashpot_creep_on_every_element(self):
        for shape in ["hexahedron", "tetrahedron"]:
            for element in ELEMENTS:
                self.assertLess(self.error(
                    {**PULLED, "boundary.xmin.dashpot": "200 Pa*s/m", "mesh.element": shape,
                     "mechanics.element": element}, lambda t: 0.1 * (1 - np.exp(-t / 20))), 3e-4)

    def test_a_mass_swings_on_a_spring_at_the_order_of_its_rates(self):
        for rates, order in [("bdf1", 1), ("bdf2", 2)]:
            coarse, fine = (self.error(
                {**PULLED, "material.density": 1000, "mechanics.rates": rates, "time.dt": dt},
                lambda t: 0.1 * (1 - np.cos(t / 10))) for dt in (0.25, 0.125))
            self.assertAlmostEqual(np.log2(coarse / fine), order, delta=0.1)
        self.assertLess(fine, 1e-3)

    def test_a_free_mass_falls(self):
        self.assertLess(self.error({"material.density": 2000, "mechanics.body_force_z": "-1e-3"},
                                   lambda t: -1e-3 * t**2 / 4, "z"), 1e-4)

    def test_a_normal_spring_lets_its_surface_slide(self):
        keys = {**PULLED, "boundary.zmin.spring": 0.03, "boundary.zmax.spring": 0.03, "time.end": 1}
        normal = {"boundary.zmin.directions": "normal", "boundary.zmax.directions": "normal"}
        self.assertLess(self.error(keys, lambda t: (t > 0) * 0.001 / 0.07), 1e-3)
        self.assertLess(self.error({**keys, **normal}, lambda t: (t > 0) * 0.1), 1e-3)

    def test_a_confined_viscous_block_creeps(self):
        walls = {f"boundary.{side}.type": "sliding"
                 for side in ["xmin", "ymin", "ymax", "zmin", "zmax"]}
        self.assertLess(self.error(
            {**walls, "boundary.xmax.pressure": 0.02, "material.viscosity": "40000 Pa*s"},
            lambda t: -0.02 / 2000 * (1 - np.exp(-t / 20))), 2e-3)

    def test_a_load_follows_its_formula_or_its_own_equation(self):
        self.assertLess(self.error(
            {**PULLED, "boundary.xmax.course": "if(t < 30, wave, 0)", "define.wave": "sin(t / 7)"},
            lambda t: 0.1 * np.sin(t / 7) * (t < 30)), 1e-4)
        self.assertLess(self.error(
            {**PULLED, "boundary.xmax.course": "load", "rate.load": "(1 - load) / 9"},
            lambda t: 0.1 * (1 - np.exp(-t / 9))), 1e-4)
        self.assertLess(self.error(
            {"boundary.xmin.type": "fixed", "boundary.xmin.displacement": "0, 0.5, 0",
             "boundary.xmin.ramp": 40}, lambda t: 0.5 * np.minimum(t / 40, 1), "y"), 1e-6)

    def test_faults_in_formulas_name_their_key(self):
        case = self.write("block.ini", BLOCK)
        for keys, words in [
                ({"boundary.xmax.course": "sin(t"}, r"boundary.xmax.course: .*'\)'"),
                ({"boundary.xmax.course": "x * t"}, "boundary.xmax.course: .*not on x"),
                ({"boundary.xmax.course": "wav", "define.wave": "t"}, "did you mean 'wave'"),
                ({"define.a": "b", "define.b": "a + 1"}, "define.[ab]: .*depends on itself"),
                ({"define.a": "d(t, 2)"}, "define.a: .*with x, y, z or t"),
                ({"material.incompressible": True, "mechanics.element": "linear"},
                 "use taylor-hood or stabilised")]:
            process = self.command("check", case, *sets({**PULLED, **keys}), status=2)
            self.assertRegex(process.stderr, words)

    def test_the_coupled_slab_twitches_alike_on_every_element(self):
        keys = {**TINY_SLAB, "cell.prepace_beats": 2, "time.end": 60, "time.dt": 2}
        linear = self.simulate("slab-free-contraction", keys)
        self.assertLess(linear.traces["lambda"].min(), 0.95)
        for shape in ["hexahedron", "tetrahedron"]:
            for element in ELEMENTS:
                run = self.simulate("slab-free-contraction", {
                    **keys, "mesh.element": shape, "mechanics.element": element})
                for column in ["lambda", "tension_kPa", "corner.y_mm"]:
                    self.assertLess(run.error(linear.traces, column), 1e-4, (shape, element))
