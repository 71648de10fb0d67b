import tomllib
import zipfile
from pathlib import Path

import pytest
from check_pins import PURPOSES, in_force, markers_of, pins_for, unmet_needs
from packaging.utils import canonicalize_name
from systems import SYSTEMS, why_not_installed

PROJECT = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text("utf-8"))["project"]
NO_MATCH = "(from versions: {})\nERROR: No matching distribution found for numba==0.68.1\n"
RETRY = "WARNING: Retrying (Retry(total=4)) after connection broken by 'NewConnectionError'\n"


@pytest.mark.parametrize("purpose", PURPOSES)
@pytest.mark.parametrize("system", SYSTEMS.values(), ids=SYSTEMS)
def test_each_system_has_one_pin_that_fits_each_dependency(system, purpose):
    markers = markers_of(system, system.pythons[0])
    pins = pins_for(purpose, markers)
    needs = in_force(PROJECT["dependencies"], markers)
    assert [need.name for need in needs if not need.specifier.contains(pins[canonicalize_name(need.name)])] == []


def test_needs_are_judged_for_the_system_that_is_checked(tmp_path):
    with zipfile.ZipFile(wheel := tmp_path / "lathe.whl", "w") as archive:
        needs = ("chuck>=2", "pefile; sys_platform == 'win32'", "coolant; extra == 'wet'")
        archive.writestr("lathe-1.dist-info/METADATA", "\nRequires-Dist: ".join(["Name: Lathe", *needs]))

    def unmet(system, chuck):
        return list(unmet_needs(wheel, {"lathe": "1", "chuck": chuck}, markers_of(SYSTEMS[system], "3.11")))

    assert unmet("linux", "2") == []
    assert unmet("windows", "1") == [
        "Lathe needs chuck>=2, but the pin is 1",
        "Lathe needs pefile, but the pin is missing",
    ]


@pytest.mark.parametrize(
    ("pip_said", "cause"),
    [
        (NO_MATCH.format("0.62.1"), "There is no build of numba==0.68.1"),
        (NO_MATCH.format("none"), "macOS 13 or later on Intel, Python 3.11 to 3.13"),
        (RETRY + NO_MATCH.format("0.62.1"), "There is no build"),
        (RETRY + NO_MATCH.format("none"), "Check the network"),
        ("OSError: [Errno 28] No space left on device", "disk is full"),
    ],
)
def test_the_launcher_names_the_real_cause(pip_said, cause):
    said = why_not_installed(pip_said)
    assert cause in said
    assert ("network" in said) == ("network" in cause)
