"""Print a Markdown table. Name workloads to run only those: `python -m benchmarks audit`."""

import sys
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory

WORKLOADS = ("ordering", "audit", "scale", "classics", "systems", "one_formula", "suggestions")

if unknown := set(sys.argv[1:]) - set(WORKLOADS):
    sys.exit(f"unknown workload {min(unknown)}; choose from {', '.join(WORKLOADS)}")
print("| workload | measured | target | met |\n|---|---|---|---|")
for name in sys.argv[1:] or WORKLOADS:
    with TemporaryDirectory() as folder:
        for row in import_module(f"benchmarks.{name}").run(Path(folder)):
            print("|", " | ".join([*row[:3], "yes" if row.met else "NO"]), "|", flush=True)
