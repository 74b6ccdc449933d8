"""The ventricular cases at full size: make check-long [ONLY=word]."""
from harness import CommandTest, Gmsh

ANATOMICAL = "meshes/biv_cbcbeat_mesh115/biventricle.msh"
TAGS = {"mesh.unit": "mm", "surfaces.base": 10, "surfaces.rv": 20, "surfaces.lv": 30,
        "surfaces.epi": 40}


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

    def test_anatomical_heart_moved(self):
        keys = {**TAGS, "time.end": 120}
        still = self.simulate("heartbeat", {**keys, "mesh.file": self.shared(ANATOMICAL)})
        mesh = Gmsh(self.shared(ANATOMICAL))
        mesh.move()
        moved = self.simulate("heartbeat", {
            **keys, "mesh.file": self.write("moved.msh", mesh.text())})
        self.assert_same_traces(still, moved, 2e-3)
