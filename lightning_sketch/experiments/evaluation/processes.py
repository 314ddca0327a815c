"""A process together with all that it has started."""

from contextlib import suppress

import psutil


class Family:
    """It remembers the members that it has seen, so that orphans are not lost."""

    def __init__(self, pid: int) -> None:
        self.members = {psutil.Process(pid)}

    def bytes(self) -> int:
        total = 0
        for member in self._update():
            with suppress(psutil.Error):
                total += member.memory_info().rss
        return total

    def kill(self, spare: int = -1) -> None:
        """All are stopped first, so that none can start another on the way."""
        stopped: set[psutil.Process] = set()
        while running := {x for x in self._update() if x.pid != spare} - stopped:
            for member in running:
                with suppress(psutil.Error):
                    member.suspend()
            stopped |= running
        for member in stopped:
            with suppress(psutil.Error):
                member.kill()

    def _update(self) -> set[psutil.Process]:
        self.members = {member for member in self.members if member.is_running()}
        for member in list(self.members):
            with suppress(psutil.Error):
                self.members.update(member.children(recursive=True))
        return self.members
