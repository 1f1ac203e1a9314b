import os
import pty
import subprocess
import sys

import numpy as np
import pytest

import geoprop as gp
from geoprop.methods import METHODS
from tests.conftest import LINK_OPTIONS, SAMPLES, total
from tests.processes import python

TOTAL = f"compute total_attenuation {LINK_OPTIONS}"


def test_help_imports_nothing_heavy():
    done = python(
        "import sys, contextlib\nfrom geoprop.cli import main\n"
        "with contextlib.suppress(SystemExit): main(['--help'])\n"
        "print({'numpy', 'xarray', 'dask', 'scipy', 'pandas', 'matplotlib'} & set(sys.modules))"
    )
    assert "compute" in done.stdout
    assert done.stdout.endswith("set()\n")


def test_one_site_prints_its_values_with_units(command):
    printed = command(
        "compute total_attenuation --at 51.5,-0.14 --frequency 14.25 --elevation 31.07699124 "
        "--exceedance 1 "
        "--polarization_tilt 0 --antenna-diameter=1 --antenna-efficiency 0.65"
    )
    assert "total_attenuation  1.21279 dB" in printed  # ITU's example


def test_negative_numbers_and_lists(command):
    lines = command(
        "compute rain_rate --at -33.9,-70.7 --at 51°30'N,0.14W --exceedance 0.01,0.1"
    ).splitlines()
    assert lines[0].split() == ["lat", "lon", "exceedance", "rain_rate"]
    assert lines[2].split()[:2] == ["-33.9", "-70.7"]
    assert float(lines[5].split()[-1]) == pytest.approx(8.9924712, rel=1e-4)  # ITU's example


@pytest.mark.parametrize("place", ["51.5 -0.14", "51.5, -0.14", "51,5;-0,14"])
def test_spellings_of_a_place_and_a_satellite(command, place):
    expected = command("compute look_angles --at 51.5,-0.14 --satellite-longitude -30")
    assert command(f"compute look_angles --at {place} --satellite-longitude 30W") == expected


def test_a_grid_to_several_files_and_back(command, here):
    printed = command(
        f"{TOTAL} --bbox -12,34,35,62 --spacing 2 -o a/map.nc -o map.gpkg --levels 5,7"
    )
    assert printed.split() == ["a/map.nc", "map.gpkg"]
    expected = total(gp.grid((-12, 34, 35, 62), 2)).total_attenuation.astype(np.float32)
    command("run a/map.nc")
    np.testing.assert_array_equal(gp.open_result("out/map.nc").total_attenuation, expected)
    command("plot a/map.nc rain_attenuation -o rain.svg --contours --dpi 40")
    assert "Rain attenuation (dB)" in (here / "rain.svg").read_text()


def test_regions_sites_fields_and_times(command):
    assert len(command("compute rain_height --region kenya --spacing 2").splitlines()) > 20
    weather = SAMPLES / "era5-surface.nc"
    printed = command(
        [
            "compute",
            "tropospheric_delay",
            "--at",
            "48,2",
            "--pressure",
            f"{weather}:sp",
            "--time",
            "2025-07-01..2025-07-02..12h",
        ]
    )
    assert "2025-07-01 12:00" in printed
    assert "Mombasa" in command(
        [
            "compute",
            "look_angles",
            "--sites",
            str(SAMPLES / "kenya-towns.csv"),
            "--satellite-longitude",
            "-5",
        ]
    )
    assert "no_duct" in command(
        "compute ducting --refractivity-gradient -200:-100:50 --layer-thickness 20"
    )


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (f"{TOTAL} --at 100,0", "latitude is 100"),
        (f"{TOTAL} --at 51.5", "LAT,LON"),
        (f"{TOTAL} --at 1,2 --spacing 1", "Give one of"),
        (f"{TOTAL}", "needs where"),
        (f"{TOTAL} --spacing 0.00001 -o map.nc", "GEOPROP_MAX_VALUES"),
        (f"{TOTAL} --spacing 0.25", "-o result.nc"),
        (f"{TOTAL} --at 1,2 --frequncy 2", "Did you mean '--frequency'"),
        (f"{TOTAL} --at 1,2 -o map.nc --resume", "there is none"),
        ("compute rain_rate --at 1,2 --exceedance much", "must be numbers"),
        ("compute total", "no method"),
        ("run global-atenuation", "Did you mean 'global-attenuation'"),
        ("run absent.toml", "no such file"),
        ("plot absent.nc -o map.png", "no such file"),
        ("frobnicate", "invalid choice"),
    ],
)
def test_bad_input_exits_2_with_a_message(command, here, line, message):
    assert message in command(line, status=2)
    assert not list(here.iterdir())


def test_a_warning_is_one_plain_line():
    done = python(
        "from geoprop.cli import main; main('compute rain_attenuation --at 1,2 --frequency 70 "
        "--elevation 30 --exceedance 1'.split())"
    )
    assert done.stderr.startswith("geoprop: warning: frequency is 70 GHz")
    assert done.stderr.count("\n") == 1


def test_methods_and_recipes_are_listed(command, here):
    assert [line.split()[0] for line in command("methods").splitlines()] == sorted(METHODS)
    assert "stated from 1 to 55 GHz" in command("methods rain_attenuation")
    assert "global-delay" in command("recipes")
    (here / "mine.toml").write_text(command("recipes weather-time-series"))
    assert "weather-time-series.csv" in command("run mine.toml")


@pytest.mark.parametrize("name", METHODS)
def test_every_method_has_help(name, command, capsys):
    with pytest.raises(SystemExit, match="0"):
        command(f"compute {name} --help")
    assert "--edition" in capsys.readouterr().out


def test_progress_shows_on_a_terminal_only(here):
    words = [sys.executable, "-m", "geoprop", *TOTAL.split(), "--spacing", "10", "-o", "map.nc"]
    screen, terminal = pty.openpty()
    subprocess.run(words, stderr=terminal, check=True)
    assert b"100%" in os.read(screen, 10_000)
    assert subprocess.run(words, capture_output=True, check=True).stderr == b""


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("methods", "total_attenuation"),
        ("recipes", "global-delay"),
        ("frobnicate", "invalid choice"),
        ("run", "RECIPE"),
        ("compute", "METHOD"),
        ("compute totl_attenuation", "Did you mean 'total_attenuation'"),
        ("methods totl_attenuation", "Did you mean 'total_attenuation'"),
        ("compute total_attenuation --frequensy 20", "Did you mean '--frequency'"),
    ],
)
def test_lists_and_usage_errors_import_nothing_heavy(line, expected):
    done = python(
        f"import sys\nfrom geoprop.cli import main\nmain({line.split()})\n"
        "print({'numpy', 'xarray', 'dask', 'pandas'} & set(sys.modules))"
    )
    assert expected in done.stdout + done.stderr
    assert done.stdout.endswith("set()\n")
