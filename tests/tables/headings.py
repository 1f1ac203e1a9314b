"""What geoprop makes of several hundred headings and slips, as text.

`python -m tests.tables.headings` rewrites headings.json. Every line that changes there is a
change for users' files, and has to be a decision.
"""
# ruff: noqa: E501

import json
import os
import re
import tempfile
from pathlib import Path

import numpy as np

import geoprop as gp
from tests.conftest import remarks

RECORD = Path(__file__).with_suffix(".json")

# Two cells, and the headings that they are tried under
SITES = {
    "31|900": """station_height (m)|Height (m)|height_m|Height|Altitude (m)|alt_ft|Alt|ALTITUDE|Elevation (m)|elev_m|Elev (ft)
        |Site elevation (m)|Site elevation|Site height (m)|site_altitude_m|Hgt_m|STN_ELEV_M|Ground height [ft]|Terrain height (m)
        |Height above sea level (m)|Height AMSL (m)|amsl (m)|masl|Altitude m.a.s.l.|Elevation (m a.s.l.)|Orthometric height (m)
        |Height above ground (m)|AGL (m)|Antenna height (m)|Mast height (m)|Hieght (ft)|Höhe (m)|Altura (m)|H (m)|z|Z (m)
        |Ellipsoidal height (m)|HAE_m|Height (m) [WGS84]|h_ell (m)|Geodetic height (m)|Rain height (m)|Height (furlong)
        |station_height|ELEVATION|Population|Cost (EUR)|id|Bandwidth (MHz)|Distance (km)|Weather height (m)|Flight height (m)
        |Top height (m)|Receiver temperature (K)|LNB temperature (K)|Tsys (K)|System noise temperature (K)|Symbol rate (Mbaud)""",
    "12|36": """elevation|Elevation|Elevation (deg)|Elev (deg)|El (°)|elev|el|Elevation angle|Look angle (deg)|Antenna elevation (deg)
        |Satellite elevation (°)|min_elevation_deg|Mask (deg)|Azimuth (deg)|Apparent elevation (deg)|Tilt|Tilt angle (deg)|Pol. tilt °
        |polarisation_tilt|Polarization (deg)|Pol|Skew (deg)|Satellite longitude (deg)|Sat lon|Orbital position|satellite_longitude
        |Frequency|frequency (GHz)|Freq|freq_ghz|Carrier (GHz)|Carrier|Carrier freq (GHz)|Centre frequency (GHz)|Uplink frequency (GHz)
        |GHz|Frequenzy (GHz)|Temperature (C)|Temp (C)|Temp (°C)|temp_C|Air temp_C|T (C)|Tair (degC)|t2m (C)|Temperature|Temp|Air temperature
        |Temperature (F)|Water temperature (C)|Ground temperature (C)|Mean temperature (C)|Dew point (C)|Dewpoint (°F)|dwpt (C)|Td (C)
        |RH|RH (%)|Humidity|Humidity (%)|Rel. hum. (%)|relh|relative_humidity|Vapour density (g/m3)|Water vapor pressure (hPa)
        |PWV (mm)|IWV (kg/m2)|tcwv|Precipitable water (mm)|R0.01 (mm/hr)|R001|Rain rate (mm/h)|rain_rate_001|Margin (dB)|Fade margin (dB)
        |Rain margin|EIRP (dBW)|eirp|EIRP (dBm)|G/T (dB/K)|Rx gain (dBi)|C/I (dB)|Required C/N (dB)|Required Es/N0 (dB)|UPC (dB)
        |Dish (cm)|Ant. diam. (cm)|Wind (m/s)|ground_wind|Inclination (deg)|latitude_deg_x|Day of year|Duration (min)|Threshold (dB)""",
    "0.6|0.75": """Dish|Dish size|Dish size (m)|Diameter|Diameter (m)|antenna_diameter|Antenna size (m)|Antenna (m)|Antenna|Reflector diameter (m)
        |Aperture (m)|Aperture diameter (m)|Terminal diameter (m)|Efficiency|Dish eff.|Antenna efficiency|Aperture efficiency|Eff
        |Exceedance (%)|exceedance|Time percentage|Unavailability (%)|Feed loss (dB)|Feed losses|Other loss (dB)|Pointing loss (dB)
        |NF (dB)|Noise figure (dB)|Roll-off|rolloff|Implementation loss (dB)|Wavelength (um)|Cloud liquid (kg/m2)|RH (fraction)
        |Height (km)|station_height|Rain probability (%)""",
    "1013|950": """Pressure|Pressure (hPa)|Pres (mb)|P (hPa)|Baro (hPa)|Barometric pressure (mbar)|Station pressure (hPa)|QNH (hPa)|SLP
        |Sea level pressure (hPa)|Dry pressure (hPa)|Pressure (Pa)|Pressure (kPa)|Slant range (km)|Range (km)""",
    "14250|20000": "Frequency|Frequency (MHz)|Frequency (mhz)|FREQ_MHZ|Carrier freq / MHz|Frequency (GHz)|Carrier (GHz)|Frequency (MHZ)",
    "15|-999": "Temperature (C)|Temp (C)|Air temp_C|Height (m)|Site elevation (m)|RH (%)|Rel. hum. (%)|Margin (dB)|EIRP (dBW)|Tilt|Population|Frequency",
    "15|-9999.0": "Temperature (C)|Temp (C)|Height (m)|Hgt_m",
    "15|9999": "Temperature (C)|Temp (C)|Height (m)|Hgt_m|Height (ft)",
    "15|500": "Temperature (C)|Temp (C)|RH (%)|Rel. hum. (%)|Elevation (deg)|El (deg)",
    "15|": "Temperature (C)|Temp (C)|Height (m)|Hgt_m|Frequency|Carrier (GHz)|Tilt|Tilt angle|RH (%)",
    "15|n/a": "Temperature (C)|Temp (C)|Height (m)|Hgt_m",
    "15|12?": "Temperature (C)|Temp (C)|Height (m)|Hgt_m|Population",
    "1.2 m|60 cm": "Dish|Antenna|Reflector|Height|Terrain height",
    "65%|60%": "Efficiency|Dish eff.|RH|Share",
    "99.9|99.5": "Availability (%)|exceedance|Exceedance (%)",
    "H|V": "Polarization|Pol|beam_polarization|Frequency band",
    "1.10|1.1": "code|Version|Section|Dish (m)|Antenna (m)|Cost (EUR)",
    "1.10|2.50": "code|Site ID|Cost (EUR)|Weight",
    "007|+44": "code|Phone",
    "uplink|uplink": "direction|Direction|model|modcods",
    "2025-07-01 12:00|2025-07-02 00:00": "time|Time (UTC)|time_utc|Timestamp|Date|DateTime|Epoch|Time (UTC+2)|Local time|Installed|valid_time",
    "18/03/2023|01/04/2023": "time|Date",
    "03/18/2023|04/01/2023": "time|Date",
    "01/02/2023|03/04/2023": "time|Date",
}  # fmt: skip
TRACKS = {
    "900|1100": """Altitude (m)|Altitude (ft)|alt_ft|Altitude|Height (m)|ele|GPS altitude (m)|altitude_msl (m)|alt_geom (ft)|Baro altitude (ft)
        |alt_baro (ft)|geoaltitude (m)|Pressure altitude (ft)|flight_height (m)|Flight altitude (ft)|Elevation (m)|Hgt_m|Height AGL (m)
        |Ellipsoidal height (m)|Site elevation (m)|Speed (kt)|MMSI|vehicle|track_id""",
    "350|370": "FL|Flight level",
    "900|-999": "Altitude (m)|GPS altitude (m)",
    "1751328000|1751331600": "time|utc|time_utc|Timestamp|unix_time|epoch|datetime|UTC time|Date|t|Time (s)|gps_time|id",
    "1751328000000|1751331600000": "time|time_utc|timestamp_ms",
    "202507010600|202507010700": "time|time_utc|date_time",
    "2025-07-01T00:00Z|2025-07-01T01:00Z": "time|time_utc|BaseDateTime|# Timestamp|Date|recorded_at|GPS time",
    "18/03/2023 00:00:00|18/03/2023 01:00:00": "time|# Timestamp",
    "01/02/2023 00:00:00|01/02/2023 01:00:00": "time",
    "0|60": "time|Time (s)|time_utc",
}  # fmt: skip
# For each column of a table: its usual heading, its cells, and other headings for them
PROFILE = [
    ("height (m)", "0|3000|9000|16000", "Height_m|HGHT (m)|z (m)|Altitude (m)|Alt (m)|geopotential height_m|gh (gpm)|Height AMSL (m)|Hgt (m)|height|Height AGL (m)|Elevation (m)"),
    ("pressure", "1013|701|308|103", "PRES (hPa)|p|P (mb)|pressure_hPa|Air pressure|level|plev|Press|Baro|Station pressure"),
    ("temperature (C)", "15|-4|-43|-56", "TEMP (C)|t (C)|Temp_C|Air temperature (°C)|ta (degC)|Tair (C)|temperature|Tmp (C)"),
    ("rh", "70|50|30|2", "RELH|r|RH (%)|Humidity|hur|Relative humidity (%)|Rel hum|relative humidity_%|U"),
    ("temperature (C)", "15|-999|-43|-56", "Temp (C)"),
    ("rh", "70|-9999|30|2", "Humidity"),
]  # fmt: skip
MODEM = [
    ("es_n0", "1|7.9|10.2", "Es/N0 (dB)|Es/No|EsN0|Es_N0|Required Es/N0 (dB)|Ideal Es/No (dB)|Typical C/N (dB)|SNR (dB)|Threshold|C/(N+I)|Es/N0 threshold|Eb/N0 (dB)|Ideal Es/No (dB) for FECFRAME length = 64 800|Guaranteed Es/No|SNR threshold (dB)"),
    ("bits_per_symbol", "0.99|2.23|2.97", "Spectral efficiency|Efficiency|bits/symbol|Bits per symbol|Spectral efficiency (bit/s/Hz)|bit/sym|Inforate efficiency bps_Hz|Efficiency (bps/Hz)|SE"),
    ("es_n0", "1|-999|10.2", "SNR (dB)"),
]  # fmt: skip
FOOTPRINT = {
    "50|48|46|44": "EIRP|EIRP (dBW)|eirp_dbw|EIRP (dBm)|G/T|G/T (dB/K)|gt|Level|Gain (dBi)|Power (dBW)|dBW|value|contour|Signal|Peak EIRP|Beam EIRP (dBW)",
    "0|-2|-4|-6": "Gain (dB)|Relative gain|gain_db|dB|Level (dB)",
    "50|48|46|44|-999": "EIRP (dBW)",
}  # fmt: skip

