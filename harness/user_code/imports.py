"""The imports of a user's file: where they are found, and which files they have brought in.

A *helper* is a module of the user's that a file of claims or models imports, at any time.
"""

import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from hashlib import sha256
from importlib import invalidate_caches
from importlib.machinery import PathFinder
from importlib.util import resolve_name
from pathlib import Path

from .ownership import OUR_PACKAGE, is_users_module

HELPERS: dict[str, str] = {}
"""The digest that each helper's file had when this process imported it, by the file's path."""
_helper_modules: dict[str, object] = {}


def import_root(file: Path) -> tuple[Path, str]:
    """Return the folder from which the file is imported, and the package that it is in, or ""."""
    folder, packages = file.parent, list[str]()
    while folder.name.isidentifier() and (folder / "__init__.py").is_file():
        folder, packages = folder.parent, [folder.name, *packages]
    return folder, ".".join(packages)


@contextmanager
def importing_from(folder: Path) -> Iterator[None]:
    """Let the folder's modules win over any copies in the block, even those already imported.

    Afterwards the folder comes last, so that a user's `hypothesis.py` cannot take the place of a
    library that we have yet to import.
    """
    shadowed = {top for top in _imported_tops() if _has_another_copy(top, folder)}
    hidden = {
        name: sys.modules.pop(name) for name in [*sys.modules] if name.split(".")[0] in shadowed
    }
    sys.path.insert(0, str(folder))
    try:
        with noting_helpers():
            yield
    finally:
        sys.modules.update(hidden)
        if str(folder) in sys.path:
            sys.path.remove(str(folder))
        if str(folder) not in sys.path:
            sys.path.append(str(folder))


def _imported_tops() -> set[str]:
    tops = {name for name in [*sys.modules] if "." not in name}
    return tops - sys.stdlib_module_names - {OUR_PACKAGE, "__main__"}


def _has_another_copy(name: str, folder: Path) -> bool:
    """Tell whether the folder has a module of this name, which is not the one that is imported."""
    own, imported = PathFinder.find_spec(name, [str(folder)]), sys.modules[name]
    if own is None or own.origin is None:
        return False
    return Path(own.origin).resolve() != Path(getattr(imported, "__file__", None) or "").resolve()


def is_imported(module: str, names: Iterable[str], package: str | None) -> bool:
    """Tell whether `from module import names` would have nothing to load."""
    loaded = sys.modules.get(resolve_name(module, package))
    return loaded is not None and all(name in vars(loaded) for name in names)


@contextmanager
def noting_helpers() -> Iterator[None]:
    """Add to `HELPERS` each of the user's modules that is imported in the block."""
    before = set(sys.modules)
    try:
        yield
    finally:
        for name in sys.modules.keys() - before:
            spec = getattr(module := sys.modules[name], "__spec__", None)
            if spec and spec.has_location and is_users_module(module):
                HELPERS.setdefault(spec.origin, digest_of(spec.origin))
                _helper_modules[name] = module


def digest_of(helper: str) -> str:
    """Digest a helper's file, or the archive that it is in. A missing file gives ""."""
    for path in (Path(helper), *Path(helper).parents):
        with suppress(OSError):
            return sha256(path.read_bytes()).hexdigest()
    return ""


def forget_edited_helpers() -> None:
    """If any helper has been edited, have all of them imported afresh."""
    if all(digest_of(path) == digest for path, digest in HELPERS.items()):
        return
    for name, module in _helper_modules.items():
        if sys.modules.get(name) is module:
            del sys.modules[name]
    HELPERS.clear()
    _helper_modules.clear()
    invalidate_caches()
