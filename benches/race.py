"""Builds Minora, races it against the installed peers, checks its answers and prints the table."""

import argparse
import json
import random
import subprocess
import tempfile
import time
from pathlib import Path

import families
import peers
from chart import chart
from check import is_right

ROOT = Path(__file__).resolve().parent.parent
MINORA = ROOT / "target/release/minora"
NAMES = {"flint": "FLINT", "sympy": "SymPy"}


def best(text: str, *arguments: str) -> float:
    """The seconds of the whole process, best of three."""
    times = []
    with tempfile.NamedTemporaryFile("w") as file:
        file.write(text)
        file.flush()
        for _ in range(3):
            start = time.perf_counter()
            subprocess.run([MINORA, *arguments, file.name], stdout=subprocess.DEVNULL, check=True)
            times.append(time.perf_counter() - start)
    return min(times)


def race(seed: int, limit: float) -> dict[str, dict[str, float | None]]:
    print("| Workload | Minora | " + " | ".join(NAMES[peer] for peer in peers.installed()) + " |")
    print("|---|---|" + "---|" * len(peers.installed()))
    times: dict[str, dict[str, float | None]] = {}
    for name, (workload, driver) in families.standard(seed).items():
        command, text = ["solve" if workload.wanted else "det", "--form", "expanded"], workload.text()
        ours = best(text, *command, "--format", "summary")
        answer = subprocess.check_output([MINORA, *command, "--format", "json"], input=text.encode())
        if not is_right(workload, json.loads(answer)):
            raise SystemExit(f"{name}: the answer is wrong")
        theirs = {NAMES[peer]: peers.seconds(peer, driver, workload, limit) for peer in peers.installed()}
        cells = [
            f"{taken:.2f} s ({taken / ours:.1f}x)" if taken else f"over {limit:g} s"
            for taken in theirs.values()
        ]
        print(f"| {name} | {ours:.3f} s | {' | '.join(cells)} |", flush=True)
        times[name] = {"Minora": ours, **theirs}
    return times


def alone(seed: int) -> None:
    rng = random.Random(seed)
    integers = families.Workload(families.full(60, 81, lambda i, j: str(rng.randint(-99, 99))))
    table = "".join(",".join(row.values()) + "\n" for row in integers.rows)
    print(f"\n60x80 system in integers: {best(table, 'solve', '--integers'):.2f} s")
    large = families.symbols(10, lambda i, j: f"m{i}_{j}").text()
    silent, written = (
        best(large, "det", "--form", "expanded", "--format", form) for form in ("summary", "text")
    )
    print(f"writing 3,628,800 terms: {written - silent:.2f} s")
    for states in (10_000, 100_000):
        rows = [{k: "p + 1", k + 1: "-p - 1" if k + 1 < states else "q"} for k in range(states)]
        print(f"chain of {states:,} equations: {best(families.Workload(rows, [0]).text(), 'solve'):.3f} s")
    system = families.dense(26, "abc", 2, True, rng).text()
    threads = [
        best(system, "solve", "--form", "expanded", "--format", "summary", "--threads", n) for n in "12"
    ]
    print(f"26x26 system, 3 parameters: {threads[0]:.2f} s on one thread, {threads[1]:.2f} s on two")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--limit", type=float, default=10, help="the seconds after which a peer is stopped")
    parser.add_argument("--chart", type=Path, help="where to write the chart")
    options = parser.parse_args()
    subprocess.run(["cargo", "build", "--quiet", "--release"], cwd=ROOT, check=True)
    results = race(options.seed, options.limit)
    if options.chart:
        options.chart.write_text(chart(results, options.limit))
    alone(options.seed)
