"""Whose code it is: the user's, ours, a library's, or Python's own."""

import site
import sys
import sysconfig
from collections.abc import Mapping
from functools import cache, partial
from types import CodeType, FrameType, FunctionType
from typing import Any, TypeGuard

from ...model.run_caches import run_cache

LIBRARY_FOLDERS = (
    "<frozen ",
    sysconfig.get_path("stdlib"),
    site.getusersitepackages(),
    *site.getsitepackages(),
)
OUR_PACKAGE = __name__.partition(".")[0]
CACHED_FUNCTION = type(cache(int))
"""The type of a function under `functools.cache` or `lru_cache`."""
Namespace = Mapping[str, Any]
"""The global variables of a module."""


@run_cache()
def _users_packages() -> set[str]:
    """Return the packages of the run's claims and rules. They are the user's, even if installed."""
    return set()


def count_as_users(function: object) -> None:
    """Take the package of a claim's or a rule's function for the user's own."""
    if isinstance(function, partial):
        count_as_users(function.func)
    elif type(function) is FunctionType:
        _users_packages().update({_package(function.__globals__)} - sys.stdlib_module_names)


def is_ours(function: object) -> bool:
    return type(function) is FunctionType and _package(function.__globals__) == OUR_PACKAGE


def is_users_function(function: object) -> TypeGuard[FunctionType]:
    return type(function) is FunctionType and _is_users(function.__code__, function.__globals__)


def is_users_frame(frame: FrameType) -> bool:
    return _is_users(frame.f_code, frame.f_globals)


def is_users_class(cls: type) -> bool:
    module = sys.modules.get(cls.__module__)
    file = getattr(module, "__file__", None) or ""
    package = cls.__module__.partition(".")[0]
    return package not in sys.stdlib_module_names and _is_users_file(file, package)


def is_users_module(module: object) -> bool:
    namespace = getattr(module, "__dict__", {})
    file = namespace.get("__file__") or ""
    is_built_in = not file and _package(namespace) in sys.stdlib_module_names
    return not is_built_in and _is_users_file(file, _package(namespace))


def is_generated_method(function: FunctionType) -> bool:
    """Tell whether it is a method that `dataclass`, `namedtuple` or `Enum` gave to a class."""
    return _is_generated(function.__code__, _package(function.__globals__))


def _is_users(code: CodeType, namespace: Namespace) -> bool:
    # Code that a library compiles from text names no file, but the library's module does.
    file, package = namespace.get("__file__") or code.co_filename, _package(namespace)
    return _is_users_file(str(file), package) and not _is_generated(code, package)


def _is_users_file(file: str, package: str) -> bool:
    return package != OUR_PACKAGE and (
        package in _users_packages() or not file.startswith(LIBRARY_FOLDERS)
    )


def _is_generated(code: CodeType, package: str) -> bool:
    is_from_text = code.co_qualname.startswith("__create_fn__") or package.startswith("namedtuple_")
    return is_from_text or package in ("collections", "dataclasses", "enum", "reprlib")


def _package(namespace: Namespace) -> str:
    return str(namespace.get("__name__", "")).partition(".")[0]