LINK = {"frequency": 20, "satellite_longitude": 9, "eirp": 58, "symbol_rate": 100}
LINK |= {"antenna_diameter": 0.75, "receiver_temperature": 120}
PATH = {"frequency": 20, "elevation": 30, "exceedance": 0.1, "antenna_diameter": 1}
METHODS = {
    "link_availability": LINK | {"required_c_ni": 2},
    "non_gso_availability": {"frequency": 20, "margin": 5, "altitude": 1200, "inclination": 88, "model": "rain"},
    "optical_scintillation": {"wavelength": 1.55, "satellite_longitude": 9},
    "tropospheric_delay": {"day_of_year": 100},
}  # fmt: skip


def split(text):
    return [part.strip() for part in text.split("|")]


def table(columns):
    rows = zip(*([f'"{heading}"', *cells] for heading, cells in columns), strict=True)
    Path("t.csv").write_text("\n".join(",".join(row) for row in rows), "utf-8")
    return "t.csv"


def outcome(work):
    """What some work returns or raises, and then what it warns of, without the advice."""
    with remarks() as said:
        try:
            found = work()
        except gp.InputError as error:
            found = f"refused: {error}"
    text = " ! ".join([found, *said])
    return re.sub(r" (To (use|ignore) it, .*?(ignores it|='))\.", "", text).strip()


