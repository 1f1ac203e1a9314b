import compileall
import contextlib
import gc
import os
import shutil
import time
import warnings
from pathlib import Path

import matplotlib
import pytest
from hypothesis import HealthCheck, settings

import geoprop as gp
from geoprop.cli import main
from geoprop.methods import FUNCTIONS, METHODS
from geoprop.readers.locks import try_lock
from tests import itu_archives

matplotlib.use("Agg")
settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

ROOT = Path(__file__).parent.parent
SAMPLES = ROOT / "data" / "samples"
LINK = {"frequency": 20, "elevation": 30, "exceedance": 0.1, "antenna_diameter": 1.2}
LINK_OPTIONS = "--frequency 20 --elevation 30 --exceedance 0.1 --antenna-diameter 1.2"


def pytest_configure(config):
    """Many tests start a process. Where Python writes no bytecode, each would compile geoprop."""
    gc.set_threshold(100_000)  # as the command does, since few objects here are in cycles
    if not hasattr(config, "workerinput"):
        compileall.compile_dir(Path(gp.__file__).parent, quiet=2)
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the workers fill the cores already


def pytest_collection_finish():
    """The libraries and the tests are a million objects, which no collection need look at again."""
    gc.freeze()


def pytest_sessionfinish():
    """Collect once, where pytest would go through every object five times."""
    gc.collect()
    gc.freeze()


def pytest_make_parametrize_id(val, argname):
    """An archive's bytes hold the time, but every worker must give a test the same name."""
    return argname if isinstance(val, bytes) else None


def total(where, **changes):
    return gp.total_attenuation(where, **(LINK | changes))


@pytest.fixture(autouse=True)
def no_maps_and_no_server(tmp_path_factory, monkeypatch):
    """No test sees the user's own maps, and none can download unless it names a server."""
    monkeypatch.setenv("GEOPROP_CLIMATE_DIR", str(tmp_path_factory.getbasetemp() / "no maps"))
    monkeypatch.setenv("GEOPROP_CLIMATE_URL", "none")


def installed(write, factory):
    """Once for all of pytest's workers."""
    base = factory.getbasetemp()
    folder = (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / write.__name__
    with folder.with_suffix(".lock").open("ab") as lock:
        while not try_lock(lock.fileno()):
            time.sleep(0.1)
        if not folder.exists():
            archives, unfinished = write(factory.mktemp("archives")), factory.mktemp("climate")
            is_real = write is itu_archives.write_real  # and so installs with no warning
            with pytest.MonkeyPatch.context() as patch, remarks() as said:
                patch.setenv("GEOPROP_CLIMATE_DIR", str(unfinished))
                gp.install_climate(archives)
            assert not said if is_real else "differ from the copy" in said[0]
            shutil.rmtree(archives)
            unfinished.rename(folder)
    return folder


@pytest.fixture(scope="session")
def folder_of_generated_maps(tmp_path_factory):
    return installed(itu_archives.write_generated, tmp_path_factory)


@pytest.fixture(scope="session")
def folder_of_real_maps(tmp_path_factory):
    if not itu_archives.FOLDER:
        pytest.skip("GEOPROP_MAPS names no folder of ITU's maps")
    return installed(itu_archives.write_real, tmp_path_factory)


@pytest.fixture
def generated_maps(folder_of_generated_maps, no_maps_and_no_server, monkeypatch):
    monkeypatch.setenv("GEOPROP_CLIMATE_DIR", str(folder_of_generated_maps))
    return folder_of_generated_maps


@pytest.fixture
def real_maps(folder_of_real_maps, no_maps_and_no_server, monkeypatch):
    monkeypatch.setenv("GEOPROP_CLIMATE_DIR", str(folder_of_real_maps))


@pytest.fixture
def london():
    return gp.sites(51.5, -0.14)


@pytest.fixture
def cities():
    return gp.sites([51.5, 41.9, 3.133], [-0.14, 12.49, 101.7], ["London", "Rome", "Kuala Lumpur"])


@pytest.fixture
def europe():
    return gp.grid((-10, 35, 30, 60), 1)


@pytest.fixture
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def command(capsys, here):
    """Run `geoprop` in an empty folder, and return what it printed; on failure, its complaint."""

    def run(line, status=0):
        assert main(line.split() if isinstance(line, str) else line) == status, capsys.readouterr()
        printed = capsys.readouterr()
        return printed.err if status else printed.out

    return run


@pytest.fixture
def own_methods():
    """A method that a test declares must not outlast it."""
    before = dict(METHODS)
    yield
    METHODS.clear()
    METHODS.update(before)
    for name in FUNCTIONS.keys() - METHODS.keys():
        del FUNCTIONS[name]


@contextlib.contextmanager
def remarks():
    """Collects the text of each warning."""
    said = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", gp.ValidityWarning)
        yield said
    said += [str(one.message) for one in caught if one.category is gp.ValidityWarning]
