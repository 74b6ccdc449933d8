"""The manual is true. `make check-long ONLY=manual` also runs its heavy commands."""
import re
import sys
from pathlib import Path

import manual
from harness import COMMAND, SOURCE, CommandTest, sets, shell, two_sizes

SMALLER = {"cell-free-contraction": {"cell.prepace_beats": 1},
           "ellipsoid-beat.ini": {"cell.prepace_beats": 1, "mesh.refine": 0, "time.dt": 5,
                                  "time.ep_dt": 1, "tissue.surface_to_volume": 0.5}}


class Manual(CommandTest):
    @two_sizes
    def test_the_tutorial_runs_as_written(self):
        page = SOURCE / "docs/tutorial.md"
        script = "".join(manual.blocks(page, "sh"))
        for case, keys in self.size(SMALLER, {}).items():
            script = re.sub(rf"(?m)^myosplit \w+ {case}", rf"\g<0> {' '.join(sets(keys))}", script)
        shell(f"PATH={Path(COMMAND).parent}:$PATH\n{script}", self.folder)
        rows = self.rows(self.folder / "updates")
        self.assertEqual({row["status"] for row in rows[:3]}, {"failed"})
        self.assertAlmostEqual(rows[5]["order"], 1, delta=0.25)
        self.assertGreater(rows[8]["order"], 1.9)
        self.write("read.py", "".join(manual.blocks(page, "python")))
        pressure, fraction = shell(f"{sys.executable} read.py", self.folder).split()[:2]
        self.assertTrue(float(pressure) > 1 and 0 < float(fraction) < 1)

    def test_every_other_command_has_valid_flags_and_keys(self):
        """A last, unknown key ends each after all before it have been checked."""
        manual.provide_files(self)
        shown = manual.in_pages() + manual.in_cases()
        self.assertGreater(len(shown), 35)
        for words, _ in shown:
            with self.subTest(" ".join(words)):
                if words[0] in ["run", "check", "converge", "compare", "stability", "tune",
                                "bench"]:
                    self.assertIn("unknown key 'last.key'",
                                  self.command(*words, "--set", "last.key=1", status=2).stderr)
                else:
                    self.command(*words)

    def test_the_reference_of_keys_is_current(self):
        self.assertEqual((SOURCE / "docs/keys.md").read_text(),
                         self.command("manual", "keys").stdout,
                         "myosplit manual keys >docs/keys.md")

    def test_every_link_leads_somewhere(self):
        for page in manual.PAGES:
            for path, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text()):
                with self.subTest(f"{page.name}: {path}#{anchor}"):
                    target = page.parent / path if path else page
                    self.assertTrue(target.exists())
                    self.assertTrue(not anchor or anchor in [
                        re.sub(r"[^\w -]", "", title).lower().replace(" ", "-")
                        for title in re.findall(r"(?m)^#+ (.*)", target.read_text())])
