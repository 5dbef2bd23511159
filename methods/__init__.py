"""The mathematics of HEPanel, usable with no server or database.

The names below are the public interface; everything else in this package may change.
"""

from methods.computation import compute
from methods.errors import ComputationError, StudyError
from methods.json_schema import study_schema
from methods.reading import parse_study, read_study
from methods.version import __version__

__all__ = ["ComputationError", "StudyError", "__version__", "compute", "parse_study", "read_study", "study_schema"]
