"""Every mistake against the default profile's sampling, on 20 seeds. Prints a Markdown table.

The small world is left out, so that this measures the strategies alone.
"""

import importlib
import pkgutil
import statistics
from multiprocessing import Pool

from mistakes import MISTAKES, Mistake

from caoli.harness import claims_package
from caoli.harness.evidence import Context, Evidence
from caoli.harness.implementations import Implementation
from caoli.harness.options import Options

SEEDS = range(20)


def all_evidence() -> list[Evidence]:
    package = importlib.import_module(claims_package())
    names = [module.name for module in pkgutil.iter_modules(package.__path__)]
    modules = [importlib.import_module(f"{package.__name__}.{name}") for name in names]
    tests = [test for m in modules for name, test in vars(m).items() if name.startswith("test_")]
    return [evidence for test in tests for evidence in test.evidence]


def examples_to_catch(mistake: Mistake, seed: int) -> int | None:
    """How many examples the operation was given up to its first failure, if it had one."""
    context = Context(Options(seed=seed), Implementation(mistake.module()), shrink=False)
    examples = 0
    for evidence in all_evidence():
        if (evidence.kind, evidence.claim.operation) == ("sampled", mistake.operation):
            for shard in evidence.shards(context.options):
                finding = evidence.run(context, shard)
                examples += finding.count
                if finding.failure:
                    return examples
    return None


def main() -> int:
    print("| operation | mistake | seeds caught | median examples | most |\n|---|---|--:|--:|--:|")
    missed = 0
    with Pool() as pool:
        for mistake in MISTAKES:
            counts = pool.starmap(examples_to_catch, [(mistake, seed) for seed in SEEDS])
            caught = [count for count in counts if count]
            missed += len(SEEDS) - len(caught)
            print(
                f"| `{mistake.operation}` | {mistake.name} | {len(caught)} "
                f"| {statistics.median_high(caught or [0])} | {max(caught, default=0)} |"
            )
    print(f"\n{len(MISTAKES)} mistakes on {len(SEEDS)} seeds: {missed} missed")
    return int(missed > 0)


if __name__ == "__main__":
    raise SystemExit(main())
