"""The plugin's entry point: its options, and nothing else unless one is given."""

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    import pytest


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("tcl2py", "tcltest files")
    group.addoption("--tcl", action="store_true", help="run .test files with tcl2py")
    group.addoption(
        "--tcl-generated",
        action="store_true",
        help="like --tcl, with the output of [tool.tcl2py] in place of its sources",
    )
    group.addoption(
        "--tcl-host",
        action="append",
        default=[],
        metavar="MODULE",
        help="a Python module whose functions are Tcl commands; may be repeated",
    )
    group.addoption(
        "--tcl-timeout",
        type=float,
        default=300,
        metavar="SECONDS",
        help="stop a file if one test takes longer (default: 300; 0 for no limit)",
    )
    parser.addini("tcl_path", "folders to put on Tcl's auto_path", type="paths")
    parser.addini("tcl_setup", "a Tcl script to run before each .test file")


def pytest_configure(config: pytest.Config) -> None:
    if config.getoption("tcl") or config.getoption("tcl_generated"):
        from .items import TclTests

        config.pluginmanager.register(TclTests(config), "tcl2py-tests")
