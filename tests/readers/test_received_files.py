"""Files from other people are only data: they fetch nothing, name nothing else, and cost little."""

import http.server
import json
import sqlite3
import threading
from contextlib import closing, suppress

import h5py
import numpy as np
import openpyxl
import pytest
import rasterio

import geoprop as gp
from geoprop.geometry import orbits
from geoprop.readers.workbooks import read_sheets
from tests.readers.test_published_files import cells, kml, write_boxes, zipped

BOX = gp.grid((0, 40, 4, 43), 1)


@pytest.fixture
def address():
    """Of a server on loopback, which nothing may ask for anything."""
    asked = []

    class Handler(http.server.BaseHTTPRequestHandler):
        def parse_request(self):
            asked.append(self.raw_requestline)
            return False

    with http.server.HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()
    assert not asked


def virtual_raster(source):
    band = f"<SimpleSource><SourceFilename>{source}</SourceFilename></SimpleSource>"
    return (
        '<VRTDataset rasterXSize="4" rasterYSize="3"><SRS>EPSG:4326</SRS>'
        '<Metadata><MDI key="INTERNAL_MASK_FLAGS_1">2</MDI></Metadata>'
        "<GeoTransform>0,1,0,43,0,-1</GeoTransform>"
        f'<VRTRasterBand dataType="Byte" band="1">{band}</VRTRasterBand></VRTDataset>'
    )


def links_to(source):
    layer = f'<OGRVRTLayer name="a"><SrcDataSource>{source}</SrcDataSource></OGRVRTLayer>'
    pipeline = {
        "type": "gdal_streamed_alg",
        "command_line": f"gdal vector pipeline ! read {source}",
    }
    return [
        virtual_raster(source),
        f"<OGRVRTDataSource>{layer}</OGRVRTDataSource>",
        json.dumps(pipeline),
        json.dumps(
            {
                "type": "Point",
                "coordinates": [1, 2],
                "crs": {"type": "link", "properties": {"href": source}},
            }
        ),
        f"<kml><NetworkLink><Link><href>{source}</href></Link></NetworkLink></kml>",
        f'<!DOCTYPE kml [<!ENTITY x SYSTEM "{source}">]>'
        + kml(("&x;", "<Point><coordinates>1,2</coordinates></Point>")).partition("\n")[2],
    ]


@pytest.mark.parametrize("suffix", [".tif", ".nc", ".gpkg", ".shp", ".geojson", ".kml"])
def test_a_link_is_never_followed_under_any_name(address, tmp_path, suffix):
    private = write_boxes(tmp_path / "private.gpkg", [(0, 40, 4, 43)])
    for text in (
        *links_to(f"/vsicurl/{address}/a"),
        *links_to(f"{address}/a"),
        *links_to(str(private)),
    ):
        (path := tmp_path / f"received{suffix}").write_text(text)
        for given in (path, zipped(tmp_path / "received.zip", {path.name: text})):
            for read in (gp.open_field, gp.read_sites, cells):
                with pytest.raises(gp.InputError):
                    read(given)


@pytest.mark.parametrize("sidecar", [".ovr", ".msk", ".MSK", ".aux.xml", None])
def test_a_geotiff_cannot_link_through_what_is_beside_it(address, tmp_path, sidecar):
    path, source = gp.write(gp.rain_height(BOX), tmp_path / "a.tif"), f"/vsicurl/{address}/a.tif"
    if sidecar is None:
        layout = {"width": 4, "height": 3, "count": 1, "dtype": "uint8", "crs": "EPSG:4326"}
        with rasterio.open(
            path, "w", transform=rasterio.Affine(1, 0, 0, 0, -1, 43), **layout
        ) as file:
            file.update_tags(ns="OVERVIEWS", OVERVIEW_FILE=source)
    else:
        entry = f'<Metadata domain="OVERVIEWS"><MDI key="OVERVIEW_FILE">{source}</MDI></Metadata>'
        text = f"<PAMDataset>{entry}</PAMDataset>" if "xml" in sidecar else virtual_raster(source)
        (tmp_path / f"a.tif{sidecar}").write_text(text)
    with pytest.raises(gp.InputError, match="points outside itself"):
        gp.open_field(path).load()


