"""How fast does a large population adapt, and how much does sex help?

Each command of the program fitwave is a function here, with its settings as keyword arguments:

>>> result = fitwave.predict(population_size=1e6, selection=0.01, beneficial_rate=1e-5, outcrossing_rate=0.1)
>>> result.v
"""

from importlib.metadata import version as _version

from fitwave._commands import *  # noqa: F403
from fitwave._errors import CannotComputeError as CannotComputeError
from fitwave._errors import FitWaveError as FitWaveError
from fitwave._errors import FitWaveWarning as FitWaveWarning
from fitwave._errors import InvalidInputError as InvalidInputError
from fitwave._errors import WorkerError as WorkerError
from fitwave._result import Record as Record
from fitwave._result import Result as Result

__version__ = _version("fitwave")
