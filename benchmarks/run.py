"""Time geoprop, alone and beside its peers, and print a table.

pip install ".[peers]"
python benchmarks/run.py [NAME ...]
"""

import sys

import peers
import scaling

BENCHMARKS = {
    "itur": peers.against_itur,
    "itu-rs": peers.against_itu_rs,
    "parameters": scaling.parameters,
    "threads": scaling.threads,
    "files": scaling.large_files,
    "graph": scaling.graph,
    "orekit": peers.against_orekit,  # last, because the JVM's threads stay behind
}


def main(names: list[str]) -> int:
    if not set(names) <= set(BENCHMARKS):
        sys.exit(f"Choose from: {', '.join(BENCHMARKS)}")
    print("| Work | Measured | Result | Target |\n|---|---|---|---|")
    disagreed = False
    for name in names or BENCHMARKS:
        try:
            for row in BENCHMARKS[name]():
                print(row, flush=True)
                disagreed |= row.work.startswith("Agreement") and not row.met
        except ImportError as error:
            print(f"Skipped {name}: {error}", file=sys.stderr)
    return int(disagreed)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
