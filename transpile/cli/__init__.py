"""The `tcl2py` command."""

import sys


def main() -> int:
    from ..analysis.survey import ParsedFile
    from ..diagnostics import TranslationError
    from ..options import Options
    from ..translation import to_text

    arguments = sys.argv[1:]
    running = arguments[0] == "--run"
    name = arguments[1 if running else -1]
    try:
        with open(name, encoding="utf-8", errors="replace") as stream:
            parsed = ParsedFile(
                stream.read(), name if running else name.rpartition("/")[2]
            )
        if running:
            from ..running import run_program

            return run_program(parsed, arguments[2:], Options())
        file = parsed.analyse(Options(frames="--frames" in arguments))
        sys.stdout.write(to_text(file, "--no-format" not in arguments))
    except TranslationError as error:
        print(error.report, file=sys.stderr)
        return 1
    return 0
