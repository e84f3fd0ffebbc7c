"""Imports run one way, and the routes stay independent."""

import ast
import subprocess
import sys
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

import glvar

ROOT = Path(glvar.__file__).parent
LAYERS = [
    {
        "arrays",
        "blocks",
        "choices",
        "display",
        "errors",
        "limits",
        "logsums",
        "progress",
        "roots",
        "version",
    },
    {"carpets"},
    {"formats"},
    {"results"},
    {"geometry"},
    {"variational", "duality", "hausdorff_search", "formulas", "certificates", "counting"},
    {"witnesses"},
    {"classes"},
    {"api"},
    {"surveys"},
    {"plots"},
    {"front door"},
    {"explorer"},
    {"cli"},
]
HEIGHT = {name: height for height, layer in enumerate(LAYERS) for name in layer}


def imported_parts(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.ImportFrom | ast.Import):
            prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            assert not getattr(node, "level", 0), f"{path} has a relative import"
            for alias in node.names:
                package, part, *_ = f"{prefix}{alias.name}.front door".split(".")
                if package == "glvar":
                    yield part


@pytest.mark.parametrize("part", sorted(set(HEIGHT) - LAYERS[0] - {"front door"}))
def test_imports_run_downwards(part):
    used = {name for path in (ROOT / part).rglob("*.py") for name in imported_parts(path)}
    if part == "duality":  # it only passes on one released name
        assert [p.name for p in (ROOT / part).glob("*.py") if "formulas" in imported_parts(p)] == [
            "__init__.py"
        ]
        used.remove("formulas")
    assert used
    assert {name for name in used - {part} if HEIGHT[name] >= HEIGHT[part]} == set()


def test_no_modules_import_one_another_in_a_circle():
    def name(path):
        return ".".join(path.relative_to(ROOT.parent).with_suffix("").parts)

    paths = {name(path).removesuffix(".__init__"): path for path in ROOT.rglob("*.py")}
    del paths["glvar"]  # the front door, which imports nothing until a name is used
    graph = {module: set() for module in paths}
    for module, path in paths.items():
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom):
                for alias in node.names:
                    inner = f"{node.module}.{alias.name}"
                    graph[module] |= {inner if inner in paths else node.module} & paths.keys()
    assert len(list(TopologicalSorter(graph).static_order())) == len(paths)


def loaded_by(code, folder):
    script = f"import atexit, sys\natexit.register(lambda: print(*sys.modules))\n{code}"
    done = subprocess.run(
        [sys.executable, "-c", script], cwd=folder, capture_output=True, check=True
    )
    return set(done.stdout.splitlines()[-1].decode().split())


def command(*arguments):
    return f"from glvar.cli import main\nsys.argv[1:] = {arguments}\nmain()"


@pytest.mark.parametrize(
    "arguments", ["--help", "dimensions plateau", "spectrum figure-1 --method dual"]
)
def test_cvxpy_loads_only_when_it_is_used(arguments, tmp_path):
    assert "cvxpy" not in loaded_by(command(*arguments.split()), tmp_path)


@pytest.mark.parametrize(
    "name", ["1/certificate", "2/certificate", "3/dimensions", "3/shape", "3/cycle"]
)
def test_the_verifier_loads_no_solver_and_no_other_route(name, tmp_path):
    path = Path(__file__).parent / f"stored/version-{name}.json"
    loaded = loaded_by(command("verify", str(path)), tmp_path)
    routes = {
        f"glvar.{name}"
        for name in ("variational", "duality", "hausdorff_search", "formulas", "counting")
    }
    assert "glvar.certificates.theorem" in loaded
    assert not loaded & {"cvxpy", "clarabel", "scipy", "glvar.witnesses", *routes}


def test_every_public_name_exists():
    for module in glvar, glvar.duality, glvar.variational, glvar.plots:
        assert all(getattr(module, name) for name in module.__all__)


def test_only_the_public_names_of_cvxpy_are_imported():
    for path in ROOT.rglob("*.py"):
        nodes = ast.walk(ast.parse(path.read_text("utf-8")))
        assert not [n for n in nodes if isinstance(n, ast.ImportFrom) and "cvxpy" in n.module]


def test_no_package_hides_a_public_call():
    packages = {path.stem for path in ROOT.iterdir()}
    assert packages & set(glvar.__all__) == {"duality", "variational"}
