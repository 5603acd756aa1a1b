"""Giving a user's file the imports that it would have in the user's own Python."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.machinery import PathFinder
from pathlib import Path

_OUR_PACKAGE = __name__.partition(".")[0]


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
        yield
    finally:
        sys.modules.update(hidden)
        if str(folder) in sys.path:
            sys.path.remove(str(folder))
        if str(folder) not in sys.path:
            sys.path.append(str(folder))


def _imported_tops() -> set[str]:
    tops = {name for name in [*sys.modules] if "." not in name}
    return tops - sys.stdlib_module_names - {_OUR_PACKAGE, "__main__"}


def _has_another_copy(name: str, folder: Path) -> bool:
    """Tell whether the folder has a module of this name, which is not the one that is imported."""
    own, imported = PathFinder.find_spec(name, [str(folder)]), sys.modules[name]
    if own is None or own.origin is None:
        return False
    return Path(own.origin).resolve() != Path(getattr(imported, "__file__", None) or "").resolve()


def imported_beside(file: Path) -> list[bytes]:
    """Return the contents of each module that has been imported from the file's own folder."""
    folder, _ = import_root(file.resolve())
    tops = {top for top in _imported_tops() if _is_from(top, folder)}
    modules = (x for name, x in sorted(sys.modules.items()) if name.split(".")[0] in tops)
    paths = (Path(getattr(module, "__file__", None) or "") for module in modules)
    return [path.read_bytes() for path in paths if path.is_file()]


def _is_from(name: str, folder: Path) -> bool:
    return bool(PathFinder.find_spec(name, [str(folder)])) and not _has_another_copy(name, folder)
