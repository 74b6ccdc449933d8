"""What a laboratory would be given: the tarball, a clone, and Debian's packages."""
import os
import shlex
from pathlib import Path

from harness import COMMAND, SHARED, SOURCE, TINY_HEART, CommandTest, shell

BUILD = Path(COMMAND).parent


class Release(CommandTest):
    def use(self, program):
        self.program = program
        self.assertEqual(self.simulate("heartbeat", {**TINY_HEART, "time.end": 100}).summary[
            "activated_fraction"], 1)
        run = self.simulate("cell-pacing", {
            "cell.model": self.shared("models/winslow_rice_jafri_marban_ororke_1999.cellml")})
        self.assertAlmostEqual(run.summary["action_potential"]["apd90_ms"], 305.99, delta=0.1)

    def install_and_use(self, compiler):
        shell(f"cd tree && ./configure --prefix={self.folder}/any/where CC={compiler} && "
              "make -j$(nproc) install && cd .. && rm -rf tree", self.folder)
        self.use(self.folder / "any/where/bin/myosplit")

    def unpack(self):
        shell("make dist", BUILD)
        [tarball] = BUILD.glob("myosplit-*.tar.gz")
        shell(f"mkdir tree && tar -xf {tarball} -C tree --strip-components=1", self.folder)

    def test_release_tarball(self):
        self.unpack()
        self.install_and_use("gcc")

    def test_release_clone(self):
        shell(f"{SOURCE}/scripts/need-packages git clang libomp-dev && "
              f"git clone -q {SOURCE.as_uri()} tree", self.folder)
        self.install_and_use("clang")

    def test_release_debian_packages(self):
        self.unpack()
        shell(f"{SOURCE}/scripts/need-packages build-essential debhelper && cd tree && "
              "dpkg-buildpackage -b -uc -us && cd .. && rm -rf tree && "
              'for package in *myosplit{,0,-dev}_*.deb; do dpkg -x "$package" root; done',
              self.folder)
        self.use(self.folder / "root/usr/bin/myosplit")
        for name in ["libmyosplit.so.0", "myosplit.pc", "myosplit.1.gz", "myosplit.h"]:
            self.assertTrue(list(self.folder.glob(f"root/**/{name}")), name)

    def test_the_static_analyser_at_its_full_depth(self):
        shell("scripts/need-packages clang-tidy libomp-dev && scripts/tidy 225000", SOURCE)

    def test_release_distcheck(self):
        # nproc would repeat OMP_NUM_THREADS.
        shell(f"make -j{os.cpu_count()} distcheck SHARED={shlex.quote(str(SHARED))}", BUILD,
              OMP_NUM_THREADS=1, OMP_WAIT_POLICY="passive")
