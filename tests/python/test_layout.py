"""The layout of `src/`: imports run down the table of docs/architecture.md, and form no circle in any folder.

A name counts as imported from the file that defines it, so `mod` lines and re-exports are no imports.
"""

import re
from functools import cache
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

import pytest

SOURCE = Path(__file__).resolve().parents[2] / "src"
ROWS = [
    ["cli", "embed"],
    ["script"],
    ["run"],
    ["files", "plot"],
    ["analysis"],
    ["solver"],
    ["schemes"],
    ["physics"],
    ["model"],
    ["numerics", "ranks"],
    ["expr"],
    ["simd", "memory_guard"],
    ["problem", "text", "cgroup"],
]
MOST_LOOSE_FILES = 16
NOISE = re.compile(r'//[^\n]*|r#"[\s\S]*?"#|\'(?:\\.|[^\'\\])\'|"(?:\\[\s\S]|[^"\\])*"')
USE = re.compile(r"(pub(?:\([\w ]+\))? +)?\buse +([^;]+);")


def module_of(file):
    parts = file.relative_to(SOURCE).with_suffix("").parts
    return parts[:-1] if parts[-1] in ("mod", "lib") else parts


FILES = {module_of(file): file for file in SOURCE.rglob("*.rs") if file.name not in ("main.rs", "tests.rs")}


@cache
def code(module):
    """Without comments, strings and tests."""
    return re.split(r"#\[cfg\(test\)\]\s*mod \w+ \{", NOISE.sub(" ", FILES[module].read_text()))[0]


def expand(tree):
    """`a::{b, c::d as e}` gives the paths a::b and a::c::d, with the names b and e."""
    stack, path, alias = [()], (), None
    for token in re.findall(r"as +\w+|\w+|[{},*]", tree) + [","]:
        if token == "{":
            stack.append(stack[-1] + path)
            path = ()
        elif token in ",}":
            if path:
                whole = stack[-1] + path
                whole = whole[:-1] if whole[-1] == "self" else whole
                yield whole, alias or whole[-1]
            path, alias = (), None
            if token == "}":
                stack.pop()
        elif token.startswith("as "):
            alias = token.split()[1]
        else:
            path += (token,)


@cache
def uses(module):
    return [(bool(public), *leaf) for public, tree in USE.findall(code(module)) for leaf in expand(tree)]


def defining(module, path):
    """The module that defines what `path` names within `module`, or None for another crate's."""
    first, rest = path[0], path[1:]
    step = {"crate": (), "super": module[:-1], "self": module}.get(first, module + (first,))
    if step in FILES:
        return (defining(step, rest) or step) if rest else step
    if re.search(rf"^(pub\S* )?(struct|enum|trait|type|fn|const|static) {re.escape(first)}\b", code(module), re.M):
        return module
    for _, imported, name in uses(module):
        if name == first != "*" and imported[0] != first:
            return defining(module, imported + rest)
    return None


def imports(module):
    body = USE.sub(" ", code(module))
    paths = [path for public, path, name in uses(module) if not public or re.search(rf"\b{re.escape(name)}\b", body)]
    paths += [tuple(path.split("::")) for path in re.findall(r"(?<![:\w])\w+(?:::\w+)+", body)]
    return {defining(module, path) for path in paths} - {None, module, ()}


EDGES = sorted((module, target) for module in FILES for target in imports(module))
FOLDERS = sorted({module[:-1] for module in FILES if module})


def test_imports_run_down_the_table():
    row = {name: number for number, names in enumerate(ROWS) for name in names}
    assert {module[0] for module in FILES if module} == set(row)
    assert len(EDGES) > len(FILES)
    assert [(a, b) for a, b in EDGES if a and a[0] != b[0] and row[a[0]] >= row[b[0]]] == []


@pytest.mark.parametrize("folder", FOLDERS, ids="/".join)
def test_no_circle_in_a_folder(folder):
    depth, graph = len(folder), {}
    for edge in EDGES:
        a, b = ("".join(module[depth : depth + 1]) or "mod" for module in edge)
        if a != b and all(module[:depth] == folder for module in edge):
            graph.setdefault(a, set()).add(b)
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as error:
        pytest.fail(" imports ".join(reversed(error.args[1])))


def test_rhai_stays_in_script():
    assert [
        module for module in FILES if "rhai::" in code(module) and module[0] not in ("script", "cli", "embed")
    ] == []


def test_only_schemes_know_the_schemes():
    schemes = {("schemes", name) for name in ("wave", "staggered", "yee")}
    assert [(a, b) for a, b in EDGES if b[:2] in schemes and a[:1] != ("schemes",)] == []


def test_folders_are_small():
    folders = {file.parent for file in FILES.values() if file.parent.name != "bindings"}
    assert [folder for folder in folders if len(list(folder.glob("*.rs"))) > MOST_LOOSE_FILES] == []
