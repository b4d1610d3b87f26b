"""sawplan's benchmarks. A missed target is marked, and is no failure. docs/benchmarks.md gives the methods."""
import argparse
import tempfile
from pathlib import Path

import combing
import from_above
import planning
import replicas
import service
import simulation
import stock
from measuring import Bench

USUAL = [planning.geometry, planning.plans, planning.reading, service.service, simulation.simulation,
         from_above.slicing, stock.stock, replicas.replicas]
LONG = [planning.thorough, service.soak, from_above.milling, stock.excess, combing.combing]
SECTIONS = {section.__name__: section for section in USUAL + LONG}


def main():
    parser = argparse.ArgumentParser("./dev bench", description=__doc__)
    parser.add_argument("models", nargs="?", type=Path,
                        help="a folder that holds NAME.ideal.json, NAME.bridge.json, NAME.stl and yardstick.tsv")
    parser.add_argument("--only", nargs="+", choices=SECTIONS, help="these sections")
    parser.add_argument("--all", action="store_true",
                        help="also those that take minutes: thorough, soak, milling, excess and combing")
    parser.add_argument("--build", type=Path, required=True, help=argparse.SUPPRESS)
    asked = parser.parse_args()
    if asked.models and not any(asked.models.rglob("*.json")):
        parser.error(f"there is no job under {asked.models}")
    with tempfile.TemporaryDirectory() as scratch:
        for section in [SECTIONS[name] for name in asked.only] if asked.only else USUAL + LONG * asked.all:
            print(section.__name__, flush=True)
            section(Bench(asked.build.resolve(), Path(scratch), asked.models))


if __name__ == "__main__":
    main()
