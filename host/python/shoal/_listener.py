"""What a call says while it runs."""

import sys
import time
from collections.abc import Callable

_SECONDS_BEFORE_BAR = 0.5
_BAR_WIDTH = 30


def _is_watched() -> bool:
    return sys.stderr is not None and (sys.stderr.isatty() or "ipykernel" in sys.modules)


class Listener:
    """Prints notes and a bar on standard error, and collects warnings."""

    def __init__(self, quiet: bool, on_progress: Callable[[float], object] | None) -> None:
        self.warnings: list[str] = []
        self._quiet = quiet
        self._on_progress = on_progress
        self._shows_bar = not quiet and on_progress is None and _is_watched()
        self._started = time.monotonic()
        self._drawn = ""

    def progress(self, share: float) -> None:
        if self._on_progress is not None:
            self._on_progress(share)
        elapsed = time.monotonic() - self._started
        if self._shows_bar and elapsed >= _SECONDS_BEFORE_BAR:
            filled = "#" * int(share * _BAR_WIDTH)
            self._drawn = f"[{filled:<{_BAR_WIDTH}}] {share:4.0%}  {elapsed:.0f} s"
            print("\r" + self._drawn, end="", file=sys.stderr, flush=True)

    def note(self, text: str) -> None:
        if not self._quiet:
            self.erase_bar()
            print("note:", text, file=sys.stderr)

    def warn(self, text: str) -> None:
        self.warnings.append(text)

    def erase_bar(self) -> None:
        # With spaces, since a notebook does not know the terminal's code for erasing a line.
        if self._drawn:
            print("\r" + " " * len(self._drawn), end="\r", file=sys.stderr, flush=True)
        self._drawn = ""
