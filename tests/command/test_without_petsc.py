"""A build without PETSc says what it lacks."""
import os
from unittest import mock

from harness import CommandTest


class WithoutPetsc(CommandTest):
    def test_its_keys_are_refused(self):
        self.assertNotIn("PETSc", self.command("--version").stdout)
        for key, value in [("solver.backend", "petsc"), ("mechanics.preconditioner", "bddc")]:
            self.assertIn("libpetsc", self.refusal("land2015-beam", {key: value}))

    def test_two_ranks_do_not_run_one_case_twice(self):
        with mock.patch.dict(os.environ, OMPI_COMM_WORLD_SIZE="2", OMPI_COMM_WORLD_RANK="0"):
            self.assertIn("without mpirun", self.refusal("land2015-beam", {}))
        with mock.patch.dict(os.environ, OMPI_COMM_WORLD_SIZE="2", OMPI_COMM_WORLD_RANK="1"):
            self.assertEqual(self.command("run", "land2015-beam").stderr, "")
        self.assertEqual(list(self.folder.iterdir()), [])
