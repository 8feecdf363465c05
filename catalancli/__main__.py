"""The entry point. It imports next to nothing before it can handle Ctrl-C."""

import gc
import os
import signal
import sys
from io import TextIOWrapper

_received: list[int] = []


def _interrupt(number: int, frame: object) -> None:
    """Batch systems and terminals may repeat their signal, which must not break the clean-up."""
    _received.append(number)
    if len(_received) == 1:
        raise KeyboardInterrupt


def main() -> None:
    # Looking for cycles among the imports, and again at the exit, is a tenth of a short run.
    gc.set_threshold(1_000_000)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, TextIOWrapper):
            # The same bytes on every system, and in `-o` as in a redirection.
            stream.reconfigure(encoding="utf-8", errors="backslashreplace", newline="\n")
    try:
        for name in ("SIGTERM", "SIGHUP", "SIGBREAK"):
            number = getattr(signal, name, None)
            if number and signal.getsignal(number) == signal.SIG_DFL:  # `nohup` keeps its effect
                signal.signal(number, _interrupt)
        if sys.platform == "win32" and not hasattr(sys, "frozen"):
            from catalancli import quick_imports

            quick_imports.install()
        from catalancli.quick_start import import_gmpy2

        import_gmpy2()
        from catalancli.arithmetic.backend import tune_process
        from catalancli.cli.main import OUT_OF_MEMORY, run

        show_cursor = "\r\x1b[K\x1b[?25h" if os.isatty(2) else ""
        tune_process(f"{show_cursor}catalan: {OUT_OF_MEMORY}\n")
        exit_code = run()
    except KeyboardInterrupt:
        exit_code = 130
    # After a failure, threads may still be deep in a product, and a broken stream would
    # break again. Whatever was to be written has been flushed.
    if exit_code:
        os._exit(128 + _received[0] if _received else exit_code)
    gc.freeze()


if __name__ == "__main__":
    main()
