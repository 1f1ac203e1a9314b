"""One declaration for each public method."""
# ruff: noqa: F403

from geoprop.methods.budget import *
from geoprop.methods.clear_air import *
from geoprop.methods.climate import *
from geoprop.methods.coverage import *
from geoprop.methods.delay import *
from geoprop.methods.depolarization import *
from geoprop.methods.diversity import *
from geoprop.methods.fades import *
from geoprop.methods.gas import *
from geoprop.methods.gas_profile import *
from geoprop.methods.non_gso import *
from geoprop.methods.optical import *
from geoprop.methods.optical_losses import *
from geoprop.methods.pointing import *
from geoprop.methods.rain import *
from geoprop.methods.refraction import *
from geoprop.methods.registry import METHODS as METHODS
from geoprop.methods.series import *
from geoprop.methods.surface import *
from geoprop.methods.throughput import *
from geoprop.methods.total import *
from geoprop.methods.turbulence import *
from geoprop.methods.two_hops import *
from geoprop.methods.variability import *