@pytest.mark.parametrize("how", ["link", "storage", "virtual"])
@pytest.mark.floors
def test_netcdf_cannot_keep_its_values_in_another_file(tmp_path, how):
    private = gp.write(gp.rain_height(BOX), tmp_path / "private.nc")
    with h5py.File(tmp_path / "a.nc", "w") as file:
        if how == "link":
            file["group/values"] = h5py.ExternalLink(private, "rain_height")
        elif how == "storage":
            file.create_dataset("values", (12,), "u1", external=[(private, 0, 12)])
        else:
            layout = h5py.VirtualLayout((3, 4), "f4")
            layout[:] = h5py.VirtualSource(private, "rain_height", (3, 4))
            file.create_virtual_dataset("values", layout)
    with pytest.raises(gp.InputError, match="points outside itself"):
        gp.open_field(tmp_path / "a.nc")


def test_a_zarr_store_can_neither_link_nor_unpickle(tmp_path):
    store = gp.write(gp.rain_height(BOX), tmp_path / "a.zarr")
    (store / "rain_height" / "link").symlink_to(tmp_path)
    with pytest.raises(gp.InputError, match="points outside itself"):
        gp.open_field(store)
    (store / "rain_height" / "link").unlink()
    metadata = store / "rain_height" / ".zarray"
    metadata.write_text(
        json.dumps(json.loads(metadata.read_text()) | {"filters": [{"id": "pickle"}]})
    )
    with pytest.raises(gp.InputError, match="pickled"):
        gp.open_field(store)


@pytest.mark.parametrize(
    "definition",
    [
        "CREATE VIRTUAL TABLE more USING VirtualOGR('{}/a.geojson')",
        "CREATE VIEW more AS SELECT fid, geom, "
        "ogr_geocode('a', 'name', 'QUERY_TEMPLATE={}/%s') FROM a",
        "CREATE VIEW more AS WITH RECURSIVE n(fid) AS (SELECT 1 UNION ALL SELECT fid + 1 FROM n) "
        "SELECT n.fid, geom FROM n, a",
    ],
)
def test_a_geopackage_is_read_without_what_needs_more_than_sqlite(
    address, tmp_path, definition, monkeypatch
):
    monkeypatch.setenv("GEOPROP_MAX_SITE_ROWS", "1000")
    monkeypatch.setattr("geoprop.readers.links.VIEW_STEPS", 10**6)
    path = write_boxes(tmp_path / "a.gpkg", [(0, 40, 4, 43)])
    with closing(sqlite3.connect(path, isolation_level=None)) as database:
        database.execute(
            "INSERT INTO gpkg_contents (table_name, data_type, srs_id) "
            "VALUES ('more', 'features', 4326)"
        )
        database.execute(
            "INSERT INTO gpkg_geometry_columns VALUES ('more', 'geom', 'POLYGON', 4326, 0, 0)"
        )
        database.execute("PRAGMA writable_schema = ON")
        entry = ("view" if "VIEW" in definition else "table", definition.format(address))
        database.execute("INSERT INTO sqlite_master VALUES (?, 'more', 'more', 0, ?)", entry)
    assert cells(f"{path}:a") == 12
    with pytest.raises(gp.InputError):
        cells(f"{path}:more")


