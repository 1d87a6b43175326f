"""With --port, each program gives tclsh's output, or stops and says why."""

import corpus
import pytest

# These print a stack trace, which in ported code counts lines of Python.
TRACES = {
    "traces_of_errors",
    "commands_as_text",
    "deep_calls_and_redefinition",
    "errors-in-flat-scripts",
}
# This prints the wording of an error that tclsh words differently outside a proc.
WORDING = {"array-set-on-a-scalar"}
PROGRAMS = [
    pytest.param(topic, name, source, id=f"{topic}-{name}")
    for topic in corpus.topics()
    for name, source in corpus.programs(topic).items()
    if name not in TRACES | WORDING
]


@pytest.mark.parametrize("topic, name, source", PROGRAMS)
def test_matches_or_stops(topic, name, source, tmp_path):
    finished = corpus.run_translated(source, tmp_path, port=True)
    expected = corpus.recorded(topic)[name]
    if finished.returncode and "--port" in finished.stderr:
        assert "\n".join(expected["output"]).startswith(finished.stdout)
    else:
        assert corpus.outcome(finished) == expected, finished.stderr
