"""Whatever goes wrong around a run, it says so, and what it had written stays whole."""
import json
import os
import random
import resource
import shutil
import signal
import subprocess
import time
from pathlib import Path
from xml.etree import ElementTree

import numpy as np

import forks
from harness import COMMAND, TINY_HEART, TINY_SLAB, CommandTest, Run, read_table, sets, two_sizes

FAULTY = Path(COMMAND).parent / "tests/faults/myosplit"
SLAB = {**TINY_SLAB, "output.field_interval": 4, "checkpoint.interval": 3}
RUN = ["run", "slab-free-contraction", *sets(SLAB), "--quiet"]
ENDLESS = ["run", "cell-pacing", "--set", "time.end=1e7", "--set", "output.interval=100"]


class Faults(CommandTest):
    def attempt(self, words, fault="", program=FAULTY, **options):
        words, variables = [program, *map(str, words)], {**os.environ, "MYOSPLIT_FAULT": fault}
        if not options:
            return forks.run(words, self.folder, variables)
        return subprocess.run(words, cwd=self.folder, text=True, env=variables, **{
            "stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options})

    def chances(self, words, kind):
        shutil.rmtree(self.folder / "whole", ignore_errors=True)
        process = self.attempt([*words, "--out", "whole"], f"{kind} 0")
        self.assertEqual(process.returncode, 0, process.stderr)
        self.whole = Run(self.folder / "whole", process) if words[0] == "run" else None
        return int(process.stderr.split("chances:")[1])

    def assert_whole(self, folder):
        """Each file opens, and the rows are those of a run without the fault."""
        self.assertEqual(list(folder.rglob("*.part")), [])
        for path in [*folder.rglob("*.vtu"), *folder.rglob("*.pvd")]:
            for entry in ElementTree.parse(path).iter("DataSet"):
                self.assertTrue((folder / entry.get("file")).exists())
        for path in folder.rglob("*.json"):
            json.loads(path.read_text())
        if (folder / "traces.csv").exists():
            for name, values in read_table(folder / "traces.csv").items():
                np.testing.assert_array_equal(values, self.whole.traces[name][:len(values)])

    def assert_resumes(self, folder):
        self.assert_same_traces(self.whole, Run(folder, self.command(*RUN, "--out", folder,
                                                                     "--resume")))

    def test_a_disk_that_fills_at_any_file(self):
        for moment in range(1, self.chances(RUN, "disk") + 1):
            with self.subTest(moment):
                folder = self.folder / f"full{moment}"
                process = self.attempt([*RUN, "--out", folder], f"disk {moment}")
                self.assertEqual(process.returncode, 1)
                self.assertRegex(process.stderr, f"cannot write '{folder}/.*': No space left")
                self.assert_whole(folder)
                self.assert_resumes(folder)

    def test_a_full_disk_takes_nothing_from_a_run_that_resumes(self):
        self.chances(RUN, "disk")
        for moment in range(1, 6):
            self.assertEqual(self.attempt([*RUN, "--out", "whole", "--resume"],
                                          f"disk {moment}").returncode, 1)
            self.assert_whole(self.folder / "whole")
            self.assertEqual(len(read_table(self.folder / "whole/traces.csv")["t_ms"]), 11)

    def test_a_quota_leaves_no_half_row(self):
        words = ["run", "cell-pacing", "--quiet"]
        self.chances(words, "disk")
        process = self.attempt([*words, "--out", "out"], preexec_fn=lambda: resource.setrlimit(
            resource.RLIMIT_FSIZE, (20011, 20011)))
        self.assertEqual(process.returncode, 1)
        self.assertIn("cannot write 'out/traces.csv': File too large", process.stderr)
        self.assert_whole(self.folder / "out")
        self.assertGreater((self.folder / "out/traces.csv").stat().st_size, 19900)
        self.assertEqual(json.loads((self.folder / "out/summary.json").read_text())["status"],
                         "failed")

    def test_a_folder_that_cannot_be_written(self):
        self.folder.chmod(0o755)
        program = shutil.copy(COMMAND, self.folder)
        self.command(*RUN, "--out", "out")
        (self.folder / "out").chmod(0o555)
        self.addCleanup((self.folder / "out").chmod, 0o755)
        before = sorted(self.folder.rglob("*"))
        for words, message in [(["out"], "write in 'out'"), (["out", "--resume"], "write in 'out'"),
                               (["out/new"], "make the folder 'out/new'")]:
            process = self.attempt([*RUN, "--out", *words], program=program,
                                   user=os.geteuid() or 65534)
            self.assertEqual(process.returncode, 2, process.stderr)
            self.assertIn(f"cannot {message}: Permission denied", process.stderr)
        self.assertEqual(sorted(self.folder.rglob("*")), before)

    @two_sizes
    def test_an_allocation_that_fails_anywhere(self):
        chance = random.Random(1)
        self.command("mesh", "generate", "biventricle", "--set", "mesh.spacing=14", "--out",
                     "h.vtu")
        heart = {**TINY_HEART, "cell.prepace_beats": 0, "time.end": 5, "mesh.file": "h.vtu"}
        study = ["compare", "cell-twitch", "--set", "time.end=5", "--vary",
                 "tension.update=grl,exp2"]
        for words, tries in [(RUN, 120), (["run", "heartbeat", *sets(heart), "--quiet"], 25),
                             (study, 25)]:
            count = self.chances(words, "allocation")
            for moment in chance.sample(range(1, count), self.size(tries // 3, tries)):
                fault = f"{chance.choice(['allocation', 'exhaustion'])} {moment}"
                with self.subTest(f"{words[1]} {fault}"):
                    folder = self.folder / f"{words[1]}{moment}"
                    process = self.attempt([*words, "--out", folder], fault)
                    self.assertIn(process.returncode, [0, 1, 2], process.stderr)
                    if process.returncode:
                        self.assertRegex(process.stderr, "error: .*out of memory")
                    elif self.whole:
                        run = Run(folder, process)
                        self.assert_same_traces(self.whole, run)
                        self.assertEqual(list(run.summary), list(self.whole.summary))
                    if self.whole:
                        self.assert_whole(folder)

    def test_a_kill_while_a_checkpoint_is_written(self):
        count = self.chances(RUN, "kill")
        for moment in [1, count // 3, count // 2 + 3, count]:
            folder = self.folder / f"killed{moment}"
            self.assertEqual(self.attempt([*RUN, "--out", folder], f"kill {moment}").returncode,
                             -signal.SIGKILL)
            self.assertTrue((folder / "checkpoint.gz.part").exists())
            self.assertEqual((folder / "checkpoint.gz").exists(), moment > 1)
            self.assert_resumes(folder)

    def begin(self, *words):
        process = subprocess.Popen([COMMAND, *ENDLESS, *words], cwd=self.folder, text=True,
                                   stdout=subprocess.PIPE, stderr=subprocess.PIPE)
        self.addCleanup(process.communicate)
        self.addCleanup(process.kill)
        return process

    def wait_for(self, process, path):
        while not (self.folder / path).exists():
            self.assertIsNone(process.poll())
            time.sleep(0.01)

    def test_two_runs_into_one_folder(self):
        first = self.begin("--out", "out", "--set", "checkpoint.interval=1000")
        self.wait_for(first, "out/checkpoint.gz")
        for words in [ENDLESS, [*ENDLESS, "--resume"],
                      ["converge", "cell-twitch", "--steps", "2,1"]]:
            self.assertIn("another run is writing in 'out'",
                          self.command(*words, "--out", "out", status=2).stderr)
        first.terminate()
        self.assertIn("interrupted", first.communicate()[1])
        self.assertEqual(list(self.folder.glob("out/earlier*")), [])
        np.testing.assert_allclose(np.diff(read_table(self.folder / "out/traces.csv")["t_ms"]), 100)

    def test_runs_that_start_together_choose_different_folders(self):
        processes = [self.begin() for _ in range(3)]
        for ending in ["", "-2", "-3"]:
            self.wait_for(processes[0], f"results/cell-pacing{ending}/traces.csv")
        self.assertEqual([process.poll() for process in processes], [None] * 3)

    def test_a_closed_pipe(self):
        reader, writer = os.pipe()
        os.close(reader)
        self.addCleanup(os.close, writer)
        for words, result in [(RUN, "report.html"), (["list", "keys"], None), (
                ["converge", "cell-twitch", "--steps", "2,1"], "study.csv")]:
            process = self.attempt([*words, *["--out", words[0]] * bool(result)], stdout=writer)
            self.assertEqual(process.returncode, 1)
            self.assertIn("cannot write to standard output: Broken pipe", process.stderr)
            self.assertTrue(not result or (self.folder / words[0] / result).exists())
        noisy = [*RUN, "--set", "tissue.theta=0.1", "--out", "unheard"]
        self.assertEqual(self.attempt(noisy, stderr=writer).returncode, 0)
