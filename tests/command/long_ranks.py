"""Many ranks at full size. The first needs 16 GB."""
import os
import re
import subprocess

from harness import COMMAND, launcher, sets
from test_ranks import HEART, RanksTest


class Ranks(RanksTest):
    def assert_predicted(self, ranks, case, keys):
        self.ranks = ranks
        said = self.command("check", case, *sets({**keys, "solver.backend": "petsc"})).stdout
        predicted = float(re.search(r"memory +about (\d+) MB", said)[1])
        run = self.on(ranks, case, keys)
        print("#", keys, predicted, run.summary["peak_memory_MB"], run.summary["stage_s"])
        self.assertAlmostEqual(predicted / run.summary["peak_memory_MB"], 1, delta=0.25)
        return run

    def test_ranks_hold_ten_million_unknowns(self):
        run = self.assert_predicted(2, "niederer2011-grid", {
            "tissue.model": "bidomain", "mesh.spacing": 0.35, "mesh.refine": 3, "time.end": 0.02})
        self.assertGreater(2 * run.summary["mesh"]["fine_nodes"], 1e7)

    def test_ranks_need_the_memory_that_check_says(self):
        for name in ["geometric", "gamg", "boomeramg", "fieldsplit", "schwarz"]:
            self.assert_predicted(2, "niederer2011-grid", {
                "tissue.model": "bidomain", "mesh.spacing": 0.5, "mesh.refine": 2,
                "time.end": 0.01, "tissue.preconditioner": name})
        for name in ["direct", "gamg", "boomeramg", "bddc"]:
            self.assert_predicted(2, "land2015-beam", {
                "mechanics.element": "linear", "material.incompressible": "false",
                "mesh.size": "40, 40, 10", "mesh.spacing": 1, "time.end": 0.25, "time.dt": 0.25,
                "mechanics.preconditioner": name})

    def test_ranks_end_when_one_runs_out_of_memory(self):
        """Over these limits it does so at the start, in the set-up, in PETSc, and not at all."""
        words = ["run", "niederer2011-grid", "--out", "out", *sets({
            "tissue.model": "bidomain", "mesh.spacing": 0.6, "mesh.refine": 2, "time.end": 0.02,
            "tissue.preconditioner": "schwarz"})]
        statuses = []
        for megabytes in [480, 620, 800, 3000]:
            # A shell limits the second rank, since the mpirun of Debian 13 crashes on "A : B".
            script = ('[ $OMPI_COMM_WORLD_RANK = 0 ] && exec "$@"; '
                      f'exec prlimit --as={megabytes}000000 "$@"')
            process = subprocess.run(
                [*launcher(2), "sh", "-c", script, "-", COMMAND, *words],
                cwd=self.folder, capture_output=True, text=True, timeout=120,
                env={**os.environ, "OPENBLAS_NUM_THREADS": "1"})
            print("#", megabytes, process.stderr.splitlines()[-1])
            self.assertEqual(process.stderr.count("myosplit: error"), process.returncode != 0)
            statuses.append(process.returncode)
        self.assertTrue(statuses[0] != 0 and statuses[-1] == 0, statuses)

    def test_ranks_agree_on_the_shipped_twitch(self):
        self.assert_agrees("slab-free-contraction", {}, 1, 2, 3, 7)

    def test_ranks_agree_on_an_anatomical_heartbeat(self):
        native, _ = self.assert_agrees("heartbeat", {
            "mesh.file": self.shared("meshes/biv_ambit/heart3D_domain.xdmf"),
            **HEART, "time.ep_dt": 1, "time.end": 500, "tissue.tolerance": 1e-7}, 2, 7)
        self.assert_four_phases(native, "lv")
