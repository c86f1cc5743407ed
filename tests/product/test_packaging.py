import ast
import subprocess
import sys
import sysconfig
import tomllib
import venv
from importlib import metadata
from pathlib import Path

import pytest
from django.core.management import call_command
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.certificates import test_main_job as main_job
from tests.servers import ROOT, LabServer

PYPROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
PROJECT = PYPROJECT["project"]
OWN_PACKAGES = PYPROJECT["tool"]["hatch"]["build"]["targets"]["wheel"]["packages"]


def pins(name):
    lines = map(Requirement, (ROOT / name).read_text(encoding="utf-8").splitlines())
    return {canonicalize_name(pin.name): pin for pin in lines if pin.marker is None or pin.marker.evaluate()}


def needed(requirements, extras=("",)):
    """Those requirements and theirs in turn, by what is installed."""
    for requirement in map(Requirement, requirements):
        if requirement.marker is None or any(requirement.marker.evaluate({"extra": extra}) for extra in extras):
            yield requirement
            yield from needed(metadata.requires(requirement.name) or [], ("", *requirement.extras))


def imported_packages(file):
    """Yield the top-level name of each absolute import in a file, including those inside functions."""
    for node in ast.walk(ast.parse(file.read_bytes())):
        if isinstance(node, ast.Import):
            yield from (alias.name.partition(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.level == 0:
            yield node.module.partition(".")[0]


def test_every_package_that_the_source_imports_is_a_declared_dependency():
    declared = {canonicalize_name(Requirement(line).name) for line in PROJECT["dependencies"]}
    distributions = metadata.packages_distributions()
    files = [file for package in OWN_PACKAGES for file in (ROOT / package).rglob("*.py")]
    imported = {name for file in files for name in imported_packages(file)}
    third_party = imported - sys.stdlib_module_names - set(OWN_PACKAGES)
    assert "django" in third_party
    assert {name for name in third_party if declared.isdisjoint(map(canonicalize_name, distributions[name]))} == set()


def test_requirements_pin_exactly_what_the_project_needs():
    pinned, wanted = pins("requirements.txt"), list(needed(PROJECT["dependencies"]))
    assert set(pinned) == {canonicalize_name(requirement.name) for requirement in wanted}
    for requirement in wanted:
        [exact] = pinned[canonicalize_name(requirement.name)].specifier
        assert (exact.operator, requirement.specifier.contains(exact.version)) == ("==", True), requirement


def test_the_tests_run_on_the_versions_that_users_get():
    for_tests = pins("requirements-dev.txt")
    assert all(for_tests[name].specifier == pin.specifier for name, pin in pins("requirements.txt").items())
    assert {canonicalize_name(Requirement(each).name) for each in PROJECT["optional-dependencies"]["dev"]} <= set(
        for_tests
    )


def test_no_model_has_changed_without_a_migration(db):
    call_command("makemigrations", check=True, dry_run=True, verbosity=0)


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """The `labcal` command of a wheel in an environment of its own, which borrows the dependencies of this one."""
    folder = tmp_path_factory.mktemp("wheel")
    subprocess.run([sys.executable, "-m", "build", "--no-isolation", "--outdir", folder, ROOT], check=True)
    venv.create(folder / "venv", symlinks=sys.platform != "win32")
    paths = sysconfig.get_paths("venv", vars={"base": folder / "venv", "platbase": folder / "venv"})
    scripts = Path(paths["scripts"])
    install = ["install", "--no-deps", "--no-index", *folder.glob("*.whl")]
    subprocess.run([sys.executable, "-m", "pip", "--python", folder / "venv", *install], check=True)
    Path(paths["purelib"], "dependencies.pth").write_text(sysconfig.get_path("purelib"))
    return [scripts / "labcal"]


@pytest.mark.services
def test_an_installed_wheel_does_the_main_job_by_both_routes(installed, visit, tmp_path):
    with LabServer(tmp_path, labcal=installed) as server:
        server.fill_demo().serve()
        main_job.test_a_weight_goes_from_readings_to_a_pdf_in_the_browser(lambda user: visit(user, server=server))
        main_job.test_a_weight_goes_from_readings_to_a_pdf_through_the_api(server)
