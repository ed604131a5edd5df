"""Which files can change a step's results, read from the source without importing it."""

import ast
import hashlib
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from pacflow.home import HOME, PACKAGE

if TYPE_CHECKING:
    from pacflow.jobs.declaration import Step


@cache
def source(module: str) -> Path | None:
    """The file of one of our modules."""
    first, *parts = module.split(".")
    base = PACKAGE.joinpath(*parts)
    files = (base.with_suffix(".py"), base / "__init__.py") if first == "pacflow" else ()
    return next((path for path in files if path.is_file()), None)


def _statements(node: ast.AST) -> Iterator[ast.AST]:
    """Also those inside functions, but not those that only a type checker runs."""
    if isinstance(node, ast.If) and isinstance(node.test, ast.Name) and node.test.id == "TYPE_CHECKING":
        return
    yield node
    for part in ("body", "orelse", "handlers", "finalbody", "cases"):
        for child in getattr(node, part, ()):
            yield from _statements(child)


@cache
def _tree(path: Path) -> ast.Module:
    return ast.parse(path.read_bytes())


def imports(path: Path) -> set[str]:
    """The modules that a file imports, ours and the libraries'."""
    found = set()
    for node in _statements(_tree(path)):
        if isinstance(node, ast.Import):
            found |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom) and node.module:
            members = (f"{node.module}.{alias.name}" for alias in node.names)
            found |= {member if source(member) else node.module for member in members}
    return found


def _found_by_calls(path: Path) -> Iterator[Path]:
    """Resources, templates, and the modules that a registry finds beside itself."""
    for node in ast.walk(_tree(path)):
        if not isinstance(node, ast.Call):
            continue
        called = getattr(node.func, "id", None) or getattr(node.func, "attr", None)
        text = getattr(node.args[0], "value", None) if node.args else None
        if called == "resource" and isinstance(text, str):
            yield HOME / "resources" / text
        elif called == "with_name" and text == "templates":
            yield from path.with_name(text).glob("[!.]*")
        elif called == "iter_modules":
            yield from (*path.parent.glob("[!.]*.py"), *path.parent.glob("*/__init__.py"))


@cache
def _uses(path: Path) -> frozenset[Path]:
    if path.suffix != ".py":
        return frozenset()
    found = {file for module in imports(path) if (file := source(module))}
    text = path.read_bytes()
    if any(word in text for word in (b"resource(", b"templates", b"iter_modules(")):
        found |= {file for file in _found_by_calls(path) if file.is_file()}
    return frozenset(found)


def step_files(step: "Step") -> set[Path]:
    """Without the modules that only draw, and without the package's own file, which holds its version."""
    if step.env == "report":  # it loads the declared sections by name, and they use nearly everything
        own = (
            path
            for kind in ("py", "yaml", "html", "css", "js")
            for path in PACKAGE.glob(f"[!_]*/**/[!.]*.{kind}")
        )
        return {*own, *HOME.glob("resources/**/[!.]*.yaml")}
    skipped = {source(module) for module in (*step.draws, "pacflow")}
    seen: set[Path] = set()
    waiting = {path for path in [source(step.module)] if path}
    if getattr(step, "per_condition", False):
        waiting.add(PACKAGE / "jobs/conditions.py")
    while waiting:
        seen |= waiting
        waiting = {used for path in waiting for used in _uses(path) if used not in skipped} - seen
    return seen


_hashes: dict[str, str] = {}


def code_hash(step: "Step") -> str:
    """Changes when any code that the step can run does. Snakemake itself watches only the rule's own text."""
    if step.name not in _hashes:
        contents = sorted(hashlib.sha256(path.read_bytes()).digest() for path in step_files(step))
        _hashes[step.name] = hashlib.sha256(b"".join(contents)).hexdigest()[:16]
    return _hashes[step.name]
