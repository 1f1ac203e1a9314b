"""The `geoprop` command."""

from geoprop.cli.entry import main as main
