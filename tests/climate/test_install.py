"""Installing ITU's maps from files, and from a server of our own on loopback."""

import email.utils
import http.server
import os
import subprocess
import sys
import threading
import time
import zipfile

import numpy as np
import pytest

import geoprop as gp
from geoprop.climate import install
from geoprop.climate.archives import ARCHIVES
from geoprop.climate.conversion import known_sums
from geoprop.climate.download import download
from tests import itu_archives as itu
from tests.conftest import ROOT, total

pytestmark = pytest.mark.filterwarnings("ignore:The values in")
PAGE = b"<!DOCTYPE html><html><title>Request Rejected</title></html>"


@pytest.fixture(scope="module")
def text():
    return itu.as_text(itu.generated("L_5"))


@pytest.fixture
def folder(here, monkeypatch):
    monkeypatch.setenv("GEOPROP_CLIMATE_DIR", str(here / "maps"))
    return here / "maps"


def saved(path, members):
    path.write_bytes(itu.zipped(members.items(), zipfile.ZIP_DEFLATED))
    return path


def contents(folder):
    return {file: file.read_bytes() for file in folder.rglob("*") if file.is_file()}


def liquid(exceedance=5):
    return gp.cloud_liquid(
        gp.sites(1, 2), exceedance=exceedance, edition="2023"
    ).cloud_liquid.values[0]


def test_what_is_missing_is_named_before_any_computing(london, command):
    with pytest.raises(gp.ClimateError, match=r"geoprop climate install.*Part01"):
        total(london, edition="2023", exceedance=[0.1, 10])
    with pytest.raises(gp.ClimateError, match="geoprop climate install"):
        gp.open_climate("pressure", edition="2023")
    line = "compute cloud_attenuation --at 1,2 --frequency 20 --elevation 30 --exceedance 1"
    assert "install --all" in command(f"{line} --model lognormal --edition 2023", status=1)
    assert command("climate").count("not installed") == 7


def test_an_install_is_listed_and_keeps_the_notice(generated_maps, command, london):
    assert (generated_maps / "P.2145-0" / "Attribution&disclaimer.txt").read_bytes() == itu.NOTICE
    listing = command("climate")
    assert str(generated_maps) in listing
    assert "cloud liquid water: 5 of 25 maps installed" in listing
    assert "unlike the tested copy: L_5, L_10" in listing
    with pytest.raises(gp.ClimateError, match=r"L_1 of P\.840-9.*840Part01"):
        gp.cloud_liquid(london, exceedance=1, edition="2023")


@pytest.mark.parametrize(
    "change",
    [
        lambda text: text.replace(b"\n", b"\r\n"),
        lambda text: b"\xef\xbb\xbf" + text.replace(b"\n", b" \n") + b"\n",
        lambda text: text.replace(b"0.050", b"0.05").rstrip(),
    ],
    ids=["CRLF", "marked and padded", "short"],
)
def test_an_archive_under_any_name(folder, here, text, change, command):
    saved(here / "download (1)", {"Part01/l_5.txt": change(text), "__MACOSX/._L_5.TXT": b"\0"})
    assert "still needs" in command(["climate", "install", "download (1)"])
    assert liquid() == pytest.approx(0.05)


def test_a_folder_of_downloads(folder, here, text):
    downloads = here / "Downloads"
    (downloads / "unpacked").mkdir(parents=True)
    (downloads / "unpacked" / "L_5.TXT").write_bytes(text)
    (downloads / "first.txt").write_text(itu.table(itu.VAPOUR), newline="\r\n")
    (downloads / "second").write_text(itu.table(itu.OXYGEN, 118.75))
    (downloads / "page.html").write_bytes(PAGE)
    saved(downloads / "holiday.zip", {"a.jpg": b"\xff", "lang/pl.txt": b"tak"})
    for name in (
        "Annual_Report.pdf",
        "T_Annual.TXT",
        "attribution.csv",
        "R-REC-P.2145Part15-PDF-E.pdf",
    ):
        (downloads / name).write_bytes(b"%PDF-")
    with pytest.warns(gp.ValidityWarning, match="L_5.TXT differ|differ from the copy"):
        assert gp.install_climate(downloads) == folder
    assert not list(folder.rglob("Attr*"))
    assert liquid() == pytest.approx(0.05)
    air = {"pressure": 1000, "temperature": 300, "vapour_density": 10}
    height = gp.gas_equivalent_height(frequency=20, edition="2023", **air).dry_equivalent_height
    assert height == pytest.approx(-2.5 + 8.4 - 0.6 - 0.012)


