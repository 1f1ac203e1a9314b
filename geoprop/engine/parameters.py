"""Where the manual has a declaration import `Values` from."""

from geoprop.parameters.kinds import Values as Values
