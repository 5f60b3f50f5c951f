"""A name for a kernel's machine code, which changes with anything that the code was compiled from.

numba's own cache looks only at the file in which a kernel is written. Machine code also holds the
functions that the kernel calls, the constants that they read and the layout of the named tuples
that they take, wherever those are defined. These are read from the loaded objects, so comments, line
numbers and the place of the checkout make no difference. Only a file that extends numba itself, as
`lanes.py` does, counts as a whole.
"""

import hashlib
import sys
import time
from collections.abc import Iterator
from enum import Enum
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import llvmlite
import numba
import numpy as np
import scipy
from numba.core import config, sigutils
from numba.core.types.containers import BaseTuple
from numba.extending import is_jitted

_STARTED = time.time()
_LIBRARIES = (llvmlite, numba, np, scipy)
_VERSIONED = {*sys.stdlib_module_names, *(library.__name__ for library in _LIBRARIES)}
# The NUMBA_… environment variables that change the code generated.
_SWITCHES = (
    *("BOUNDSCHECK", "DEBUGINFO_DEFAULT", "DISABLE_INTEL_SVML", "ENABLE_AVX"),
    *("LOOP_VECTORIZE", "OPT", "SLP_VECTORIZE"),
)


def kernel_key(dispatcher: Any, signature: Any, processor: Any) -> str:
    """A hash of a numba function, its argument types, the compiler and the processor compiled for."""
    compiler = (
        sys.version,
        [library.__version__ for library in _LIBRARIES],
        [getattr(config, switch, None) for switch in _SWITCHES],
    )
    parts = _describe((compiler, processor, sigutils.normalize_signature(signature), dispatcher), [])
    return hashlib.sha256("\0".join(parts).encode(errors="backslashreplace")).hexdigest()[:32]


def _describe(value: Any, seen: list[FunctionType]) -> Iterator[str]:
    yield type(value).__name__
    if isinstance(value, FunctionType) and not _is_versioned(value.__module__):
        yield from _describe_function(value, seen)
    elif isinstance(value, np.ndarray | np.generic):
        yield f"{value.dtype} {value.shape} {hashlib.sha256(value.tobytes()).hexdigest()}"
    elif (parts := _parts(value)) is not None:
        yield str(len(parts))
        for part in parts:
            yield from _describe(part, seen)
    elif isinstance(value, ModuleType):
        yield value.__name__
    elif hasattr(value, "__qualname__"):
        yield f"{getattr(value, '__module__', '')}.{value.__qualname__}"
    else:
        yield repr(value)


def _parts(value: Any) -> list[Any] | None:
    """What a compound value is made of; None for a simple one."""
    if isinstance(value, ModuleType):
        return None
    if is_jitted(value):
        return [value.targetoptions, value.locals, value.py_func]
    if hasattr(value, "_defn"):  # a numba intrinsic
        return [value._defn]
    if isinstance(value, CodeType):
        names = [value.co_argcount, value.co_varnames, value.co_names]
        return [*names, value.co_code, value.co_exceptiontable, value.co_consts]
    if isinstance(value, BaseTuple):  # Its name leaves out the order of a named tuple's fields.
        return [getattr(value, "instance_class", None), *value.types]
    if isinstance(value, type) and issubclass(value, Enum):
        return [(member.name, member.value) for member in value]
    if isinstance(value, type) and hasattr(value, "_fields"):
        return [value.__module__, value.__qualname__, value._fields, getattr(value, "_field_defaults", None)]
    if isinstance(value, dict):
        return sorted(value.items(), key=lambda item: repr(item[0]))
    if isinstance(value, set | frozenset):
        return sorted(value, key=repr)
    return [getattr(value, "_fields", None), *value] if isinstance(value, tuple | list) else None


def _describe_function(function: FunctionType, seen: list[FunctionType]) -> Iterator[str]:
    if function in seen:
        yield str(seen.index(function))
        return
    seen.append(function)
    names = sorted(_names_in(function.__code__))
    used = {name: function.__globals__[name] for name in names if name in function.__globals__}
    enclosed = [cell.cell_contents for cell in function.__closure__ or ()]
    reached = [_as_used(value, names) for value in (*used.values(), *enclosed)]
    own = (function.__module__, function.__qualname__, function.__code__, function.__defaults__)
    yield from _describe((own, list(used), reached), seen)


def _as_used(value: Any, names: list[str], within: tuple[ModuleType, ...] = ()) -> Any:
    """A global as compiled code sees it, given the names that the code mentions."""
    if isinstance(value, ModuleType) and not _is_versioned(value.__name__) and value not in within:
        members = vars(value)
        return {name: _as_used(members[name], names, (*within, value)) for name in names if name in members}
    # What numba makes of a plain function or a class is registered with it elsewhere in the same file.
    definition = value if isinstance(value, FunctionType | type) else type(value)
    if not (_is_versioned(definition.__module__) or hasattr(value, "_fields")):
        return value, _source_of(definition)
    return value


def _source_of(definition: Any) -> str | None:
    file = getattr(sys.modules.get(definition.__module__), "__file__", None)
    if file is None or not Path(file).is_file():
        return None
    digest = hashlib.sha256(Path(file).read_bytes()).hexdigest()
    # A file saved since this process began may not be what it loaded, so the key is for this process alone.
    return f"{digest} {_STARTED}" if _STARTED < Path(file).stat().st_mtime <= time.time() else digest


def _names_in(code: CodeType) -> set[str]:
    inner = (_names_in(constant) for constant in code.co_consts if isinstance(constant, CodeType))
    return set(code.co_names).union(*inner)


def _is_versioned(module: str | None) -> bool:
    """Whether a module is part of Python or of a library whose version is in the key."""
    return (module or "").partition(".")[0] in _VERSIONED
