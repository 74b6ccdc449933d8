"""The cases at full size, and the slower studies: make check-long [ONLY=word]."""
import manual
from harness import HMT, SOURCE, CommandTest, Gmsh
from long_anatomy import Rings  # noqa: F401
from long_benchmarks import Full  # noqa: F401
from long_machines import Machines  # noqa: F401
from long_cases import Shipped  # noqa: F401
from long_coupling import Coupling  # noqa: F401
from long_monolithic import Monolithic  # noqa: F401
from long_papers import Papers  # noqa: F401
from long_ranks import Ranks  # noqa: F401
from long_release import Release  # noqa: F401
from long_resume import Stops  # noqa: F401
from long_sizes import Estimates  # noqa: F401

ANATOMICAL = "meshes/biv_cbcbeat_mesh115/biventricle.msh"
TAGS = {"mesh.unit": "mm", "surfaces.base": 10, "surfaces.rv": 20, "surfaces.lv": 30,
        "surfaces.epi": 40}
CommandTest.is_long = True


def load_tests(loader, tests, _):
    """Adds the tests of the quick files that are marked two_sizes or long_only."""
    for path in sorted(SOURCE.glob("tests/command/test_*.py")):
        for group in loader.loadTestsFromName(path.stem):
            tests.addTests(test for test in group if type(test).__module__ == path.stem
                           and hasattr(getattr(test, test._testMethodName), "suites"))
    return tests


