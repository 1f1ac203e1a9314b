"""One declaration for each public method."""
# ruff: noqa: F403

from geoprop.methods.atmosphere.depolarization import *
from geoprop.methods.atmosphere.diversity import *
from geoprop.methods.atmosphere.gas import *
from geoprop.methods.atmosphere.gas_profile import *
from geoprop.methods.atmosphere.rain import *
from geoprop.methods.atmosphere.scintillation import *
from geoprop.methods.atmosphere.total import *
from geoprop.methods.dynamics.fades import *
from geoprop.methods.dynamics.series import *
from geoprop.methods.dynamics.variability import *
from geoprop.methods.links.availability import *
from geoprop.methods.links.budget import *
from geoprop.methods.links.non_gso import *
from geoprop.methods.links.throughput import *
from geoprop.methods.links.two_hops import *
from geoprop.methods.maps.climate import *
from geoprop.methods.maps.surface import *
from geoprop.methods.optics.optical import *
from geoprop.methods.optics.optical_losses import *
from geoprop.methods.optics.turbulence import *
from geoprop.methods.paths.delay import *
from geoprop.methods.paths.pointing import *
from geoprop.methods.paths.refraction import *
from geoprop.methods.registry import METHODS as METHODS
