"""check, init, list, help and --version."""
import re

from harness import CommandTest, sets, two_sizes

# What makes a case quick to set up. Each key is one that the case has anyway.
COARSE = {"arens2018": {"mesh.spacing": 3}, "arostica2025-ventricle": {"mesh.spacing": 14},
          "augustin2016": {"mesh.spacing": 3, "cell.prepace_beats": 1, "tissue.velocities": ""},
          **{case: {"mesh.spacing": 12} for case in [
              "biventricle-pv-loop", "collifranzone2018", "heartbeat"]},
          "niederer2011": {"mesh.spacing": 3}}


class Commands(CommandTest):
    @two_sizes
    def test_every_shipped_case_is_valid_and_uses_all_its_keys(self):
        listing = self.command("list").stdout.split("\n\n")[0]
        cases = re.findall(r"^  (\S+)", listing, re.MULTILINE)
        self.assertGreaterEqual(len(cases), 6)
        for case in cases:
            keys = self.size(COARSE.get(case, {}), {})
            if case == "augustin2016":
                keys = {**keys, "time.ep_dt": 0.1}
            if case == "arostica2025-biventricle":
                if not self.is_long:  # its only mesh is large
                    self.assertIn("mesh.file", self.command("check", case, status=2).stderr)
                    continue
                keys = {"mesh.file": self.shared("meshes/biv_arostica_coarse/fibers_biv.vtk")}
            process = self.command("check", case, *sets(keys))
            self.assertRegex(process.stdout, r"memory +about \d+ MB")
            self.assertNotIn("no effect", process.stderr)
        self.assertEqual(list(self.folder.iterdir()), [])

    def test_a_coarse_mesh_is_named_with_a_refinement_that_would_do(self):
        words = ["check", "slab-free-contraction", "--set", "stimulus.pace.surface=xmin",
                 "--set", "tissue.surface_to_volume=20"]
        level = re.search(r"under-resolved.*mesh.refine = (\d)", self.command(*words).stderr)[1]
        self.assertEqual(self.command(*words, "--set", f"mesh.refine={level}").stderr, "")

    def test_init_copies_a_case_and_never_overwrites(self):
        self.command("init", "cell-pacing")
        self.assertIn("# positive depolarises", (self.folder / "cell-pacing.ini").read_text())
        self.assertIn("already exists", self.command("init", "cell-pacing", status=2).stderr)
        self.command("init", "cell-pacing", "--set", "time.end=7", "--out", "short.ini")
        self.assertEqual(self.simulate("short.ini").summary["end_ms"], 7)

    def test_every_key_has_help_and_a_valid_default(self):
        defaults = []
        for line in self.command("list", "keys").stdout.splitlines():
            key = line.split()[0].replace("PARAMETER", "ina.g")
            default = re.search("Default: (.*)", self.command("help", key).stdout)
            if default and "NAME" not in key:
                defaults += ["--set", f"{key}={default[1]}"]
        self.command("check", "cell-pacing", *defaults)

    def test_help_covers_units_sections_models_and_commands(self):
        for topic, words in [("time.dt", "bare number is in ms"), ("stimulus", "NAME.period"),
                             ("rice2008", "regulation.half"), ("grl", "Sundnes"),
                             ("run", "--linearisation"), ("mesh", "mesh.refine")]:
            self.assertIn(words, self.command("help", topic).stdout)
        self.assertIn("--json", self.command("mesh", "info", "--help").stdout)

    def test_the_version_names_the_libraries(self):
        self.assertRegex(self.command("--version").stdout, r"myosplit \d.*\n.*SUNDIALS \d")