class Long(CommandTest):
    def simulate(self, *arguments):
        run = super().simulate(*arguments)
        figures = ["wall_s", "peak_memory_MB", "newton_iterations", "cut_steps",
                   "first_activation_ms", "last_activation_ms"]
        print("#", {name: run.summary[name] for name in figures})
        for name, cavity in run.summary["cavities"].items():
            print("#", name, {k: v for k, v in cavity.items() if isinstance(v, float)})
        return run

    def assert_heartbeat(self, run):
        self.assert_human(run)
        spread = run.summary["last_activation_ms"] - run.summary["first_activation_ms"]
        self.assertTrue(50 <= spread <= 150, spread)
        for name in ["lv", "rv"]:
            self.assert_four_phases(run, name)

    def test_manual_commands_take_their_first_steps(self):
        """All but bench, which has its own tests, and on two ranks at most."""
        manual.provide_files(self)
        for words, ranks in manual.in_pages():
            with self.subTest(" ".join(words)):
                self.ranks = min(ranks, 2)
                if words[0] in ["run", "converge", "compare"]:
                    self.command(*words, "--set", "time.end=1", "--quiet")
                elif words[0] != "bench":
                    self.command(*words)

    def test_inflation(self):
        run = self.simulate("biventricle-inflation", {"mechanics.absolute_tolerance": 1e-30})
        self.assertAlmostEqual(run.summary["mesh"]["elements"], 6000, delta=600)
        self.assertEqual((run.summary["steps"], run.summary["cut_steps"]), (28, 0))
        self.assertLessEqual(run.summary["newton_iterations"], 144)

    def test_pv_loop(self):
        run = self.simulate("biventricle-pv-loop")
        self.assertEqual(run.traces["t_ms"][1], 1)
        for name in ["lv", "rv"]:
            self.assert_four_phases(run, name)
            self.assertGreater(run.summary["cavities"][name]["ejection_fraction"], 0.1)

    def test_heartbeat_generated(self):
        self.assert_heartbeat(self.simulate("heartbeat"))

    def test_heartbeat_anatomical(self):
        self.assert_heartbeat(self.simulate("heartbeat", {
            "mesh.file": self.shared(ANATOMICAL), **TAGS}))

    def test_heartbeat_ambit_in_two_formats(self):
        folder = self.shared("meshes/biv_ambit")
        xdmf = self.simulate("heartbeat", {"mesh.file": folder / "heart3D_domain.xdmf"})
        carp = self.simulate("heartbeat", {"mesh.file": folder / "opencarp/heart.pts"})
        self.assert_four_phases(xdmf, "lv")
        self.assert_same_traces(xdmf, carp, 2e-3)

    def test_heartbeat_on_other_public_meshes(self):
        for name, unit in [("biv_arostica_coarse/bi_ventricular.xdmf", "m"),
                           ("lv_ldrb_patient/mesh.msh", "mm")]:
            run = self.simulate("heartbeat", {"mesh.file": self.shared(f"meshes/{name}"),
                                              "mesh.unit": unit})
            self.assert_four_phases(run, "lv")
            self.assertEqual(run.summary["activated_fraction"], 1)

    def test_unloading_public_meshes(self):
        for name in ["biv_ambit/heart3D_domain.xdmf", "lv_ldrb_patient/mesh.msh"]:
            run = self.simulate("heartbeat", {
                "mesh.file": self.shared(f"meshes/{name}"), "time.end": 2, "mesh.refine": 0,
                "circulation.lv.imaged_pressure": "10 mmHg",
                "circulation.rv.imaged_pressure": "4 mmHg"})
            away = run.fields()[0].point_data["displacement_mm"]
            self.assertLess((away**2).sum(axis=1).max()**0.5, 0.1)

    def test_anatomical_heart_moved(self):
        keys = {**TAGS, "time.end": 120}
        still = self.simulate("heartbeat", {**keys, "mesh.file": self.shared(ANATOMICAL)})
        mesh = Gmsh(self.shared(ANATOMICAL))
        mesh.move()
        moved = self.simulate("heartbeat", {
            **keys, "mesh.file": self.write("moved.msh", mesh.text())})
        self.assert_same_traces(still, moved, 2e-3)

    def study(self, *arguments):
        rows = super().study(*arguments)
        print("\n".join("# " + line for line in self.process.stdout.splitlines()))
        return rows

    def linearisations(self, case, keys):
        rows = self.study("compare", case, keys,
                          "--vary", "mechanics.linearisation=first,second,mixed")
        self.assertLess(max(row["error"] for row in rows), 1e-6)
        return [row["newton_iterations"] for row in rows]

    def test_linearisations_in_the_slab(self):
        for model in [HMT, {}]:
            first, second, mixed = self.linearisations("slab-free-contraction", model)
            self.assertTrue(first == mixed < second)

    def test_linearisations_in_inflation(self):
        self.assertEqual(len(set(self.linearisations("biventricle-inflation", {}))), 1)

    def test_linearisations_in_the_loop(self):
        first, second, mixed = self.linearisations("biventricle-pv-loop", {"mesh.refine": 0})
        self.assertTrue(first == mixed < min(second, 2184))

    def test_strang_is_of_second_order_behind_a_wave(self):
        rows = self.study("converge", "slab-free-contraction", {
            "mesh.size": "6, 1, 1", "mesh.spacing": 1, "probe.corner.position": "6, 1, 1",
            "stimulus.pace.box": "0, 0, 0, 1, 1, 1", "stimulus.pace.amplitude": 100,
            "tissue.surface_to_volume": 20, "time.end": 80, "tension.update": "exp2",
            "splitting.scheme": "strang", "cell.tolerance": 1e-8, "tissue.tolerance": 1e-6},
            "--steps", "0.5,0.25,0.125")
        self.assertGreater(min(row["order"] for row in rows[1:]), 1.8)

    def test_second_order_does_a_third_of_the_work_at_equal_error(self):
        rows = self.study("converge", "biventricle-pv-loop", {
            "mesh.spacing": 14, "mesh.refine": 0, "time.end": 250, "time.ep_dt": 5,
            "stimulus.endocardium.surface": "", "stimulus.endocardium.amplitude": 30},
            "--steps", "4,0.5", "--vary", "tension.update=grl,exp2")
        self.assertLess(rows[2]["error"], rows[1]["error"])
        self.assertLess(3 * rows[2]["newton_iterations"], rows[1]["newton_iterations"])
