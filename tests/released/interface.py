"""What a program can rely on: importable names with their arguments, commands' flags, and routes.

Run in a release's checkout, this file prints that release's list: `python interface.py > interface.json`.
"""

import ast
import dataclasses
import importlib
import inspect
import json
import os
import sys
from pathlib import Path

PACKAGES = ("bondline", "design", "qc", "inspections")


def signature_of(thing):
    """Each argument as "name", with "=" if it is optional, "*" before if it is by keyword only."""
    if inspect.isclass(thing) and hasattr(thing, "model_fields"):
        return [f"*{name}{'' if info.is_required() else '='}" for name, info in thing.model_fields.items()]
    if inspect.isclass(thing) and not _has_own_constructor(thing):
        return None
    try:
        parameters = inspect.signature(thing).parameters.values()
    except (TypeError, ValueError):
        return None
    return [
        {p.VAR_POSITIONAL: "*", p.VAR_KEYWORD: "**"}.get(p.kind)
        or f"{'*' * (p.kind == p.KEYWORD_ONLY)}{p.name}{'=' * (p.default is not p.empty)}"
        for p in parameters
    ]


def _has_own_constructor(cls):
    return dataclasses.is_dataclass(cls) or hasattr(cls, "_fields") or "__init__" in vars(cls)


def _defined_in(body, *, with_imports=False):
    for node in body:
        match node:
            case ast.FunctionDef() | ast.AsyncFunctionDef() | ast.ClassDef():
                yield node.name, node
            case ast.Assign() | ast.AnnAssign():
                for target in getattr(node, "targets", None) or [node.target]:
                    yield from ((n.id, node) for n in ast.walk(target) if isinstance(n, ast.Name))
            case ast.ImportFrom() if with_imports and (node.module or "").startswith(PACKAGES):
                yield from ((alias.asname or alias.name, node) for alias in node.names)


def has_member(owner, name):
    declared = (
        getattr(owner, key, ()) for key in ("model_fields", "__dataclass_fields__", "_declared_fields")
    )
    annotated = (vars(base).get("__annotations__", ()) for base in inspect.getmro(owner))
    declared_later = (getattr(owner, key, ()) for key in ("base_fields", "base_filters"))
    return hasattr(owner, name) or any(name in names for names in (*declared, *annotated, *declared_later))


def names(root):
    """By module, each public name that it defines (a class's members as "Class.member") and its arguments."""
    found = {}
    for path in sorted(path for package in PACKAGES for path in (root / package).rglob("*.py")):
        parts = path.relative_to(root).with_suffix("").parts
        if "migrations" in parts or any(part.startswith("_") for part in parts if part != "__init__"):
            continue
        module = importlib.import_module(".".join(part for part in parts if part != "__init__"))
        found[module.__name__] = listed = {}
        body = ast.parse(path.read_text("utf-8")).body
        for name, node in _defined_in(body, with_imports=parts[-1] == "__init__"):
            if name.startswith("_") or not hasattr(module, name):
                continue
            thing = getattr(module, name)
            is_called = isinstance(node, ast.FunctionDef | ast.ClassDef)
            listed[name] = signature_of(thing) if is_called else None
            for member, inner in _defined_in(node.body) if isinstance(node, ast.ClassDef) else ():
                if not member.startswith("_") and member != "Meta" and has_member(thing, member):
                    method = getattr(thing, member, None) if isinstance(inner, ast.FunctionDef) else None
                    listed[f"{name}.{member}"] = signature_of(method) if inspect.isroutine(method) else None
    return found


def flags():
    from django.core.management import get_commands, load_command_class

    found = {}
    for command, app in sorted(get_commands().items()):
        if app.startswith(PACKAGES):
            actions = load_command_class(app, command).create_parser("bondline", command)._actions
            found[command] = sorted(
                name for action in actions for name in action.option_strings or [action.dest]
            )
    return found


def routes():
    """Each address pattern with its name, and for the API its methods."""
    from django.urls import get_resolver

    def walk(patterns, prefix, space):
        for one in patterns:
            if hasattr(one, "url_patterns"):
                inner = f"{space}{one.namespace}:" if one.namespace else space
                yield from walk(one.url_patterns, prefix + str(one.pattern), inner)
            else:
                view = getattr(one.callback, "cls", None)
                methods = [m for m in ("get", "post", "put", "patch", "delete") if hasattr(view, m)]
                for method in methods or ["page"]:
                    yield f"{method} {prefix}{one.pattern} {space}{one.name or ''}"

    return sorted(set(walk(get_resolver().url_patterns, "/", "")))


def vocabulary():
    """The names of rules and of kinds of record. Their keys are the arguments of their schemas."""
    from qc.kinds import KINDS
    from qc.rules import RULES

    return sorted([*(f"rule {name}" for name in RULES), *(f"kind {name}" for name in KINDS)])


if __name__ == "__main__":
    import django

    sys.path[0] = str(Path.cwd())
    os.environ["DJANGO_SETTINGS_MODULE"] = "bondline.settings"
    django.setup()
    whole = {"names": names(Path.cwd()), "flags": flags(), "routes": routes(), "vocabulary": vocabulary()}
    parts = [
        f'"{part}": {{\n' + ",\n".join(f"{json.dumps(k)}: {json.dumps(v)}" for k, v in held.items()) + "\n}"
        if isinstance(held, dict)
        else f'"{part}": {json.dumps(held, indent=0)}'
        for part, held in whole.items()
    ]
    print("{\n" + ",\n".join(parts) + "\n}")
