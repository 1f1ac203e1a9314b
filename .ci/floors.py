"""Print the floor of each runtime dependency as a pip constraint, or --check what is installed."""

import re
import sys
import tomllib
from importlib.metadata import version
from pathlib import Path

PYPROJECT = Path(__file__).parent.parent / "pyproject.toml"
TOOL_EXTRAS = {"test", "dev", "peers"}


def floors() -> dict[str, str]:
    project = tomllib.loads(PYPROJECT.read_text("utf-8"))["project"]
    requirements = list(project["dependencies"])
    for extra, listed in project["optional-dependencies"].items():
        if extra not in TOOL_EXTRAS:
            requirements += [one for one in listed if not one.startswith("geoprop[")]
    found = {}
    for requirement in requirements:
        match = re.fullmatch(r"([\w.-]+)(?:\[.*\])?>=([\d.]+)(?:,.*)?", requirement)
        if not match:
            sys.exit(f"{requirement} has no floor: write it as name>=version")
        found[match[1]] = match[2]
    return found


def check() -> None:
    from packaging.version import Version  # not there yet when the constraints are printed

    wrong = [
        f"{name} is {version(name)}, but its floor is {floor}"
        for name, floor in floors().items()
        if Version(version(name)) != Version(floor)
    ]
    if wrong:
        sys.exit("\n".join(wrong))


if __name__ == "__main__":
    if sys.argv[1:] == ["--check"]:
        check()
    else:
        for name, floor in floors().items():
            print(f"{name}=={floor}")
