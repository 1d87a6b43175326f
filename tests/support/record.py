"""Record what tclsh prints for the test programs.

python tests/support/record.py [TOPIC...]          write the recordings
python tests/support/record.py --check [TOPIC...]  exit 1 if any is out of date
"""

import json
import sys
import tempfile
from pathlib import Path

import corpus


def recording(topic):
    results = {}
    for name, source in corpus.programs(topic).items():
        with tempfile.TemporaryDirectory() as folder:
            results[name] = corpus.outcome(corpus.run_tclsh(source, Path(folder)))
    return results


def main(arguments):
    checking = "--check" in arguments
    stale = []
    for topic in [word for word in arguments if word != "--check"] or corpus.topics():
        results = recording(topic)
        if not checking:
            text = json.dumps(results, indent=1) + "\n"
            (corpus.FOLDER / f"{topic}.json").write_text(text, encoding="utf-8")
        elif results != corpus.recorded(topic):
            stale.append(topic)
    if stale:
        print("recordings that differ from tclsh:", *stale)
    return bool(stale)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
