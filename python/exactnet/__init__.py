"""Solves network design problems to proven optimality.

There is one function for each problem, with the options of the command line as keywords:

>>> import exactnet
>>> exactnet.set_cover({"a": [1, 2], "b": [2, 3], "c": [3]}, k=1).objective
2
"""

from ._calls import compare, evaluate, verify
from ._calls import solver as _solver
from ._catalogue import PROBLEMS as _PROBLEMS
from ._describe import describe as _describe_function
from ._native import __version__
from ._results import Comparison, ExactnetWarning, Result, Verification

__all__ = [
    "Comparison",
    "ExactnetWarning",
    "Result",
    "Verification",
    "__version__",
    "compare",
    "evaluate",
    "verify",
]

for _problem in _PROBLEMS.values():
    _function = _solver(_problem)
    _describe_function(_function, _problem)
    globals()[_problem.function_name] = _function
    __all__.append(_problem.function_name)