def shown(values):
    values = np.ravel(values)
    return " ".join(f"{v:.5g}" if values.dtype.kind == "f" else repr(str(v)[:19]) for v in values)


def own_columns(places):
    names = set(places.coords) - {"lat", "lon", "distance"}
    return "; ".join(f"{name} = {shown(places[name])}" for name in sorted(names))


def per_site(result):
    return " ".join(re.findall(r"(\w+) = per site", result.attrs.get("parameters", "")))


def total_of(places):
    """The total, with whichever of the path's parameters the sites do not give themselves."""
    arguments = dict(PATH)
    for name in PATH:
        with remarks():
            try:
                gp.total_attenuation(places, **arguments | {name: None})
                arguments[name] = None
            except gp.InputError as error:
                if "needs" not in str(error):
                    raise
    result = gp.total_attenuation(places, **arguments)
    return f"{per_site(result)} {shown(result.total_attenuation)}" if per_site(result) else ""


def of_sites(heading, cells):
    file = table([("lat", ["51.5", "41.9"]), ("lon", ["0", "12.5"]), (heading, split(cells))])
    found = {"read": outcome(lambda: own_columns(gp.read_sites(file)))}
    if not found["read"].startswith("refused"):
        with remarks():
            places = gp.read_sites(file)
        found["total_attenuation"] = outcome(lambda: total_of(places))
        for name, arguments in METHODS.items():
            dated = {"day_of_year": None} if "/20" in cells or "2025" in cells else {}
            own = arguments | (dated if "day_of_year" in arguments else {})
            found[name] = outcome(lambda: per_site(getattr(gp, name)(places, **own)))  # noqa: B023
    return " | ".join(f"{name}: {text}" for name, text in found.items() if text)


