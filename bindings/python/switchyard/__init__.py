"""Multiple dispatch with a specializing JIT, on NumPy's arrays.

    engine = switchyard.Engine()
    f = engine.eval("f(x, y) = 2x .+ y; f")
    f(numpy.arange(3.0), 1)
"""

import os
import threading

from . import _native
from ._engine import Engine
from ._errors import Cancelled, Error, Exit, Frame, MethodError, OutOfMemory, ParseError, StackOverflow
from ._report import Report
from ._value import Value

__all__ = ["Cancelled", "Engine", "Error", "Exit", "Frame", "MethodError", "OutOfMemory", "ParseError", "Report",
           "StackOverflow", "Value"]
__version__: str = _native.version

for _name in __all__:
    globals()[_name].__module__ = __name__

_native.configure(Value, threading.main_thread().ident or 0)
os.register_at_fork(after_in_child=lambda: _native.configure(Value, threading.get_ident()))