def test_an_archive_writes_nothing_outside_and_has_limits(tmp_path, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path / "deep"))
    (tmp_path / "deep").mkdir()
    point = json.dumps({"type": "Point", "coordinates": [1, 2]})
    path = zipped(
        tmp_path / "a.zip", {"../../escaped.geojson": point, f"{tmp_path}/absolute.txt": ""}
    )
    assert gp.read_sites(path).lat == 2
    assert sorted(one.name for one in tmp_path.rglob("*")) == ["a.zip", "deep"]

    monkeypatch.setenv("GEOPROP_MAX_UNPACKED_BYTES", "1e6")
    monkeypatch.setenv("GEOPROP_MAX_ARCHIVE_FILES", "5")
    for members, limit in (
        ({"doc.kml": bytes(2_000_000)}, "UNPACKED_BYTES"),
        ({"xl/workbook.xml": bytes(2_000_000)}, "UNPACKED_BYTES"),
        (dict.fromkeys("abcdef", ""), "ARCHIVE_FILES"),
    ):
        with pytest.raises(gp.InputError, match=limit):
            gp.read_sites(zipped(path, members))


def test_a_recipe_makes_nothing_outside_its_folder(here):
    for name in ("../made/../out/a.csv", "../made/a.csv", "~/a.csv", f"{here}/made/../out/a.csv"):
        (here / "r.toml").write_text(
            f'[where]\nlat=[1]\nlon=[2]\n[[compute]]\nmethod="rain_rate"\n[[output]]\npath="{name}"'
        )
        with suppress(gp.InputError):
            gp.run_recipe("r.toml", "out")
    assert sorted(path.name for path in here.rglob("*")) == ["a.csv", "out", "r.toml"]


def test_styled_empty_cells_are_not_read(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["lat", "lon"])
    for row in range(2, 500):
        book.active.append([50, row / 100])
        book.active[f"XFD{row}"].fill = openpyxl.styles.PatternFill("solid", fgColor="FFFF00")
    book.save(tmp_path / "a.xlsx")
    assert {len(row) for _, row in read_sheets(tmp_path / "a.xlsx", None)["Sheet"]} == {2}


@pytest.mark.parametrize(
    "text",
    [
        "a" + "\t.\ta" * 9000 + " = 1",
        "x = {a" + '."é.#"' * 9000 + " = 1}",
        "[a" + ".'b'" * 9000 + "]",
        "a = " + "{b = " * 600 + "1" + "}" * 600,
        "a = " + "[" * 600 + "]" * 600,
    ],
    ids=range(5),
)
def test_a_deep_recipe_is_refused_before_it_is_parsed(text, here, monkeypatch):
    monkeypatch.delattr("tomllib.loads")
    (here / "r.toml").write_text(text, "utf-8")
    with pytest.raises(gp.InputError, match="nested too deeply"):
        gp.run_recipe("r.toml")


def test_dots_and_brackets_in_text_are_no_depth(here):
    noise = "a.b[" * 99
    (here / "r.toml").write_text(
        f'# {noise}\ntitle = """{noise}"""\n[[compute]]\nmethod = "ducting"\n'
        f"refractivity_gradient = -200\nlayer_thickness = [{'1.5, ' * 50}]"
    )
    assert gp.run_recipe("r.toml") == []


def test_a_huge_constellation_is_sampled_in_bounded_memory(monkeypatch):
    """With an eighth of the instants, each seen from eight longitudes, the result is the same."""
    assert orbits.moments(20_000, 2**21) * 20_000 <= orbits.MOST_POSITIONS
    shell, place = orbits.CircularOrbits(orbits.Walker(1584, 72, 1), 550, 53), (40.0, 0.0, 25.0)
    expected = orbits.Sky(shell).at_node(*place)[0]
    monkeypatch.setattr(orbits, "MOST_POSITIONS", 256 * 1584)
    assert np.abs(np.cumsum(orbits.Sky(shell).at_node(*place)[0] - expected)).max() < 0.02


def test_a_huge_picture_is_refused_at_once(tmp_path):
    for draw in (gp.plot, gp.write):
        with pytest.raises(gp.InputError, match="GEOPROP_MAX_PIXELS"):
            draw(gp.rain_height(BOX), tmp_path / "a.png", dpi=1200)
    assert gp.write(gp.rain_height(BOX), tmp_path / "a.pdf", dpi=1200).stat().st_size < 1e6
