"""The modules of the source code, and what each one imports."""

import ast
from functools import cache

from .outside import ROOT


@cache
def source_modules():
    """Map the installed name of each module to its file."""
    modules = {}
    for path in sorted([*ROOT.glob("ftree/**/*.py"), *ROOT.glob("exporters/**/*.py")]):
        parts = path.relative_to(ROOT).with_suffix("").parts
        name = ".".join(parts if parts[0] == "ftree" else ("ftree", *parts))
        modules[name.removesuffix(".__init__")] = path
    return modules


@cache
def imports_of(module):
    """List each import as a pair: the module, and the name taken from it or an empty string."""
    path, found = source_modules()[module], []
    package = module.split(".") if path.name == "__init__.py" else module.split(".")[:-1]
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            found += [(alias.name, "") for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            base = package[: len(package) - node.level + 1] if node.level else []
            source = ".".join([*base, node.module] if node.module else base)
            for alias in node.names:
                submodule = f"{source}.{alias.name}"
                is_module = submodule in source_modules()
                found.append((submodule, "") if is_module else (source, alias.name))
    return found
