"""The check of the map must catch each kind of fault."""

import subprocess

from program import ROOT, ProgramTest

MAP = "| `low/` | a | |\n| `high/` | b | `low` |\n"


class Structure(ProgramTest):
    def faults(self, files):
        for name, text in {"docs/architecture.md": MAP, **files}.items():
            (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
            self.write(name, text)
        command = [ROOT / "scripts/check_structure.py", self.folder]
        done = subprocess.run(command, capture_output=True, encoding="utf-8", check=False)
        self.assertEqual(done.returncode, int(bool(done.stderr)))
        return done.stderr

    def test_includes_point_one_way(self):
        self.assertEqual(self.faults({"src/high/a.c": '#include "low/b.h"\n'}), "")
        self.assertIn("may not include", self.faults({"src/low/a.c": '#include "high/b.h"\n'}))
        self.assertIn("internal", self.faults({"src/high/a.c": '#include "low/in/b.h"\n'}))
        self.assertIn("is not in", self.faults({"src/new/a.c": ""}))

    def test_names_are_unique(self):
        self.assertIn("a.h is defined", self.faults({"src/low/a.h": "", "src/high/a.h": ""}))
        twins = {"src/low/b.h": "} Cut;\n", "src/low/c.h": "typedef int Cut;\n"}
        self.assertIn("Cut is defined", self.faults(twins))
