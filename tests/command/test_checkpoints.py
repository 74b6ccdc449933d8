"""The format of checkpoints: every value has a name, and one that is absent has a default."""
import gzip
import struct

import numpy as np

from harness import TINY_SLAB, CommandTest, Run, sets

LOOP = {"time.end": 900, "time.dt": 5, "checkpoint.interval": 1e9}


def read_blocks(path):
    with gzip.open(path) as file:
        title, blocks = file.readline(), []
        for line in iter(file.readline, b"0 end\n"):
            size, name = line.decode().rstrip("\n").split(" ", 1)
            blocks.append((name, file.read(int(size))))
    assert title == b"myosplit checkpoint 2\n", title
    return blocks


def write_blocks(path, blocks):
    path.write_bytes(gzip.compress(b"myosplit checkpoint 2\n" + b"".join(
        f"{len(data)} {name}\n".encode() + data for name, data in blocks.items()) + b"0 end\n"))


def read_structs(blocks, name):
    """Each struct, as the bytes of its members by name."""
    members = [line.split(" ", 1) for line in blocks[f"{name}.members"].decode().splitlines()]
    kind = np.dtype([(member, f"V{size}") for size, member in members])
    return [{member: bytes(item[member]) for member in kind.names}
            for item in np.frombuffer(blocks[name], kind)]


def write_structs(blocks, name, structs):
    blocks[f"{name}.members"] = "".join(
        f"{len(data)} {member}\n" for member, data in structs[0].items()).encode()
    blocks[name] = b"".join(b"".join(item.values()) for item in structs)


class Format(CommandTest):
    def resumed_after(self, change, status=0):
        """The closed loop, carried on from a checkpoint that another release might have written."""
        folder = self.simulate("regazzoni2022", LOOP).folder
        blocks = dict(read_blocks(folder / "checkpoint.gz"))
        change(blocks)
        write_blocks(folder / "checkpoint.gz", blocks)
        process = self.command("run", "regazzoni2022", *sets({**LOOP, "time.end": 1700}), "--out",
                               folder, "--resume", status=status)
        return process.stderr if status else Run(folder, process)

    def unbroken(self):
        return self.simulate("regazzoni2022", {**LOOP, "time.end": 1700})

    def test_no_two_blocks_have_one_name(self):
        for scheme in ["godunov", "bpr353", "monolithic"]:
            for case, keys in [("slab-free-contraction", TINY_SLAB),
                               ("cell-free-contraction", {"cell.prepace_beats": 0})]:
                with self.subTest(scheme, case=case):
                    run = self.simulate(case, {**keys, "time.end": 1, "splitting.scheme": scheme,
                                               "checkpoint.interval": 1})
                    names = [name for name, _ in read_blocks(run.folder / "checkpoint.gz")]
                    self.assertIn("tension/cell.states", names)
                    self.assertEqual(sorted(names), sorted(set(names)))

    def test_members_may_be_added_and_reordered(self):
        def shuffle(blocks):
            blocks["a.later.value"] = b"12345678"
            for name in [name[:-len(".members")] for name in blocks if name.endswith(".members")]:
                structs = read_structs(blocks, name)
                if structs:
                    write_structs(blocks, name, [{"later": b"123", **dict(reversed(item.items()))}
                                                 for item in structs])
        resumed, whole = self.resumed_after(shuffle), self.unbroken()
        self.assertEqual((resumed.folder / "traces.csv").read_text(),
                         (whole.folder / "traces.csv").read_text())
        for key in ["steps", "cavities", "closure"]:
            self.assertEqual(resumed.summary[key], whole.summary[key])

    def test_what_is_absent_has_its_default(self):
        def remove(blocks):
            statistics, = read_structs(blocks, "statistics")
            self.assertEqual(struct.unpack("q", statistics.pop("steps")), (180,))
            write_structs(blocks, "statistics", [statistics])
            write_structs(blocks, "traces", [
                {column: data for column, data in row.items() if column != "la_volume_mL"}
                for row in read_structs(blocks, "traces")])
            del blocks["control.wish"], blocks["checks.bounds"]
        resumed, whole = self.resumed_after(remove), self.unbroken()
        self.assertEqual(resumed.summary["steps"], whole.summary["steps"] - 180)
        whole.traces["la_volume_mL"][whole.traces["t_ms"] <= 900] = np.nan
        np.testing.assert_equal(resumed.traces, whole.traces)

    def test_an_absent_array_of_the_state_is_said(self):
        notices = self.resumed_after(lambda blocks: blocks.pop("loop.phases")).summary["notices"]
        self.assertTrue(notices[0].startswith("The checkpoint lacks 'loop.phases'"), notices)

    def test_a_value_of_another_size_is_refused(self):
        for name, data in [("loop.values", b"12345678"), ("statistics", b"123"),
                           ("statistics.members", b"steps\n")]:
            with self.subTest(name):
                said = self.resumed_after(lambda blocks: blocks.update({name: data}), status=2)
                self.assertIn(f"does not fit this case: its '{name.split('.m')[0]}'", said)
        for name in ["case", "time", "traces"]:
            self.assertIn(f"its '{name}' is absent",
                          self.resumed_after(lambda blocks: blocks.pop(name), status=2))
