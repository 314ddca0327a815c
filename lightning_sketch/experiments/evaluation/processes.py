"""A process is measured and killed together with all that it has started."""

from contextlib import suppress

import psutil


class Family:
    """A family is a process and its descendants. It remembers them, so no orphan is lost."""

    def __init__(self, pid: int) -> None:
        self._head = psutil.Process(pid)
        self._members = {self._head}

    def bytes(self, with_descendants: bool) -> int:
        """Measure the resident memory."""
        members = self._living()
        total = 0
        for member in members if with_descendants else [self._head]:
            with suppress(psutil.Error):
                total += member.memory_info().rss
        return total

    def kill(self, spare: int | None = None) -> None:
        """Kill all but the process `spare`. All are stopped first, so that none starts another."""
        stopped: set[psutil.Process] = set()
        while True:
            running = {member for member in self._living() if member.pid != spare} - stopped
            if not running:
                break
            for member in running:
                with suppress(psutil.Error):
                    member.suspend()
            stopped |= running
        for member in stopped:
            with suppress(psutil.Error):
                member.kill()

    def _living(self) -> set[psutil.Process]:
        self._members = {member for member in self._members if member.is_running()}
        for member in list(self._members):
            with suppress(psutil.Error):
                self._members.update(member.children(recursive=True))
        return self._members
