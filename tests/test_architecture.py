"""Data flows one way, every folder stays small, and start-up stays light."""

import subprocess
import sys
from collections import Counter

import networkx as nx
import pytest

from support.source import imports_of, source_modules

# A module may import only from its own layer and from the layers above it in this list.
LAYERS = [
    "messages",
    "registry",
    "kernel",
    "domain",
    "readers",
    "engines",
    "analysis",
    "exporters",
    "exporting",
    "cli",
]
# These layers are above, but are still forbidden.
FORBIDDEN = {
    "domain": {"kernel"},
    "readers": {"kernel"},
    "engines": {"readers"},
    "exporters": {"kernel", "readers"},
}
MOST_MODULES_IN_A_FOLDER = 20
MODULES = source_modules()


def layer_of(module):
    """The package `ftree` itself is the public API, which only the command line may import."""
    name = module.split(".")[1] if "." in module else "cli"
    return {"__main__": "cli", "models": "messages"}.get(name, name)


def import_graph():
    """It has the imports inside functions too, and those made only for type checking."""
    return nx.DiGraph(
        (module, imported)
        for module in MODULES
        for imported, _ in imports_of(module)
        if imported in MODULES and imported != module
    )


def test_each_layer_imports_only_from_the_layers_above_it():
    graph = import_graph()
    wrong = [
        f"{module} imports {imported}"
        for module, imported in graph.edges
        if LAYERS.index(layer_of(imported)) > LAYERS.index(layer_of(module))
        or layer_of(imported) in FORBIDDEN.get(layer_of(module), ())
    ]
    assert not wrong
    assert set(map(layer_of, graph)) == set(LAYERS)


def test_no_files_import_each_other_in_a_circle():
    circles = nx.strongly_connected_components(import_graph())
    assert not [sorted(circle) for circle in circles if len(circle) > 1]


def test_no_module_imports_a_private_name_of_another():
    private = [
        f"{module} imports {name}"
        for module in MODULES
        for imported, name in imports_of(module)
        if imported in MODULES and name.startswith("_") and not name.startswith("__")
    ]
    assert not private


def test_no_folder_holds_too_many_modules():
    sizes = Counter(path.parent for path in MODULES.values())
    assert {folder: size for folder, size in sizes.items() if size > MOST_MODULES_IN_A_FOLDER} == {}


@pytest.mark.parametrize(
    ("code", "heavy"),
    [
        ("import ftree", "numpy lxml"),
        (
            "import ftree.cli; ftree.cli.main(['analyze', 'example:coke'])",
            "networkx scipy matplotlib pyeda pygraphviz",
        ),
    ],
)
def test_heavy_libraries_load_only_on_need(tmp_path, code, heavy):
    code += "; import sys; print(*sys.modules, file=sys.stderr)"
    done = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, cwd=tmp_path, check=True
    )
    assert not set(heavy.split()) & set(done.stderr.decode().split())
