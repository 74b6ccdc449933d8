"""The installed copy: its library, its examples, its man page and its completion."""
import io
import os
import re
import shlex
import subprocess
import tempfile
from pathlib import Path

import numpy as np

from harness import COMMAND, SOURCE, TINY_SLAB, CommandTest, Run, sets, shell

PULLED = """[time]\nend = 1\n[mesh]\nshape = slab\nsize = 1, 1, 1\nspacing = 1\n[mechanics]
law = kirchhoff\nelement = linear\ntolerance = 1e-10\n[material]\nvolumetric = quadratic
bulk_modulus = 100\nisochoric = false\n[boundary.xmin]\ntype = sliding\n[boundary.ymin]
type = sliding\n[boundary.zmin]\ntype = sliding\n[tension]\nprescribed = 3\nmeasure = second-piola
[probe.tip]\nposition = 1, 1, 1\n"""


class Installed(CommandTest):
    @classmethod
    def setUpClass(cls):
        root = tempfile.TemporaryDirectory()
        cls.addClassCleanup(root.cleanup)
        cls.root = Path(root.name)
        shell(f"make -s install DESTDIR={cls.root}", Path(COMMAND).parent)

    def installed(self, pattern):
        [path] = self.root.rglob(pattern)
        return path

    def build(self, source):
        self.program = self.folder / source.stem
        shell(f"{os.getenv('TEST_CC', 'cc')} -std=c11 -Wall -Wextra -Werror -pthread "
              f"{shlex.quote(str(source))} $(pkg-config --cflags --libs myosplit) -o {self.program}"
              f" -Wl,-rpath,{self.installed('libmyosplit.so').parent}", self.folder,
              PKG_CONFIG_PATH=self.installed("pkgconfig"), PKG_CONFIG_SYSROOT_DIR=self.root)

    def example(self, name):
        self.build(self.installed(f"examples/{name}.c"))
        return np.loadtxt(io.StringIO(self.command().stdout), delimiter=",", skiprows=1).T

    def test_the_library_has_a_version_and_exports_only_its_header(self):
        library = self.installed("libmyosplit.so")
        self.assertRegex(shell(f"objdump -p {library}", self.folder), r"SONAME +libmyosplit.so.0\n")
        code = re.sub(r"(?s)/\*.*?\*/", "", (SOURCE / "include/myosplit/myosplit.h").read_text())
        self.assertEqual(set(shell(f"nm -D --defined-only -j {library}", self.folder).split()),
                         set(re.findall(r"(ms_\w+)\(", code)))

    def test_one_version_stands_everywhere(self):
        version = self.command("--version").stdout.split()[1]
        for path in [self.installed("CITATION.cff"), self.installed("myosplit.pc")]:
            self.assertIn(f"ersion: {version}\n", path.read_text())
        self.assertIn(f"myosplit ({version})", (SOURCE / "debian/changelog").read_text())

    def test_steps_give_what_the_command_gives(self):
        run = self.simulate("slab-free-contraction",
                            {"time.end": 60, "mesh.spacing": 5, "cell.prepace_beats": 1})
        _, tension, stretch = self.example("step")
        np.testing.assert_allclose(tension, run.traces["tension_kPa"][1:], rtol=1e-11)
        self.assertAlmostEqual(stretch[-1], run.fields()[-1].point_data["lambda"].min(), places=6)

    def test_an_update_of_ones_own_beside_a_built_in_one(self):
        run = self.simulate("cell-free-contraction", {"time.end": 100, "time.dt": 0.1})
        _, own, built_in = self.example("own_update")
        np.testing.assert_allclose(built_in, run.traces["tension_kPa"][1:], rtol=1e-11)
        self.assertTrue(0 < abs(own - built_in).max() < 2e-3 * built_in.max())

    def test_a_material_of_ones_own_has_its_exact_stress(self):
        self.build(self.installed("examples/own_material.c"))
        run = Run(self.folder / "out", self.command(self.write("pulled.ini", PULLED), "out"))
        stretches = np.array(run.summary["probes"]["tip"]["position_mm"])
        volume = stretches.prod()
        stress = 10 * (stretches**2 - 1) + 100 * volume * (volume - 1) / stretches**2 + [3, 0, 0]
        np.testing.assert_allclose(stress, 0, atol=1e-7)
        self.assertLess(run.summary["newton_iterations"], 7)
        self.assertIn("mechanics.law = kirchhoff", str(run.summary["references"]))

    def test_a_host_with_threads_and_a_decimal_comma(self):
        self.command("init", "slab-free-contraction", *sets(TINY_SLAB), "--out", "slab.ini")
        plain = self.simulate("slab.ini", {"time.dt": 0.5})
        shell("localedef -i de_DE -f ISO-8859-1 ./comma", self.folder)
        self.build(SOURCE / "tests/library/host.c")
        comma = {"LOCPATH": self.folder, "LC_ALL": "comma"}
        fields = shell("./host slab.ini a b resumed", self.folder, **comma)
        shell(f"{COMMAND} run slab.ini --dt 0.5 --out command", self.folder, **comma)
        for name in ["a", "b", "resumed", "command"]:
            for file in ["traces.csv", "case.ini", "fields.pvd"][:1 if name == "resumed" else 3]:
                self.assertEqual((self.folder / name / file).read_text(),
                                 (plain.folder / file).read_text())
        self.assertEqual(Run(self.folder / "a", plain).summary["probes"], plain.summary["probes"])
        last = plain.fields()[-1]
        for name, *values in map(str.split, fields.replace(",", ".").splitlines()):
            stored = last.points if name == "position_mm" else last.point_data.pop(name)
            np.testing.assert_allclose(np.array(values, float), stored.ravel(), rtol=1e-6)
        self.assertEqual(last.point_data, {})

    def test_the_man_page_has_every_command_and_option(self):
        process = subprocess.run(["groff", "-man", "-ww", "-Tascii", "-P-cbou",
                                  self.installed("myosplit.1")], capture_output=True, text=True)
        self.assertEqual(process.stderr, "")
        for command in re.findall(r"^  ((?:mesh )?[a-z]+) ", self.command("help").stdout, re.M):
            for word in [command, *re.findall(r"--\w+", self.command(*command.split(),
                                                                     "--help").stdout)]:
                self.assertRegex(process.stdout, f"\n +{word}\\b")

    def test_bash_completes_commands_cases_keys_and_values(self):
        for line, expected in [
                ("co", "compare converge"), ("mesh f", "fibres"), ("run hea", "heartbeat"),
                ("run heartbeat --re", "--resume"), ("run x --update ex", "exp2"),
                ("run x --set time.e", "time.end= time.ep_dt="), ("run x --out r", ""),
                ("compare x --vary tissue.model=", "bidomain monodomain")]:
            offered = shell(
                f". {self.installed('completions/myosplit')}; _myosplit "
                f"{self.installed('bin/myosplit')}; echo ${{COMPREPLY[*]}}", self.folder,
                COMP_LINE=f"myosplit {line}", COMP_POINT=len(line) + 9)
            self.assertEqual(sorted(offered.split()), expected.split())
