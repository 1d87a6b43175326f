"""Each program gives tclsh's output and exit status, however it is translated."""

import sys

import corpus
import pytest

PROGRAMS = [
    pytest.param(topic, name, source, id=f"{topic}-{name}")
    for topic in corpus.topics()
    for name, source in corpus.programs(topic).items()
]


def check(finished, topic, name):
    assert corpus.outcome(finished) == corpus.recorded(topic)[name], finished.stderr


@pytest.mark.parametrize("topic, name, source", PROGRAMS)
def test_translated(topic, name, source, tmp_path):
    check(corpus.run_translated(source, tmp_path), topic, name)


@pytest.mark.parametrize("topic, name, source", PROGRAMS)
def test_with_frames(topic, name, source, tmp_path):
    check(corpus.run_translated(source, tmp_path, frames=True), topic, name)


@pytest.mark.parametrize("topic, name, source", PROGRAMS)
def test_compiled_at_run_time(topic, name, source, tmp_path):
    (tmp_path / "main.tcl").write_text(source, encoding="utf-8")
    driver = corpus.translate("source main.tcl")
    (tmp_path / "driver.py").write_text(driver, encoding="utf-8")
    check(corpus.run([sys.executable, "driver.py"], tmp_path), topic, name)
