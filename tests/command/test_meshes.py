"""Mesh files as other programs write them, and the mesh commands."""
import gzip
import json

import meshio
import numpy as np

from harness import CommandTest, sets

TETRAHEDRA = {"mesh.size": "4, 3, 2", "mesh.spacing": 1, "mesh.element": "tetrahedron"}


class Meshes(CommandTest):
    def info(self, text, *words):
        path = self.write("mesh.msh", text)
        return json.loads(self.command("mesh", "info", path, "--json", *words).stdout)

    def fault(self, text):
        return self.command("mesh", "info", self.write("bad.msh", text), status=2).stderr

    def test_labels_order_and_strays_change_nothing(self):
        mesh = self.generate("slab", TETRAHEDRA)
        plain = self.info(mesh.text())
        self.assertEqual((plain["nodes"], plain["elements"]), (60, 144))
        self.assertAlmostEqual(plain["volume_mL"], 0.024)
        mesh.nodes = np.vstack([mesh.nodes, [99, 99, 99]])
        mesh.labels = np.random.default_rng(1).permutation(61) * 10**9
        mesh.cells += [mesh.cells[-1], mesh.cells[0], [15, 3, [60]], [1, 3, [0, 1]],
                       [2, 77, [0, 30, 60]]]
        text = mesh.text() + "$Comments\nanything\n$EndComments\n"
        for saved in [text, text.replace("\n", "\r\n"), text.replace(" ", " \t "),
                      gzip.compress(text.encode()), text.encode("utf-16")]:
            self.assertEqual(self.info(saved), plain)
        self.assertAlmostEqual(self.info(text, "--unit", "cm")["volume_mL"], 24)

    def test_pressure_inflates_a_mesh_stored_inside_out(self):
        keys = {"mesh.spacing": 14, "time.end": 4}
        mesh = self.generate("biventricle", {"mesh.spacing": 14})
        for cell in mesh.cells[::2]:
            cell[2] = cell[2][4:] + cell[2][:4] if len(cell[2]) == 8 else cell[2][::-1]
        turned = self.simulate("biventricle-inflation", {
            **keys, "mesh.file": self.write("turned.msh", mesh.text())})
        self.assert_same_traces(self.simulate("biventricle-inflation", keys), turned, 1e-6)

    def test_a_folded_element_is_named(self):
        for element in ["tetrahedron", "hexahedron"]:
            mesh = self.generate("slab", {**TETRAHEDRA, "mesh.element": element})
            mesh.nodes[np.all(mesh.nodes == [1, 1, 1], axis=1)] += [1.6, 0.1, 0.2]
            self.assertRegex(self.fault(mesh.text()), r"bad.msh: element \d+, at \(.*folded")

    def test_faults_name_their_line(self):
        text = self.generate("slab", TETRAHEDRA).text()
        line = text.splitlines().index("1 0.0 0.0 0.0") + 1
        for broken, words in [
                (text[:text.index("\n7 ") + 3], r"bad.msh:\d+: .*(cut|more than the file)"),
                (text.replace("\n1 0.0 0.0 0.0", "\n1 0.0 nan 0.0"),
                 f"bad.msh:{line}: .*coordinate"),
                (text.replace("\n1 0.0", "\n999 0.0"), "node 1, which"),
                (text.replace("\n1 0.0", "\n2 0.0"), "node 2 twice"),
                (text.replace("2.2 0", "3.0 0"), "bad.msh:2: .*3"),
                (text.replace(" 4 2 1 9", " 29 2 1 9"), "type 29"),
                (text[:text.index("$Elements")], "no elements"),
                ("", "empty"), (b"\x89PNG\0\xff\xfe", "no known kind of mesh")]:
            with self.subTest(words):
                self.assertRegex(self.fault(broken), words)

    def test_refinement_is_read_back_by_meshio(self):
        path = self.write("slab.msh", self.generate("slab", TETRAHEDRA).text())
        for name, reader in [("fine.msh", "gmsh"), ("fine.vtu", "vtu")]:
            self.command("mesh", "refine", path, "--levels", 2, "--out", name)
            mesh = meshio.read(self.folder / name, reader)
            corners = mesh.points[mesh.cells_dict["tetra"]]
            np.testing.assert_allclose(np.linalg.det(corners[:, 1:] - corners[:, :1]), 1 / 64)
            self.assertEqual(len(corners), 144 * 64)
        self.assertIn("already exists",
                      self.command("mesh", "refine", path, "--out", path, status=2).stderr)

    def test_fibres_are_written_for_each_element(self):
        path = self.write("lv.msh", self.generate("ellipsoid", {"mesh.spacing": 5}).text())
        self.command("mesh", "fibres", path, "--out", "fibres.vtu",
                     *sets({"fibres.helix_endo": 30, "fibres.helix_epi": 30}))
        mesh = meshio.read(self.folder / "fibres.vtu")
        near_base = mesh.points[mesh.cells[0].data].mean(axis=1)[:, 2] > -5
        np.testing.assert_allclose(mesh.cell_data["fibre"][0][near_base, 2], 0.5, atol=0.01)
        np.testing.assert_allclose(mesh.cell_data["sheet"][0][near_base, 2], 0, atol=0.05)
