"""The entry point. It imports next to nothing before it can handle Ctrl-C."""

import gc
import os
import sys
from io import TextIOWrapper


def main() -> None:
    # Looking for cycles among the imports, and again at the exit, is a tenth of a short run.
    gc.set_threshold(1_000_000)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    try:
        from catalancli.arithmetic.backend import tune_process
        from catalancli.cli.main import run

        tune_process()
        exit_code = run()
    except KeyboardInterrupt:
        exit_code = 130
    # After a failure, threads may still be deep in a product, and a broken stream would
    # break again. Whatever was to be written has been flushed.
    if exit_code:
        os._exit(exit_code)
    gc.freeze()


if __name__ == "__main__":
    main()
