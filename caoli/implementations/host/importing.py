"""Writing the Python statements that import the code under test as `mine`.

For homework/attack.py they are usually:

    sys.path[:0] = ['homework']
    import attack as mine

Where that import would find anything but the file that was named, the file is loaded by its path.
"""

import ast
import importlib.util
import keyword
import os
import sys
from importlib.machinery import PathFinder
from pathlib import Path

ALIAS = "implementation_under_test"  # The name of a module that cannot have its own.


def of_module(name: str) -> list[str]:
    return [f"sys.path.insert(0, {os.getcwd()!r})", _import(name)]


def of_file(target: str) -> list[str]:
    """It is imported under its own name where it can be, so that its child processes find it."""
    file = Path(target).resolve()
    if file.is_dir():
        file /= "__init__.py"
    module = file.parent if file.name == "__init__.py" else file.with_suffix("")
    tree = ast.parse(file.read_bytes(), str(file))
    levels = max(getattr(node, "level", 0) or 0 for node in ast.walk(tree))  # `from ..` has two.
    if levels:
        top = _outermost_package(file.parents[levels - 1])
    else:
        top = _own_package(file, tree) or module
    names = module.relative_to(top.parent).parts
    if _is_free(names[0]) and _leads_to(file, names, top.parent):
        folders = list(dict.fromkeys([str(top.parent), str(file.parent)]))
        statements = [f"sys.path[:0] = {folders!r}", _import(".".join(names))]
    else:
        statements = _by_path(file, has_relative_imports=levels > 0)
    # A neighbour that it imports may import their package in turn.
    outermost = _outermost_package(module)
    root = str(outermost.parent)
    if outermost != module and repr(root) not in statements[0]:
        statements.insert(0, f"sys.path.append({root!r})")
    return statements


def _outermost_package(path: Path) -> Path:
    while (path.parent / "__init__.py").exists() and path.parent != path:
        path = path.parent
    return path


def _own_package(file: Path, tree: ast.Module) -> Path | None:
    """The folder above the file that it imports by name, as work/mine.py may `import work.util`."""
    imported: set[str] = set()
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            imported.update(alias.name.partition(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module:
            imported.add(node.module.partition(".")[0])
    for folder in file.parents:
        if folder.name in imported and _is_free(folder.name):
            is_neighbour = PathFinder.find_spec(folder.name, [str(file.parent)])
            return None if is_neighbour else folder
    return None


def _is_free(name: str) -> bool:
    """Whether no installed module has this name."""
    return "." not in name and name not in sys.modules and not importlib.util.find_spec(name)


def _leads_to(file: Path, names: tuple[str, ...], folder: Path) -> bool:
    """Whether importing these names from the folder runs the file. mine/ comes before mine.py."""
    origin = None
    for name in names:
        spec = None if "." in name else PathFinder.find_spec(name, [str(folder)])
        if spec is None or origin not in (None, str(folder / "__init__.py")):
            return False
        origin = spec.origin
        folder /= name
    return origin == str(file)


def _by_path(file: Path, has_relative_imports: bool) -> list[str]:
    """For relative imports, ALIAS is made a package that stands for the file's folder."""
    is_in_package = has_relative_imports and file.name != "__init__.py"
    statements = ["import importlib.util", f"sys.path.insert(0, {str(file.parent)!r})"]
    if is_in_package:
        statements += _load(ALIAS, file.with_name("__init__.py"))
    name = f"{ALIAS}.{file.stem.replace('.', '_')}" if is_in_package else ALIAS
    # The package's __init__.py may have imported the file already. It is then run once more.
    return statements + _load(name, file)


def _load(name: str, file: Path) -> list[str]:
    statements = [
        f"spec = importlib.util.spec_from_file_location({name!r}, {str(file)!r})",
        "mine = sys.modules[spec.name] = importlib.util.module_from_spec(spec)",
    ]
    if file.exists():  # A package need not have an __init__.py.
        statements.append("spec.loader.exec_module(mine)")
    return statements


def _import(name: str) -> str:
    if all(part.isidentifier() and not keyword.iskeyword(part) for part in name.split(".")):
        return f"import {name} as mine"
    return f"import importlib; mine = importlib.import_module({name!r})"
