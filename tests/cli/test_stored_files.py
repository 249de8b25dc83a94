"""Files of format version 1, as they were first written, must open whole. Never rewrite them."""

import csv
import json
import shutil
import xml.etree.ElementTree as ElementTree

from program import ROOT, ProgramTest

INSTANCES = {
    "points": ["points.csv"],
    "graph": ["graph.csv", "--links", "graph.links.csv"],
    "floats": ["floats.csv"],
    "roads": ["houses.geojson", "--links", "streets.geojson"],
    "pipes": ["houses.geojson", "--links", "streets.geojson", "--existing", "built.geojson"],
    "taps": ["houses.geojson", "--existing", "built.geojson"],
    "far": "far.csv --crs EPSG:4326 --links far.roads.csv --existing far.built.csv".split(),
}
CERTIFIED = {"points": 914.37323, "graph": 105.0, "pipes": 358.08485}


class StoredFiles(ProgramTest):
    def setUp(self):
        super().setUp()
        shutil.copytree(ROOT / "tests/fixtures/version-1", self.folder, dirs_exist_ok=True)

    def test_layouts_keep_their_links_and_cost(self):
        for name, instance in INSTANCES.items():
            stored = json.loads(self.read(f"{name}.layout.json"))
            for ending in ("json", "geojson", "csv") if name != "graph" else ("json", "csv"):
                with self.subTest(name=name, ending=ending):
                    verdict = self.gp2p("check", *instance, f"{name}.layout.{ending}").stdout
                    cost = verdict.split("Cost")[1].split()[0].replace(",", "")
                    self.assertAlmostEqual(float(cost) / stored["cost"], 1, 5)
                    new = sum(not link["existing"] for link in stored["links"])
                    self.assertRegex(verdict, rf"Layout +{new} ")

    def test_certificates_keep_their_bounds(self):
        for name, bound in CERTIFIED.items():
            with self.subTest(name):
                proof = ROOT / f"tests/fixtures/certificates-1/{name}.cert"
                words = [*INSTANCES[name], f"{name}.layout.json", "--certificate", proof, "--json"]
                verdict = json.loads(self.gp2p("check", *words).stdout)
                self.assertAlmostEqual(verdict["certified_bound"] / bound, 1, 6)

    def test_layouts_on_lines_start_the_next_stage(self):
        for name in ("roads", "pipes", "taps", "far"):
            for ending in ("json", "geojson", "csv"):
                with self.subTest(name=name, ending=ending):
                    built = ["--existing", f"{name}.layout.{ending}"]
                    self.assertAlmostEqual(self.solve(*INSTANCES[name], *built)["cost"], 0)

    def test_traces_keep_their_steps(self):
        for name, instance in INSTANCES.items():
            with self.subTest(name=name):
                steps = json.loads(self.read(f"{name}.trace.json"))["steps"]
                last = ["--step", len(steps), "-o", "step.svg"]
                self.gp2p("view", *instance, f"{name}.trace.json", *last)
                texts = "".join(ElementTree.fromstring(self.read("step.svg")).itertext())
                self.assertIn(steps[-1]["label"], texts)

    def test_a_table_of_sites_is_an_instance(self):
        stored = json.loads(self.read("points.layout.json"))
        self.gp2p("check", "points.layout.sites.csv", "points.layout.json")
        self.assertLessEqual(self.solve("points.layout.sites.csv")["cost"], stored["cost"] + 1e-6)

    def test_a_picture_is_plain_svg(self):
        stored = ElementTree.fromstring(self.read("points.layout.svg"))
        self.gp2p("view", "points.csv", "points.layout.json", "-o", "again.svg")
        again = ElementTree.fromstring(self.read("again.svg"))
        self.assertLessEqual(
            {e.get("id") for e in stored.iter()}, {e.get("id") for e in again.iter()}
        )

    def test_a_sweep_is_reported_and_resumed(self):
        before = self.rows("sweep.csv")
        self.assertIn("4 of 4 runs", self.gp2p("report", "sweep.csv").stdout)
        grid = ["--family", "uniform", "--sites", "10,20,30", "--effort", "0.01", "--seed", "1..2"]
        self.gp2p("sweep", *grid, "-o", "sweep.csv")
        after = list(csv.DictReader(self.read("sweep.csv").splitlines()))
        self.assertEqual((len(before), len(after)), (4, 6))
        for row in before:
            self.assertTrue(any(row.items() <= other.items() for other in after))
