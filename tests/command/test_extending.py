"""Follows docs/extending.md in a copy of the source, and uses what it added."""
import re
import shutil
from pathlib import Path

import numpy as np

from harness import COMMAND, SOURCE, TINY_SLAB, CommandTest, Run, long_only, sets, shell

GUIDE = (SOURCE / "docs/extending.md").read_text()
FILES = re.findall(r"Save this as `(\S+)`:\n\n```\w+\n(.*?)```", GUIDE, re.DOTALL)
LINES = re.findall(r"to the list in `(\S+)`:\n\n```c\n(#define (\w+).*?)\n```", GUIDE, re.DOTALL)
PARTS = ["cases", "include", "models", "packaging", "src", "tests/tests.am", "Makefile.am",
         "configure", "configure.ac", "m4", "scripts"]
# Objects that come before the library take the place of its own.
RELINK = """extended:
\t$(COMPILE) -o {tree}/myosplit {sources} $(myosplit_OBJECTS) .libs/libengine.a $(LDFLAGS) $(LIBS)
"""


class Extending(CommandTest):
    def follow_the_guide(self, tree):
        """Returns the files of C that it wrote."""
        self.assertEqual((len(FILES), len(LINES)), (5, 4))
        for path, text in FILES:
            self.write(tree / path, text)
        for path, line, name in LINES:
            text, count = re.subn(rf"#define {name}\(X\)(.*\\\n)*.*", lambda _: line,
                                  (SOURCE / path).read_text())
            self.assertEqual(count, 1)
            self.write(tree / path, text)
        self.program = tree / "myosplit"
        return [tree / path for path, *_ in FILES + LINES if path.endswith(".c")]

    def assert_update_converges(self, model):
        rows = self.study("converge", "cell-free-contraction",
                          {"time.end": 100, "cell.prepace_beats": 0, "cell.tolerance": 1e-6,
                           "cell.integrator": "sdirk3", "tension.t_ref": 30,
                           "tension.model": model},
                          "--steps", "1,0.5", "--vary", "tension.update=diagonal,grl")
        for row in rows[1::2]:
            self.assertTrue(row["order"] > 0.8 and row["error"] < 0.01, row)

    def assert_syringe_fills(self):
        keys = {"mesh.spacing": 14, "circulation.model": "syringe", "time.end": 4,
                "circulation.syringe.flow": "500 mL/s", "checkpoint.interval": 1e9,
                "mechanics.tolerance": 1e-8, "mechanics.absolute_tolerance": 1e-8}
        for scheme in ["godunov", "ars222", "monolithic"]:
            keys["splitting.scheme"] = scheme
            folder = self.simulate("biventricle-inflation", {**keys, "time.end": 2}).folder
            traces = Run(folder, self.command("run", "biventricle-inflation", *sets(keys),
                                              "--out", folder, "--resume")).traces
            for column in ["syringe_volume_mL", "lv_volume_mL", "rv_volume_mL"]:
                np.testing.assert_allclose(traces[column] - traces[column][0],
                                           [0, 0.5, 1, 1.5, 2], atol=1e-5, err_msg=scheme)
            self.assertTrue((np.diff(traces["lv_pressure_kPa"]) > 0).all())

    def assert_reversed_converges(self):
        keys = {**TINY_SLAB, "time.end": 30, "stimulus.pace.box": "0, 0, 0, 1, 2, 2",
                "stimulus.pace.amplitude": 100, "tissue.surface_to_volume": 5, "mesh.refine": 0}
        rows = self.study("converge", "slab-free-contraction", keys, "--steps", "0.25,0.125",
                          "--vary", "splitting.scheme=reversed")
        self.assertTrue(rows[1]["order"] > 0.7 and rows[1]["error"] < 0.05, rows[1])
        godunov = self.simulate("slab-free-contraction", keys).traces
        keys["splitting.scheme"] = "reversed"
        # From rest, it is Godunov's without the last diffusion, which keeps the mean voltage.
        own = self.simulate("slab-free-contraction", keys).traces
        np.testing.assert_allclose(own["v_mV"], godunov["v_mV"], atol=0.01)
        self.assertGreater(abs(own["corner.v_mV"] - godunov["corner.v_mV"]).max(), 0.1)
        adaptive = self.simulate("slab-free-contraction", {**keys, "time.tolerance": 1e-4})
        self.assertGreater(np.ptp(np.diff(adaptive.traces["t_ms"])), 0.5)

    def assert_field_is_written(self):
        run = self.simulate("land2015-beam", {
            "mesh.spacing": 1, "output.fields": "tissue_pressure_kPa, cauchy_stress_kPa"})
        fields = run.fields()[-1].point_data
        mean = fields["cauchy_stress_kPa"][:, :3].mean(axis=1)
        self.assertGreater(abs(mean).max(), 0.01)
        np.testing.assert_allclose(fields["tissue_pressure_kPa"].ravel(), -mean, atol=1e-6)
        self.assertTrue(any(name.endswith(".tissue_pressure_kPa") for name in run.traces))
        self.assertIn("`tissue_pressure_kPa`", self.command("manual", "quantities").stdout)

    def assert_methods_work(self):
        self.assertRegex(self.command("list").stdout,
                         r"(?s)\n  reversed .*\n  diagonal .*\n  syringe ")
        self.assert_update_converges("hmt1998")
        self.assert_syringe_fills()
        self.assert_reversed_converges()
        self.assert_field_is_written()

    def test_the_new_files_work_with_this_build(self):
        tree = self.folder / "tree"
        sources = " ".join(map(str, self.follow_the_guide(tree)))
        rule = self.write("extended.mk", RELINK.format(tree=tree, sources=sources))
        shell(f"make -s -f Makefile -f {rule} extended", Path(COMMAND).parent)
        self.assert_methods_work()

    @long_only
    def test_make_finds_the_new_files_of_the_extending_guide(self):
        tree = self.folder / "tree"
        (tree / "tests").mkdir(parents=True)
        for part in PARTS:
            if (SOURCE / part).is_dir():
                shutil.copytree(SOURCE / part, tree / part, ignore=shutil.ignore_patterns(
                    "*.o", "*.lo", ".libs", ".deps", ".dirstamp"))
            else:
                shutil.copy(SOURCE / part, tree / part)
        self.follow_the_guide(tree)
        for model in tree.glob("models/*.mmt"):  # a build of what the test needs is quicker
            if model.stem not in ["maxwell", "winslow1999", "rice2008", "hmt1998"]:
                model.unlink()
        shell("./configure CFLAGS=-O0 --disable-shared --enable-static --without-petsc "
              "--without-hypre ac_cv_search__ZGVeN8v_exp=no && make -j$(nproc) myosplit", tree)
        self.assert_methods_work()
        self.assert_update_converges("maxwell")
