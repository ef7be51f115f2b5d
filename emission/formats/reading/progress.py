"""Tells a caller how far the reading has come, and lets it stop."""

import io
from collections.abc import Callable

Progress = Callable[[float], None]


class Stopped(Exception):
    """Carries what the caller raised past the code that takes any error for damage to the file."""

    def __init__(self, reason: Exception) -> None:
        self.reason = reason


class Watched(io.BytesIO):
    """A file in memory that reports the share of its bytes that have been read."""

    def __init__(self, content: bytes, progress: Progress | None) -> None:
        super().__init__(content)
        self._progress, self._size, self._done = progress, max(len(content), 1), 0

    def read(self, size: int | None = -1, /) -> bytes:
        data = super().read(size)
        self._done += len(data)
        if self._progress and len(data) > 1000:
            try:
                self._progress(min(self._done / self._size, 1.0))
            except Exception as reason:
                raise Stopped(reason) from reason
        return data

    read1 = read