def cloud(**members):
    return itu.zipped((f"{name}.TXT", content) for name, content in members.items())


FAULTS = {
    "web page": (lambda text: PAGE, "is a web page.*browser"),
    "cut-off archive": (lambda text: cloud(L_5=text)[:99999], "cut off.*again"),
    "damaged archive": (lambda text: cloud(L_5=text).replace(b"0.050", b"0.051", 1), "damaged"),
    "cut-off map": (lambda text: cloud(L_10=text, L_5=text[: len(text) // 2]), "cut off"),
    "short map": (lambda text: cloud(L_5=text.partition(b"\n")[2]), "720 lines"),
    "gap": (lambda text: cloud(L_5=text.replace(b"0.050", b"NaN", 1)), "missing"),
    "cut-off table": (lambda text: itu.table(itu.VAPOUR)[:31500].encode(), "cut off"),
    "cut-off number": (lambda text: itu.table(itu.VAPOUR)[:-2].encode(), "last number"),
    "other quantity": (lambda text: cloud(T_mean=text), "no map of the air"),
    "month": (lambda text: cloud(L_01=text, L_5=text), "one month.*840Part01"),
    "month within": (lambda text: itu.zipped([("P_Month03.zip", cloud(P_5=text))]), "one month"),
    "flipped": (lambda text: cloud(Z_ground=itu.as_text(itu.LAT[::-1] / 45 * 0.97)), "flipped"),
    "other archive": (lambda text: cloud(R001=text), "holds none"),
    "empty": (lambda text: b"", "empty"),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_bad_file_is_explained_and_changes_nothing(folder, here, text, fault):
    make, message = FAULTS[fault]
    gp.install_climate(saved(here / "good.zip", {"L_5.TXT": text}))
    before = contents(folder)
    (here / "bad").write_bytes(make(text))
    with pytest.raises(gp.InputError, match=message):
        gp.install_climate(saved(here / "more.zip", {"L_20.TXT": text}), "bad")
    assert contents(folder) == before


@pytest.mark.parametrize(
    "turn",
    [
        np.flipud,
        np.fliplr,
        lambda map: np.roll(map, 720, axis=1),
        lambda map: np.hstack([map[:, 720:], map[:, 1:721]]),
    ],
)
def test_any_known_map_is_refused_if_it_is_turned(folder, here, turn, monkeypatch):
    digits = np.random.default_rng(0).integers(0, 9, (721, 1441))
    sums = {"sum": str(digits.sum()), "north_east": str(digits[360:, 720:1080].sum())}
    monkeypatch.setitem(known_sums(), "L_1", sums)
    (here / "L_1.TXT").write_bytes(itu.as_text(turn(digits) / 1000))
    with pytest.raises(gp.InputError, match="flipped or shifted"):
        gp.install_climate("L_1.TXT")


def test_a_new_install_is_seen_and_a_damaged_one_is_named(folder, here, text):
    for scale in (1, 2):
        gp.install_climate(saved(here / "a.zip", {"L_1.TXT": itu.as_text(scale + 0 * itu.LAT)}))
        assert liquid(1) == scale
    file = folder / "P.840-9" / "L_1.nc"
    file.write_bytes(file.read_bytes()[:-2000] + bytes(2000))
    install.kept_atlas.cache_clear()
    with pytest.raises(gp.ClimateError, match=r"damaged.*geoprop climate install"):
        liquid(1)


def test_a_killed_install_leaves_the_maps_whole_and_the_next_waits_for_it(folder, here, text):
    gp.install_climate(saved(here / "a.zip", {"L_5.TXT": text}))
    before = contents(folder)
    saved(here / "b.zip", {"L_5.TXT": text.replace(b"0.050", b"0.052"), "L_10.TXT": text})
    code = """
import time, geoprop.climate.install as own
store = own.store
own.store = lambda *arguments: (store(*arguments), print(flush=True), time.sleep(100))
own.install_climate("b.zip")
"""
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    with subprocess.Popen(
        [sys.executable, "-c", code], stdout=subprocess.PIPE, env=environment
    ) as first:
        first.stdout.readline()
        second = threading.Thread(target=gp.install_climate, args=[here / "a.zip"], daemon=True)
        second.start()
        time.sleep(0.5)
        waited, meanwhile = second.is_alive(), contents(folder)
        first.kill()
    second.join()
    assert waited
    assert before.items() <= meanwhile.items()
    assert contents(folder).keys() == before.keys()
    assert liquid() == pytest.approx(0.05)


@pytest.fixture(scope="module")
def archives(text):
    return {
        itu.PART_1: itu.table(itu.OXYGEN, 118.75).encode(),
        itu.PART_2: itu.table(itu.VAPOUR).encode(),
        itu.CLOUD: cloud(L_5=text),
        itu.SURFACE: itu.zipped([("V_Annual.zip", cloud(V_5=text))]),
        itu.LOGNORMAL: cloud(PL=text),
        itu.RATIO: cloud(CLIMATIC_RATIO=itu.as_text(itu.GENERATED_RATIO, 4)),
        itu.WEIBULL: itu.zipped([("Weibull_Annual.zip", cloud(kV=text))]),
    }


@pytest.fixture
def server(folder, archives, monkeypatch):
    """It answers with the next of `replies` for a file, and then with the file itself.

    A reply can be a status with its Retry-After. `events` has each request and each wait, in order.
    """
    files = dict(archives)

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            name = self.path.removeprefix("/itu/")
            mirror.asked.append(name)
            reply = (mirror.replies.get(name) or [files.get(name, 404)]).pop(0)
            mirror.events.append(name)
            mirror.agents.add(self.headers["User-Agent"])
            reply, after = reply if isinstance(reply, tuple) else (reply, None)
            body = b"" if isinstance(reply, int) else files[name] if reply == "cut" else reply
            self.send_response(reply if isinstance(reply, int) else 200)
            self.send_header("Content-Length", str(len(body)))
            if after is not None:
                self.send_header("Retry-After", after)
            self.end_headers()
            self.wfile.write(body[:999] if reply == "cut" else body)

        def log_message(self, *_):
            pass

    with http.server.HTTPServer(("127.0.0.1", 0), Handler) as mirror:
        mirror.files, mirror.replies, mirror.asked = files, {}, []
        mirror.events, mirror.agents = [], set()
        threading.Thread(target=mirror.serve_forever, args=[0.01], daemon=True).start()
        monkeypatch.setenv("GEOPROP_CLIMATE_URL", f"http://127.0.0.1:{mirror.server_port}/itu")
        monkeypatch.setenv("no_proxy", "*")
        monkeypatch.setattr("time.sleep", mirror.events.append)
        yield mirror
        mirror.shutdown()


@pytest.mark.floors
def test_downloading_retries_and_follows_a_superseded_file(server, command, monkeypatch):
    shown = []
    monkeypatch.setattr(install, "show", shown.append)
    server.replies[itu.CLOUD] = [503, "cut"]
    server.files[itu.SURFACE.replace("-I!!", "-S!!")] = server.files.pop(itu.SURFACE)
    assert "still needs 24 maps of" in command("climate install")
    assert liquid() == pytest.approx(0.05)
    assert server.asked.count(itu.CLOUD) == 3
    assert itu.WEIBULL not in server.asked
    assert "Downloading cloud liquid water: 6 of 6 MB" in shown

    monkeypatch.setattr(
        install, "state_of", lambda name: "sound" if name == "oxygen_height" else ""
    )
    command("climate install --all")
    assert server.asked.count(itu.PART_1) == 1  # it was sound already
    assert "not installed" not in command("climate")


@pytest.mark.parametrize(
    ("replies", "message"),
    [([PAGE], "web page"), ([403], "403"), ([500] * 9, "500"), (["cut"] * 9, "not be downloaded")],
)
def test_a_failed_download_says_where_to_get_the_file(server, folder, replies, message):
    server.replies[itu.CLOUD] = list(replies)
    with pytest.raises(gp.ClimateError, match=f"{message}.*{itu.CLOUD} with a browser"):
        gp.install_climate()
    assert {file.name for file in contents(folder)} == {
        ".lock",
        "oxygen_height.nc",
        "vapour_absorption.nc",
    }


SUPERSEDED = itu.CLOUD.replace("-I!!", "-S!!")
NOW = 1_800_000_000


def download_cloud(here):
    [archive] = (one for one in ARCHIVES if one.file == itu.CLOUD)
    return download(archive, here, lambda _: None).read_bytes()


@pytest.mark.floors
@pytest.mark.parametrize("status", [403, 429, 503])
@pytest.mark.parametrize(
    ("after", "wait"),
    [
        ("17", 17),
        (email.utils.formatdate(NOW + 90, usegmt=True), 90),
        (time.asctime(time.gmtime(NOW + 45)), 45),
        ("86400", 300),
        ("9" * 400, 300),
        (email.utils.formatdate(NOW + 10**8, usegmt=True), 300),
        (email.utils.formatdate(NOW - 90, usegmt=True), 0),
        ("soon", 0),
        ("-5", 0),
    ],
    ids=lambda value: str(value)[:30],
)
def test_nothing_is_asked_before_retry_after(server, here, monkeypatch, status, after, wait):
    monkeypatch.setattr("time.time", lambda: NOW)
    server.replies[itu.CLOUD] = [(status, after)]
    assert download_cloud(here) == server.files[itu.CLOUD]
    assert server.events == [itu.CLOUD, *([wait] if wait else []), SUPERSEDED, 1, itu.CLOUD]


@pytest.mark.parametrize("refusal", [400, 401, 403, 404, 410, 429, 500, 503, PAGE])
def test_the_other_name_is_tried_after_any_refusal(server, here, refusal):
    server.replies[itu.CLOUD] = [refusal] * 9
    server.files[SUPERSEDED] = server.files[itu.CLOUD]
    assert download_cloud(here) == server.files[itu.CLOUD]
    assert server.events == [itu.CLOUD, SUPERSEDED]
    assert server.agents == {f"geoprop/{gp.__version__}"}


def test_a_busy_server_is_given_up_with_no_last_wait(server, here):
    server.replies = {itu.CLOUD: [403], SUPERSEDED: [(429, "20")] * 9}
    with pytest.raises(gp.ClimateError, match=r"403.*429"):
        download_cloud(here)
    assert server.events == [itu.CLOUD, *[SUPERSEDED, 20] * 3, SUPERSEDED]


def test_a_mirror_must_be_a_web_address_and_the_folder_a_folder(folder, here):
    with pytest.raises(gp.InputError, match="GEOPROP_CLIMATE_URL"):
        gp.install_climate()
    with pytest.raises(gp.InputError, match=r"absent\.zip"):
        gp.install_climate("absent.zip")
    (folder / ".lock").unlink()
    folder.rmdir()
    folder.touch()
    with pytest.raises(gp.ClimateError, match="GEOPROP_CLIMATE_DIR"):
        gp.install_climate(here)