def of_track(heading, cells):
    file = table([("lat", ["51.5", "51.6"]), ("lon", ["0", "0.1"]), (heading, split(cells))])
    return outcome(lambda: own_columns(gp.read_track(file)))


def of_profile(columns):
    path = {"frequency": 22, "elevation": 90, "station_height": 0, "profile": table(columns)}
    return outcome(lambda: shown(gp.gas_profile_attenuation(**path).gas_profile_attenuation))


def of_modem(columns):
    london = gp.sites(51.5, 0)
    return outcome(lambda: shown(gp.throughput(london, modcods=table(columns), **LINK).throughput))


def of_footprint(heading, cells):
    levels = split(cells)
    places = [
        ("lat", split("0|0|2|2|1")[: len(levels)]),
        ("lon", split("0|2|0|2|1")[: len(levels)]),
    ]
    file = table([*places, ("Note", ["7"] * len(levels)), (heading, levels)])

    def work():
        field = gp.open_footprint(file, peak=50 if levels[0] == "0" else None)
        found = field.values.ravel()
        return f"{field.attrs['units']} {shown([np.fmin.reduce(found), np.fmax.reduce(found)])}"

    return outcome(work)


def record(kind, pick=list):
    """For each heading and its cells, what comes of it in one kind of table.

    `pick` chooses among the headings.
    """
    if kind in ("profile", "modem"):
        read, rows, count = (of_profile, PROFILE, 4) if kind == "profile" else (of_modem, MODEM, 2)
        usual = {heading: split(cells) for heading, cells, _ in rows[:count]}
        return {
            f"{heading} = {cells}": read(
                [(heading, split(cells)) if key == own else (key, usual[key]) for key in usual]
            )
            for own, cells, others in rows
            for heading in pick([own, *split(others)])
        }
    read, groups = {
        "sites": (of_sites, SITES), "track": (of_track, TRACKS), "footprint": (of_footprint, FOOTPRINT)
    }[kind]  # fmt: skip
    return {
        f"{heading} = {cells}": read(heading, cells)
        for cells, headings in groups.items()
        for heading in pick(split(headings))
    }


KINDS = ("sites", "track", "profile", "modem", "footprint")

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        found = {kind: record(kind) for kind in KINDS}
    RECORD.write_text(json.dumps(found, indent=1, ensure_ascii=False) + "\n", "utf-8")
