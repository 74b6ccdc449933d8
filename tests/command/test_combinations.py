"""Choices combine: what `check` accepts runs, and what it refuses has a key and a reason."""
import itertools
import random
import re

import numpy as np

import forks
from benchmarks import FIXED
from harness import COMMAND, TINY_SLAB, CommandTest, sets, two_sizes

FAMILIES = ["cell.model", "tension.model", "tension.update", "mechanics.linearisation",
            "mechanics.element", "splitting.scheme"]
# Steps short enough for the explicit methods.
BRIEF = {**TINY_SLAB, "mesh.size": "2, 2, 2", "probe.corner.position": "2, 2, 2", "mesh.refine": 1,
         "time.end": 0.1, "time.dt": 0.02, "time.ep_dt": 0.01, "stimulus.pace.start": 0,
         "tension.slack_length": "", "tension.t_ref": ""}
# The case's own tension model needs calcium.
PARTNERS = {"bueno2008": "gerbi2018", "fitzhugh-nagumo": "none"}
OTHERS = {"cell.integrator": "sdirk3 arkode cvode rush-larsen grl2 imex",
          "cell.location": "nodes points", "tissue.model": "bidomain monodomain",
          "tissue.potentials": "coupled decoupled", "tissue.mass": "consistent lumped blended",
          "tissue.deformation": "none stretch spatial sachse goktepe plank collifranzone",
          "tissue.element": "linear quadratic", "tissue.stepping": "implicit crank-nicolson",
          "tissue.convection": "true false", "sac.currents": "none both",
          "mechanics.law": "sundnes2014 guccione holzapfel-ogden",
          "mechanics.derivatives": "analytic numerical", "tension.coupling": "strong weak",
          "mechanics.preconditioner": "direct multigrid", "mesh.element": "hexahedron tetrahedron",
          "monolithic.treatment": "implicit semi-implicit", "monolithic.currents": "ici svi",
          "material.density": "0 1000", "time.tolerance": "1e-4"}


def pairs_of(row):
    return set(itertools.combinations(sorted(row.items()), 2))


class Combinations(CommandTest):
    def families(self):
        listing = self.command("list").stdout
        found = {key: re.findall(r"^  (\S+)", listing.split(f"\n{key}\n")[1].split("\n\n")[0], re.M)
                 for key in FAMILIES}
        has_petsc = "PETSc" in self.command("--version").stdout
        return {**found, "solver.backend": ["native", "petsc"][:1 + has_petsc]}

    def runs_or_is_refused(self, row):
        """The reason, or None."""
        keys = {**BRIEF, "tension.model": PARTNERS.get(row.get("cell.model"), "rice2008"), **row}
        process = forks.run([COMMAND, "check", "slab-free-contraction", *sets(keys)], self.folder)
        if process.returncode:
            self.assertEqual(process.returncode, 2, (row, process.stderr))
            reason = process.stderr.splitlines()[-1]
            self.assertRegex(reason, r"error: .*[a-z]+\.[a-z_]+: \S+( \S+){4}", row)
            return reason
        with self.subTest(str(row)):
            traces = self.simulate("slab-free-contraction", keys).traces
            self.assertEqual(traces["t_ms"][-1], 0.1)
            self.assertTrue(np.isfinite(list(traces.values())).all())
            self.assertGreater(traces["v_mV"][-1], traces["v_mV"][0])

    def test_every_pair_of_choices(self):
        """Rows cover many pairs at once. A pair that no such row runs is tried on its own."""
        families, chance = self.families(), random.Random(1)
        untried = {((a, x), (b, y)) for a, b in itertools.combinations(sorted(families), 2)
                   for x in families[a] for y in families[b]}
        refused = []
        while untried:
            pair = dict(min(untried))
            rows = [{**{key: chance.choice(values) for key, values in families.items()}, **pair}
                    for _ in range(60)]
            rows = [row for row in rows if not pairs_of(row).intersection(refused)] or [pair]
            row = max(rows, key=lambda row: len(pairs_of(row) & untried))
            if not self.runs_or_is_refused(row):
                untried -= pairs_of(row)
                continue
            models = {key: row[key] for key in FAMILIES[:2] if key in row}
            for alone in [models] * (pairs_of(models) <= untried) + [pair]:
                if pairs_of(alone) <= untried and (reason := self.runs_or_is_refused(alone)):
                    print("#", *alone.values(), reason)
                    refused += pairs_of(alone)
                untried -= pairs_of(alone)
        self.assertGreater(self.runs, 50)

    @two_sizes
    def test_random_settings(self):
        choices = {**self.families(), **{key: text.split() for key, text in OTHERS.items()}}
        chance = random.Random(2)
        for _ in range(60):
            row = {key: chance.choice(choices[key]) for key in chance.sample(sorted(choices), 9)}
            # Fixed steps are first tried on a whole beat, which takes the case's own model long.
            if row.get("cell.integrator") in FIXED and not self.is_long:
                row.setdefault("cell.model", "tentusscher2006")
            self.runs_or_is_refused(row)
        self.assertGreater(self.runs, 30)
