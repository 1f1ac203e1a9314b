"""How long a user of `geoprop explore` waits, and how large a page is."""

import runpy
import statistics
import tempfile
from collections.abc import Iterator
from pathlib import Path

from peers import total
from timing import Row, once

import geoprop as gp

# From a change to the frame after the one in which the finished map is drawn
TIMED = """async (change) => {
    const start = performance.now(), frame = () => new Promise(requestAnimationFrame);
    if (change > 2) {
        const input = document.getElementsByName("frequency")[0];
        Object.assign(input, { value: change }).dispatchEvent(new Event("input"));
    } else geoprop.map.zoom(change);
    await frame();
    await frame();
    while (document.body.dataset.state !== "ready") await frame();
    await frame();
    await frame();
    return (performance.now() - start) / 1000;
}"""


def redraws() -> Iterator[Row]:
    driver = runpy.run_path(str(Path(__file__).parent.parent / "tests" / "browser.py"))
    if not driver["CHROMIUM"]:
        raise ImportError(driver["NO_BROWSER"])
    with driver["chromium"]() as browser, driver["exploring"]() as address:
        tab = driver["Tab"](browser.new_page(), address, 1440, 900).settle()
        for work, changes in (("a change", range(21, 30)), ("a zoom", [0.7] * 5 + [1.4] * 4)):
            times = [tab.page.evaluate(TIMED, change) for change in changes]
            usual, measured = statistics.median(times), f"{min(times):.2f} to {max(times):.2f} s"
            title = f"`geoprop explore`: the default map after {work}, at 1440 × 900"
            yield Row(title, measured, f"median {usual:.2f} s", "1 s", usual <= 1)
    with tempfile.TemporaryDirectory() as folder:
        globe, path = total(gp.grid(spacing=0.25)), Path(folder, "map.html")
        for what, variable in (("one variable", "total_attenuation"), ("all five", None)):
            cost = once(lambda variable=variable: gp.write(globe, path, variable=variable))
            size = f"{path.stat().st_size / 1e6:.1f} MB"
            yield Row(f"Global 0.25° total to .html, {what}", f"{cost:.1f} s", size)
