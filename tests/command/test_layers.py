"""scripts/check-layers passes a sound tree, and refuses each thing that it is there to refuse."""
import subprocess

from harness import SOURCE, CommandTest

SOUND = {
    "splitting/state.h": '#include "base/pool.h"\n',
    "splitting/state.c": '#include "splitting/state.h"\n',
    "splitting/stages.c": '#include "splitting/stages.h"\n',
    "splitting/stages.h": '#include "splitting/state.h"\n',
    "splitting/schemes/monolithic/bdf.c":
        '#include "splitting/schemes/monolithic/system.h"\n#include "splitting/stages.h"\n'
        'const ms_splitting ms_splitting_monolithic = {"monolithic"};\n',
    **{f"case/{n}.c": '"monolithic.order"\n' for n in range(5)}}


class Layers(CommandTest):
    def check(self, files):
        for name, text in files.items():
            path = self.folder / name
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(text)
        done = subprocess.run(["sh", SOURCE / "scripts/check-layers", self.folder],
                              capture_output=True, text=True, check=False)
        return done.returncode, done.stdout + done.stderr

    def refuses(self, name, text, *words):
        status, output = self.check({**SOUND, name: text})
        self.assertEqual(status, 1)
        for word in words:
            self.assertIn(word, output)

    def test_a_sound_tree_passes(self):
        self.assertEqual(self.check(SOUND), (0, ""))

    def test_an_include_from_above(self):
        self.refuses("base/pool.c", '#include "run/run.h"\n', "base/pool.c", "breaks the layers")

    def test_an_include_from_the_schemes(self):
        self.refuses("splitting/control.c", '#include "splitting/schemes/imex/imex.h"\n',
                     "splitting/control.c", "reaches into the schemes")

    def test_a_cycle_through_a_source_file(self):
        self.refuses("splitting/state.c", '#include "splitting/stages.h"\n',
                     "cycle", "splitting/state", "splitting/stages")

    def test_a_sixth_file_that_names_the_monolithic_scheme(self):
        self.refuses("run/run.c", "/* Monolithic steps are long. */\n", "6 files", "run/run.c")

    def test_a_branch_on_the_monolithic_record(self):
        self.refuses("case/0.c", "if (scheme == &ms_splitting_monolithic)\n", "case/0.c:1")

    def test_a_branch_on_the_monolithic_name(self):
        self.refuses("case/0.c", 'if (ms_case_is(c, key, "monolithic"))\n', "case/0.c:1")
