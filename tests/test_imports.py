import ast
from graphlib import TopologicalSorter
from pathlib import Path

ROOT = Path(__file__).parent.parent
FILES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for package in ("sspp", "sspp_tui")
    for path in (ROOT / package).rglob("*.py")
}


def imported_by(module):
    """Inside functions and for types too. A lazy front's stub imports nothing until a name is asked for."""
    package = module if FILES[module].stem == "__init__" else module.rpartition(".")[0]
    found = set()
    for node in ast.walk(ast.parse(FILES[module].read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            found |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            above = [package.rsplit(".", node.level - 1)[0]] if node.level else []
            source = ".".join(filter(None, [*above, node.module]))
            found |= {name if (name := f"{source}.{alias.name}") in FILES else source for alias in node.names}
    return found & FILES.keys() - {module}


def test_no_files_import_each_other_in_a_circle():
    graph = {module: imported_by(module) for module in FILES}
    assert "sspp.formats.openair.read" in graph["sspp.formats.airspace"]
    TopologicalSorter(graph).prepare()
