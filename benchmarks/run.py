"""Time geoprop, alone and beside its peers, and print a table.

pip install ".[peers]"
python benchmarks/run.py [NAME ...]

Missed limits are listed on standard error. The exit status is 1 if a peer's values disagree.
"""

import sys

import browser
import constellations
import delays
import districts
import inputs
import networks
import passes
import peers
import release
import scaling
import series
import terrain
import writing

import geoprop as gp

BENCHMARKS = {
    "release": release.warm,
    "process": release.whole_process,
    "site": peers.one_site,
    "itur": peers.against_itur,
    "itu-rs": peers.against_itu_rs,
    "parameters": scaling.parameters,
    "links": scaling.links,
    "passes": passes.slant_delays,
    "series": series.a_year,
    "terrain": terrain.million_cells,
    "scene": delays.scene,
    "networks": networks.gateways,
    "clouds": networks.years_of_cloud,
    "browser": browser.redraws,
    "editions": scaling.editions,
    "threads": scaling.threads,
    "files": scaling.large_files,
    "writing": writing.files,
    "graph": scaling.graph,
    "sites": inputs.site_lists,
    "service": constellations.service_map,
    "contacts": constellations.week_of_passes,
    "districts": districts.head_counts,
    "costly": inputs.costly,
    "orekit": peers.against_orekit,  # last, because the JVM's threads stay behind
}


def main(names: list[str]) -> int:
    if not set(names) <= set(BENCHMARKS):
        sys.exit(f"Choose from: {', '.join(BENCHMARKS)}")
    print("| Work | Measured | Result |\n|---|---|---|")
    missed = []
    for name in names or BENCHMARKS:
        try:
            for row in BENCHMARKS[name]():
                print(row, flush=True)
                if row.target and not row.met:
                    missed.append(row)
        except (ImportError, gp.ClimateError) as error:
            print(f"Skipped {name}: {error}", file=sys.stderr)
    for row in missed:
        print(f"Missed: {row.work}: {row.result}, against {row.target}", file=sys.stderr)
    return int(any(row.work.startswith("Agreement") for row in missed))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
