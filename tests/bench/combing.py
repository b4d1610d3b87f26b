"""Block cuts and a comb, against a crude greedy comb."""
import csv

from measuring import SAW, geometric_mean, report
from stock import STATUE

CPU_TARGETS = {"draft": 1, "normal": 8, "thorough": None}
RATIO_TARGETS = {"comb": 0.9, "shop": 0.85}


def with_effort(job, effort):
    return {**job, "operations": [{**operation, "effort": effort} for operation in job["operations"]]}


def example(bench):
    job = {"blank": {"margin_mm": 10}, "saw": SAW, "operations": [{"type": "block"}]}
    blocks = bench.plan(job, STATUE).plan["totals"]["to_shape_min"]
    job["operations"].append({"type": "comb", "fin_mm": 18})
    for effort, most in CPU_TARGETS.items():
        run = bench.plan(with_effort(job, effort), STATUE, threads=2)
        report(f"the example statue, {effort}: to_shape_min ÷ that of block cuts alone",
               run.plan["totals"]["to_shape_min"] / blocks)
        report(f"the example statue, {effort}: CPU seconds", run.cpu, at_most=most)


def combing(bench):
    table = next(bench.models.rglob("roughing.tsv"), None) if bench.models else None
    if not table:
        example(bench)
        return
    greedy = {row["model"]: row for row in csv.DictReader(table.read_text().splitlines(), delimiter="\t")}
    for effort, most in CPU_TARGETS.items():
        for kind, target in RATIO_TARGETS.items():
            runs = {name: bench.plan(with_effort(job, effort), mesh, threads=2)
                    for name, job, mesh in bench.given_jobs(kind) if name in greedy}
            ratios = [run.plan["totals"]["to_shape_min"] / float(greedy[name][f"{kind}_greedy_min"])
                      for name, run in runs.items()]
            label = f"{effort}, {kind}:"
            report(f"{label} to_shape_min ÷ greedy, geometric mean", geometric_mean(ratios),
                   at_most=None if effort == "draft" else target)
            report(f"{label} the worst of those", max(ratios), at_most=1)
            report(f"{label} cleared, mean", sum(run.plan["totals"]["cleared"] for run in runs.values()) / len(runs))
            report(f"{label} CPU seconds a job, mean", sum(run.cpu for run in runs.values()) / len(runs), most)
            report(f"{label} cores in use", sum(run.cpu for run in runs.values())
                   / sum(run.seconds for run in runs.values()))
