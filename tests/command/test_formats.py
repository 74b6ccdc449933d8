"""Meshes as other programs write them, and ours as other programs read them."""
import gzip
import itertools
import json
import warnings

import meshio
import numpy as np
import vtkmodules.all as vtk
from vtkmodules.util.numpy_support import vtk_to_numpy

from harness import CommandTest, sets, two_sizes

# The unit, then the cells, and the wall's and the cavities' volumes in mL.
PUBLIC = {
    "biv_cbcbeat_mesh115": ("mm", 29602, 155.16, [83.24, 70.67], "*.msh", "*.gz"),
    "biv_ambit": ("", 9046, 203.75, [116.08, 83.84], "*domain.xdmf", "fib*.xdmf", "*/*.pts"),
    "biv_arostica_coarse": ("m", 45304, 209.17, [90.08, 96.49], "*.xdmf", "*.vt[uk]"),
    "biv_chaste_ucsd173": ("cm", 610, 6.40, [], "*.node", "*.vtu"),
    "lv_arostica": ("m", 17625, 177.69, [167.52], "*.xdmf"),
    "lv_ldrb_patient": ("mm", 1260, 64.80, [115.54], "*.msh"),
    "lv_pyansys": ("mm", 24206, 164.79, [118.08], "*.vtu"),
    "lv_chaste_ellipsoid": ("cm", 8225, 0.2790, [0.1371], "*.ele"),
    "land_kit_tet10": ("mm", 7013, 3.2280, [2.4669], "ellipsoid.node"),
    "land_simcardems_msh41": ("mm", 745, 3.2086, [2.2273], "*.msh")}
WRITERS = [("gmsh22", ".msh", {"binary": False}), ("gmsh22", ".msh", {"binary": True}),
           ("gmsh", ".msh", {"binary": False}), ("gmsh", ".msh", {"binary": True}),
           ("vtu", ".vtu", {"binary": False}), ("vtu", ".vtu", {"compression": None}),
           ("vtu", ".vtu", {"compression": "lzma", "header_type": "UInt64"}),
           ("vtk42", ".vtk", {"binary": False}), ("vtk42", ".vtk", {"binary": True}),
           ("vtk", ".vtk", {"binary": False}), ("vtk", ".vtk", {"binary": True}),
           ("xdmf", ".xdmf", {"data_format": "XML"}), ("xdmf", ".xdmf", {"data_format": "HDF"}),
           ("xdmf", ".xdmf", {"data_format": "Binary"}), ("abaqus", ".inp", {}),
           ("dolfin-xml", ".xml", {}), ("tetgen", ".node", {})]
CORNERS = "0 0 0\n2 0 0\n0 3 0\n0 0 4\n"  # a tetrahedron of 4 mm^3


def vtk_grid(path):
    reader = vtk.vtkXMLUnstructuredGridReader()
    reader.SetFileName(str(path))
    reader.Update()
    return reader.GetOutput()


