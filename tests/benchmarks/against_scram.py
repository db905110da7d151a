"""ftree and SCRAM side by side, as whole processes. Name some jobs to run only those."""

import json
import math
import os
import re
import sys
import tempfile
from functools import cache
from pathlib import Path

import variations
from measure import FTREE, PUBLIC, measure

ARALIA = PUBLIC / "aralia"
EXPECTED = json.loads((ARALIA / "expected.json").read_text())
SAMPLES = 100_000
SCRAM = ("scram", "--bdd", "--probability", "true")


def best(*command):
    """A short run is repeated, since the machine's noise only ever adds time."""
    runs = [measure(*command)]
    while len(runs) < 5 and sum(run.seconds for run in runs) < 1.5:
        runs.append(measure(*command))
    return min(runs)


def ours(path, *options):
    run = best(FTREE, "analyze", path, "--format", "json", *options)
    return run, json.loads(run.output)["results"][0]


@cache
def scram(path, *options):
    return best(*SCRAM, *options, path)


def stated(report, pattern):
    return float(re.search(pattern.encode(), report)[1])


def agree(name, value, expected, tolerance):
    if not math.isclose(value, expected, rel_tol=tolerance):
        raise SystemExit(f"{name}: {value} against {expected}")


def scram_probability(path):
    return stated(scram(path, "-l", "1").output, r'<sum-of-products[^>]*probability="([^"]+)"')


def show(name, timing, other):
    print(
        f"{name:12} ftree{timing.seconds:7.2f} s{timing.megabytes:6.0f} MB   "
        f"SCRAM{other.seconds:7.2f} s{other.megabytes:6.0f} MB   "
        f"{other.seconds / timing.seconds:5.1f} times as fast",
        flush=True,
    )


def probability(folder, shuffle=False):
    pairs = []
    for name, expected in EXPECTED.items():
        path = ARALIA / f"{name}.xml"
        path = variations.shuffled(path, folder / path.name) if shuffle else path
        timing, result = ours(path, "--only", "probability")
        agree(name, result["probability"], expected["probability"], 1e-9)
        if shuffle:
            # SCRAM follows the file's order, and may not finish at all once that is shuffled.
            pairs.append((timing, ours(ARALIA / path.name, "--only", "probability")[0]))
            print(
                f"{name:12} shuffled{timing.seconds:7.2f} s  as given{pairs[-1][1].seconds:7.2f} s"
            )
            continue
        agree(name, result["probability"], scram_probability(path), 1e-5)
        pairs.append((timing, scram(path, "-l", "1")))
        show(name, *pairs[-1])
    total, other = (math.fsum(run.seconds for run in side) for side in zip(*pairs, strict=True))
    lag = max(a.seconds - b.seconds for a, b in pairs)
    print(
        f"in all {total:.1f} s against {other:.1f} s: {other / total:.1f}; "
        f"{lag:.2f} s slower at most"
    )


def shuffled(folder):
    probability(folder, shuffle=True)


def spread(folder):
    """SCRAM's time and memory on one large tree differ severalfold between runs."""
    path = ARALIA / "das9701.xml"
    timing, _ = ours(path, "--only", "probability")
    for _ in range(8):
        show("das9701", timing, measure(*SCRAM, "-l", "1", path))


def defaults(folder):
    """ftree alone, with cut sets and importance."""
    runs = []
    for name, expected in EXPECTED.items():
        run, result = ours(ARALIA / f"{name}.xml")
        agree(name, result["probability"], expected["probability"], 1e-9)
        agree(name, result["cut_sets"]["count"], sum(expected["by_order"].values()), 0)
        runs.append(run)
        print(f"{name:12}{run.seconds:7.2f} s{run.megabytes:6.0f} MB", flush=True)
    seconds, peak = math.fsum(run.seconds for run in runs), max(run.megabytes for run in runs)
    print(f"in all {seconds:.1f} s; {peak:.0f} MB at most")


def importance(folder):
    for name in ("edfpa14p", "edfpa15q", "isp9602"):
        path = ARALIA / f"{name}.xml"
        timing, result = ours(path)
        agree(name, result["probability"], scram_probability(path), 1e-5)
        agree(name, result["cut_sets"]["count"], sum(EXPECTED[name]["by_order"].values()), 0)
        show(name, timing, scram(path, "--importance", "true", "-o", os.devnull))


def listing(folder):
    path, table, report = ARALIA / "edfpa15q.xml", folder / "sets.csv", folder / "sets.xml"
    timing = measure(FTREE, "analyze", path, "--list", "all", "-o", table)
    other = measure(*SCRAM, "-o", report, path)
    with table.open("rb") as rows, report.open("rb") as head:
        count = stated(head.read(100_000), r'<sum-of-products[^>]*products="(\d+)"')
        agree("edfpa15q", sum(1 for _ in rows) - 1, count, 0)
    show("edfpa15q", timing, other)


def uncertainty(folder):
    for name in ("baobab1", "edfpa15p"):
        path = variations.lognormal(ARALIA / f"{name}.xml", folder / f"{name}.xml")
        timing, result = ours(path, "--only", "probability", "--samples", SAMPLES)
        other = scram(path, "--uncertainty", "true", "--num-trials", SAMPLES, "-l", "1")
        found = result["uncertainty"]
        noise = 6 * found["standard_error"] / found["mean"]
        agree(name, found["mean"], stated(other.output, r'<mean value="([^"]+)"'), noise)
        show(name, timing, other)


def small(folder):
    for name, command in {
        "ftree analyze chinese.xml": (FTREE, "analyze", ARALIA / "chinese.xml"),
        "Python with numpy and lxml": (sys.executable, "-c", "import numpy, lxml.etree"),
    }.items():
        print(f"{name:28}{min(measure(*command).seconds for _ in range(20)):6.3f} s")


def fallback(folder):
    run, result = ours(ARALIA / "nus9601.xml", "--timeout", "60s")
    (low, high), count = result["interval"], result["cut_sets"]["count"]
    if not low <= 9.94453321e-06 <= high:
        raise SystemExit(f"nus9601: {low} to {high} misses the published value")
    print(
        f"nus9601 {run.seconds:.0f} s {run.megabytes:.0f} MB, {count} cut sets, "
        f"{low:.5g} to {high:.5g}: {high / low - 1:.2%} wide"
    )


JOBS = {
    job.__name__: job
    for job in (
        probability,
        spread,
        defaults,
        importance,
        listing,
        uncertainty,
        small,
        shuffled,
        fallback,
    )
}

if __name__ == "__main__":
    for chosen in sys.argv[1:] or JOBS:
        print(f"-- {chosen}")
        with tempfile.TemporaryDirectory() as scratch:
            JOBS[chosen](Path(scratch))
