"""What each release generated and offered still works. Never edit a frozen file."""

import json
import sys

import corpus
import freeze
import pytest

RELEASES = {
    path.stem: json.loads(path.read_text(encoding="utf-8"))
    for path in sorted(freeze.FOLDER.glob("*.json"))
}
MODULES = [
    pytest.param(frozen, id=f"{version}-{name}")
    for version, release in RELEASES.items()
    for name, frozen in release["modules"].items()
]
# The keys of these totals are what the program uses, not part of the format.
COUNTED_BY_NAME = {"undefined_commands", "unsupported"}


def is_contained(old, new):
    """Whether `new` has all that `old` has, though its objects may have gained keys."""
    if isinstance(old, dict):
        return all(key in new and has_shape(key, old[key], new[key]) for key in old)
    if isinstance(old, list):
        return len(old) == len(new) and all(map(is_contained, old, new))
    return type(old) is type(new)


def has_shape(key, old, new):
    if key in COUNTED_BY_NAME and isinstance(old, dict):
        return is_contained(list(old.values()), list(new.values()))
    return is_contained(old, new)


@pytest.mark.parametrize("frozen", MODULES)
def test_frozen_module_runs(frozen, tmp_path):
    (tmp_path / "main.py").write_text("\n".join(frozen["module"]), encoding="utf-8")
    finished = corpus.run([sys.executable, "main.py"], tmp_path)
    assert corpus.outcome(finished) == frozen["outcome"], finished.stderr


@pytest.mark.parametrize("version", RELEASES)
def test_no_name_is_gone(version):
    current = freeze.surface()
    for group, names in RELEASES[version]["surface"].items():
        assert set(names) <= set(current[group]), group


@pytest.mark.parametrize("version", RELEASES)
def test_report_keeps_its_keys(version):
    old, new = RELEASES[version]["report"], freeze.report()
    assert old["format_version"] == new["format_version"]
    assert is_contained(old, new)
