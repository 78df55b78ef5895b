"""A worker's log, which travels to its parent with the next message."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple


class LogEntry(NamedTuple):
    logger: str
    level: int
    message: str


class WorkerLog(logging.Handler):
    def __init__(self) -> None:
        super().__init__()
        self._entries: list[LogEntry] = []

    def emit(self, record: logging.LogRecord) -> None:
        self._entries.append(LogEntry(record.name, record.levelno, record.getMessage()))

    def taken(self) -> list[LogEntry]:
        entries, self._entries = self._entries, []
        return entries


@contextmanager
def worker_log(level: int) -> Iterator[WorkerLog]:
    """Keeps what takt logs from this level on."""
    log, handler = logging.getLogger("takt"), WorkerLog()
    log.setLevel(level)
    log.addHandler(handler)
    try:
        yield handler
    finally:
        log.removeHandler(handler)
        log.setLevel(logging.NOTSET)


def pass_on(entries: list[LogEntry], worker: int) -> None:
    for entry in entries:
        logging.getLogger(entry.logger).log(entry.level, "Worker %d: %s", worker + 1, entry.message)
