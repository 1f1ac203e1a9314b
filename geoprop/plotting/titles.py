"""The words on a figure."""

import calendar
import re
import textwrap
from collections.abc import Mapping

import xarray as xr
from matplotlib.figure import Figure

from geoprop.geometry.tracks import track_dim
from geoprop.meaning import Meaning
from geoprop.parameters.vocabulary import VOCABULARY
from geoprop.results.labels import conditions_of, name_text, printable, slice_text, units_text
from geoprop.times import is_time

PERCENTILES = {
    "exceeded": "exceeded {} of the time",
    "met": "for all but {} of the time",
    "none": "exceedance {}",
}
GREY = "#4d4d4d"


def typeset(text: str) -> str:
    """Units as they are printed: "30 degree" as "30°", "g m-3" as "g m⁻³"."""
    raised = str.maketrans("-123/", "⁻¹²³ᐟ")
    text = re.sub(
        r"(?<=[ (])(k?m|[hs]|Hz|um|sr|K|kg)(-[123](/3)?|2)(?=$|[ )])",
        lambda m: m[1] + m[2].translate(raised),
        text,
    )
    return re.sub(r"\bum(?=$|[ )⁻])", "µm", re.sub(r"(?<=\d) degree$", "°", text))


def shown_units(data: xr.DataArray) -> str:
    return typeset(f" {units_text(data)}").strip()


def axis_title(data: xr.DataArray) -> str:
    return (
        f"{name_text(data)} {typeset(f'({units_text(data)})')}"
        if units_text(data)
        else name_text(data)
    )


def declared(name: str, field: str) -> str:
    """What a parameter's declaration says of its place in a caption, if it says anything."""
    return getattr(VOCABULARY.get(name), field, "")


def in_words(name: str) -> str:
    """A parameter's name as it is printed: its symbol, such as "G/T", if its caption has one."""
    caption = declared(name, "caption").removesuffix(" {}")
    return name.replace("_", " ") if caption == caption.lower() else caption


def phrase(name: str, value: str, data: xr.DataArray) -> str:
    """A parameter and its value, in words that are true of the variable."""
    meaning, neutral = Meaning.of(data), in_words(name) + " {}"
    is_date = name == "time" or (name in data.coords and is_time(data[name]))
    form = "{}" if is_date else declared(name, "caption") or neutral
    if name == "exceedance":
        usual = "met" if meaning.higher_is_better else "exceeded"
        form = PERCENTILES.get(meaning.percentile or usual, neutral)
    if name in meaning.independent_of:  # it may label the panels all the same
        form = neutral
    if name == "month" and value.isdigit() and 1 <= int(value) <= 12:
        return calendar.month_name[int(value)]
    if value == "per site" and track_dim(data):
        value = "along the track"
    if re.match("per site|varies|along |from ", value):  # there is no number to make a claim of
        return neutral.format(value)
    if name == "site" or re.match("[A-Z]+[-.]", value):  # a name, such as DVB-S2, speaks for itself
        return value
    if value == "True":
        return name.replace("_", " ")
    return form.format(typeset(value.replace("_", " ")))


def slice_title(data: xr.DataArray, indexer: Mapping[str, int]) -> str:
    return ", ".join(
        phrase(dim, slice_text(data, {dim: at}, "{1}"), data) for dim, at in indexer.items()
    )


def link_text(*variables: xr.DataArray) -> str:
    """The picked slices and the parameters, as far as they hold for all of these variables."""
    conditions = [conditions_of(data) for data in variables]
    parts = []
    for name, value in conditions[0].items():
        is_usual = value in (declared(name, "usual"), "False")
        if not is_usual and all(one.get(name) == value for one in conditions):
            wordings = {phrase(name, value, data) for data in variables}
            parts.append(wordings.pop() if len(wordings) == 1 else f"{in_words(name)} {value}")
    return ", ".join(parts)


def reference_text(*variables: xr.DataArray) -> str:
    references = " ".join(data.attrs.get("references", "") for data in variables)
    sources = dict.fromkeys(re.findall(r"P\.[\d-]+", references))
    own = [f"ITU-R {', '.join(sources)}"] if sources else []
    cited = (text for data in variables for text in data.attrs.get("references", "").split("; "))
    return "; ".join([*own, *dict.fromkeys(text for text in cited if text and "ITU-R" not in text)])


def add_titles(
    figure: Figure, variables: list[xr.DataArray], title: str | None, note: str = ""
) -> tuple[float, float]:
    """A heading with the link's parameters above the plots, and their sources below.

    Returns the inches that the figure has grown by for them, at the bottom and at the top.
    """
    width, height = figure.get_size_inches()
    heading = textwrap.fill(printable(title) or name_text(variables[0]), int(width * 9))
    # Lines break between parameters, never inside one.
    glued = ", ".join(part.replace(" ", "\0") for part in link_text(*variables).split(", "))
    link = textwrap.fill(glued, int(width * 13), break_on_hyphens=False).replace("\0", " ")
    notes = filter(None, [note, reference_text(*variables)])
    footer = "\n".join(textwrap.fill(line, int(width * 17)) for line in notes)

    heading_inches = 0.12 + 0.26 * len(heading.splitlines())
    top = heading_inches + 0.17 * len(link.splitlines())
    bottom = 0.06 + 0.14 * len(footer.splitlines())
    height += top + bottom
    figure.set_size_inches(width, height)
    figure.suptitle(heading, y=1 - 0.1 / height, fontsize=14, fontweight="bold", in_layout=False)
    figure.text(
        0.5, 1 - heading_inches / height, link, ha="center", va="top", fontsize=9, color=GREY
    )
    figure.text(0.5, 0.06 / height, footer, ha="center", va="bottom", fontsize=7.5, color=GREY)
    return bottom, top
