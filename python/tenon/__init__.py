"""Large-deformation statics, dynamics and plastic collapse of frames.

Describe a Model or load() one, and solve() it. help(Model.joint) and the like list the keywords.
"""

from . import _core
from .errors import AnalysisError, Error, InputError, ModelWarning
from .library import rank
from .matrices import Matrices
from .model import Model, load, section
from .records import Record, Records
from .results import Results
from .sections import Constants
from .tables import Table

__version__ = _core.version()
__all__ = [
    "AnalysisError",
    "Constants",
    "Error",
    "InputError",
    "Matrices",
    "Model",
    "ModelWarning",
    "Record",
    "Records",
    "Results",
    "Table",
    "load",
    "rank",
    "section",
]