class Formats(CommandTest):
    def info(self, path, *words):
        return json.loads(self.command("mesh", "info", path, "--json", *words).stdout)

    def fault(self, name, text):
        return self.command("mesh", "info", self.write(name, text), status=2).stderr

    def ventricle(self, name, shape="tetrahedron", element="linear"):
        self.command("mesh", "generate", "ellipsoid", "--out", name, *sets({
            "mesh.spacing": 12, "mesh.element": shape, "mechanics.element": element}))
        return self.folder / name

    def assert_same_mesh(self, first, second):
        for key in ["nodes", "elements", "element"]:
            self.assertEqual(first[key], second[key])
        self.assertAlmostEqual(first["volume_mL"] / second["volume_mL"], 1, delta=1e-5)

    @two_sizes
    def test_public_meshes_have_their_published_volumes(self):
        for folder, (unit, cells, wall, cavities, *patterns) in PUBLIC.items():
            if cells > self.size(15000, np.inf):
                continue
            paths = [path for p in patterns for path in self.shared(f"meshes/{folder}").glob(p)]
            self.assertGreaterEqual(len(paths), len(patterns))
            for path in paths:
                with self.subTest(path.name):
                    info = self.info(path, *["--unit", unit] * bool(unit))
                    digits = 0.005 if wall > 5 else 0.00005
                    self.assertEqual(info["elements"], cells)
                    self.assertAlmostEqual(info["volume_mL"], wall, delta=digits)
                    found = sorted(info["found"] or info["tags"],
                                   key=lambda tag: "rv" in tag["name"].lower())
                    volumes = [tag["cavity_mL"] for tag in found if tag["cavity_mL"]]
                    np.testing.assert_allclose(volumes[:len(cavities)], cavities, atol=digits)
        bar = self.info(self.shared("meshes/land_kit_tet10/bar.ele"))
        self.assertEqual((bar["elements"], round(bar["volume_mL"], 9)), (3168, 0.01))

    def test_what_meshio_writes(self):
        for shape, element in itertools.product(["tetrahedron", "hexahedron"],
                                                ["linear", "quadratic"]):
            source = self.ventricle(f"{shape}-{element}.vtu", shape, element)
            plain, mesh = self.info(source), meshio.read(source)
            mesh = meshio.Mesh(mesh.points, mesh.cells[:1])
            for number, (kind, ending, options) in enumerate(WRITERS):
                if kind in ["dolfin-xml", "tetgen"] and mesh.cells[0].type != "tetra" or (
                        kind == "abaqus" and mesh.cells[0].type == "hexahedron27"):
                    continue
                with self.subTest(f"{shape} {element} {kind} {options}"), warnings.catch_warnings():
                    warnings.simplefilter("ignore")
                    path = self.folder / f"{shape}{element}{number}{ending}"
                    meshio.write(path, mesh, file_format=kind, **options)
                    self.assert_same_mesh(plain, self.info(path))
                    if kind != "tetgen":  # neither its name nor gzip hides a format
                        packed = self.write("anything.dat", gzip.compress(path.read_bytes()))
                        self.assert_same_mesh(plain, self.info(packed))

    def test_what_vtk_writes(self):
        source = self.ventricle("ours.vtu", element="quadratic")
        plain, grid = self.info(source), vtk_grid(source)
        writers = []
        for mode, packer, encoded, wide, swapped in itertools.product(
                range(3), range(4), *[[0, 1]] * 3):
            writer = vtk.vtkXMLUnstructuredGridWriter()
            writer.SetDataMode(mode)
            writer.SetCompressorType(packer)
            writer.SetEncodeAppendedData(encoded)
            writer.SetHeaderType(64 if wide else 32)
            writer.SetByteOrder(swapped)
            writer.SetBlockSize(4096)
            writers += [writer] * (mode == 2 or (mode == 1 or not packer + wide) and not encoded)
        for kind, version in itertools.product([1, 2], [42, 51]):
            writers.append(vtk.vtkUnstructuredGridWriter())
            writers[-1].SetFileType(kind)
            writers[-1].SetFileVersion(version)
        for number, writer in enumerate(writers):
            with self.subTest(number):
                writer.SetFileName(str(self.folder / "theirs"))
                writer.SetInputData(grid)
                writer.Write()
                theirs = self.info("theirs")
                self.assert_same_mesh(plain, theirs)
                self.assertEqual([(tag["tag"], tag["faces"]) for tag in theirs["tags"]],
                                 [(tag["tag"], tag["faces"]) for tag in plain["tags"]])

    def test_others_read_what_we_convert(self):
        for element in ["linear", "quadratic"]:
            source = self.ventricle(f"{element}.msh", element=element)
            plain = self.info(source)
            for name in [f"{element}-out.msh", f"{element}-out.vtu"]:
                self.command("mesh", "convert", source, "--out", name)
                self.assertEqual(self.info(name)["tags"][0]["faces"], plain["tags"][0]["faces"])
                mesh = meshio.read(self.folder / name, name.replace("msh", "gmsh").split(".")[1])
                cells = np.vstack([c.data for c in mesh.cells if c.type.startswith("tetra")])
                self.assertEqual(len(cells), plain["elements"])
                x = mesh.points[cells]
                for node, (a, b) in enumerate([(0, 1), (1, 2), (0, 2), (0, 3), (1, 3), (2, 3)], 4):
                    if element == "quadratic":
                        off = np.linalg.norm(x[:, node] - (x[:, a] + x[:, b]) / 2, axis=1)
                        self.assertTrue((off < 0.3 * np.linalg.norm(x[:, a] - x[:, b],
                                                                    axis=1)).all())
        sizes = vtk.vtkCellSizeFilter()
        sizes.SetInputData(vtk_grid(self.folder / "linear-out.vtu"))
        sizes.Update()
        volume = vtk_to_numpy(sizes.GetOutput().GetCellData().GetArray("Volume")).sum()
        self.assertAlmostEqual(volume / 1000 / self.info("linear.msh")["volume_mL"], 1, delta=1e-6)

    def test_random_meshes_survive_random_round_trips(self):
        chance = np.random.default_rng(3)
        for trip in range(12):
            mesh = self.generate("slab", {
                "mesh.size": ", ".join(map(str, chance.integers(1, 4, 3))), "mesh.spacing": 1,
                "mesh.element": chance.choice(["tetrahedron", "hexahedron"])})
            mesh.nodes += chance.uniform(-0.1, 0.1, mesh.nodes.shape)
            mesh.move(10**chance.uniform(-1, 1))
            mesh.labels = 1 + 7 * chance.permutation(len(mesh.nodes))
            for cell in mesh.cells:
                cell[1] = int(chance.integers(20, 23)) if cell[0] in (4, 5) else cell[1]
            path = self.write(f"{trip}.msh", mesh.text())
            first = self.info(path, "--unit", "mm")
            for leg, ending in enumerate([*chance.choice([".vtu", ".msh", ".pts"], 3), ".vtu"]):
                self.command("mesh", "convert", path, "--unit",
                             "um" if path.suffix == ".pts" else "mm",
                             "--out", path := self.folder / f"{trip}-{leg}{ending}")
            last = self.info(path)
            self.assert_same_mesh(first, last)
            self.assertEqual(*(sorted(tag["faces"] for tag in info["tags"])
                               for info in (first, last)))
            self.assertEqual(first["regions"], last["regions"])
            points = meshio.read(path).points
            np.testing.assert_allclose(points[points[:, 0].argsort()],
                                       mesh.nodes[mesh.nodes[:, 0].argsort()], rtol=1e-9)

    def test_opencarp_is_written_in_micrometres_and_read_back(self):
        source = self.ventricle("lv.msh")
        self.command("mesh", "convert", source, "--out", "carp.pts")
        points = np.loadtxt(self.folder / "carp.pts", skiprows=1)
        self.assertAlmostEqual(points[:, 2].min(), -76000, delta=800)
        self.assert_same_mesh(self.info(source), self.info("carp.elem"))

    def test_small_files_written_from_the_specifications(self):
        numbered = [f"{n} {line}" for n, line in enumerate(CORNERS.splitlines(), 1)]
        self.write("one.ele", "1 4 1\n1 1 2 3 4 7 # a comment\n")
        self.write("zero.ele", "# first\n1\t4\t0\n0 3 1 2 0\n")
        self.write("carp.elem", "1\nTt 0 1 2 3 7\n")
        self.write("part.inp", "*NODE, NSET=all\n"
                   + "\n".join(n.replace(" ", ", ") for n in numbered))
        for name, text, words in [
                ("one.node", "4 3 1 1\n" + "".join(f"{n} 0.5 1\n" for n in numbered), []),
                ("zero.node", "4 3 0 0\n" + "".join(
                    f"{n} {line}\n" for n, line in enumerate(CORNERS.splitlines())), []),
                ("carp.pts", "4\n" + CORNERS, ["--unit", "mm"]),
                ("job.inp", "*Heading\n** note\n*Include, input=part.inp\n"
                 "*element, type=C3D4H, elset=Wall\n1, 1, 2,\n3, 4\n", [])]:
            with self.subTest(name):
                self.assertAlmostEqual(self.info(self.write(name, text), *words)["volume_mL"],
                                       0.004)

    def test_abaqus_faces_are_numbered_as_its_manual_says(self):
        """Each face has an area of its own: the brick is a prism under a sloping roof."""
        brick = "0 0 0\n4 0 0\n4 3 0\n0 6 0\n0 0 1\n4 0 4\n4 3 4\n0 6 1\n"
        for corners, areas in [(CORNERS, [3, 4, 61**0.5, 6]), (brick, [18, 22.5, 10, 12, 12.5, 6])]:
            nodes = dict(enumerate(corners.replace(" ", ", ").splitlines(), 1))
            faces = {f"S{n}": area for n, area in enumerate(areas, 1)}
            lines = ["*Node", *(f"{n}, {place}" for n, place in nodes.items()),
                     f"*Element, type=C3D{len(nodes)}", ", ".join(map(str, [1, *nodes])),
                     *(f"*Surface, name={face}\n1, {face}" for face in faces)]
            tags = self.info(self.write("faces.inp", "\n".join(lines)))["tags"]
            self.assertEqual([tag["name"].upper() for tag in tags], list(faces))
            np.testing.assert_allclose([tag["area_mm2"] for tag in tags], areas)

    def test_a_file_cut_anywhere_is_refused(self):
        mesh = meshio.read(self.ventricle("ours.vtu"))
        mesh = meshio.Mesh(mesh.points, mesh.cells[:1])
        for kind, ending, options in WRITERS:
            if kind in ["abaqus", "tetgen"] or ending == ".xdmf":
                continue
            path = self.folder / f"whole{ending}"
            meshio.write(path, mesh, file_format=kind, **options)
            for data in [path.read_bytes(), gzip.compress(path.read_bytes())]:
                for share in [0.02, 0.2, 0.5, 0.9, 0.99]:
                    with self.subTest(f"{kind} {options} {share}"):
                        self.assertIn("cut", self.fault("cut", data[:int(share * len(data))]))

    def test_counts_and_indices_are_checked(self):
        legacy = ("# vtk DataFile Version 3.0\nt\nASCII\nDATASET UNSTRUCTURED_GRID\n"
                  f"POINTS 4 float\n{CORNERS}CELLS 1 5\n4 0 1 2 3\nCELL_TYPES 1\n10\n")
        self.assertEqual(self.info(self.write("good.vtk", legacy))["elements"], 1)
        self.write("big.elem", "2000000000\nTt 0 1 2 3 0\n")
        self.write("far.elem", "1\nTt 0 1 2 4 0\n")
        for name, text, words in [
                ("a.vtk", legacy.replace("POINTS 4", "POINTS 2000000000"), "2000000000"),
                ("a.vtk", legacy.replace("2 3\nCELL_T", "2 4\nCELL_T"), "node 4"),
                ("a.vtk", legacy.replace("2 3\nCELL_T", "2 -1\nCELL_T"), "-1"),
                ("big.pts", "4\n" + CORNERS, "2000000000"), ("far.pts", "4\n" + CORNERS, "4")]:
            self.assertIn(words, self.fault(name, text))

    def test_xml_reads_nothing_else(self):
        self.write("secret.txt", "hidden words")
        laughs = "".join(f'<!ENTITY e{n} "{f"&e{n - 1};" * 10}">' for n in range(1, 12))
        for declared in ['<!ENTITY e0 "ha">' + laughs, '<!ENTITY e11 SYSTEM "secret.txt">']:
            for root in ["VTKFile", "Xdmf", "dolfin"]:
                message = self.fault("a.xml",
                                     f"<!DOCTYPE {root} [{declared}]><{root}>&e11;</{root}>")
                self.assertIn("entit", message)
                self.assertNotIn("hidden", message)
        self.assertIn("a.xml", self.fault("a.xml", "<Xdmf>" + "<Domain>" * 100000))
