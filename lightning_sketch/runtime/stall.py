"""Telling when a search has stopped coming nearer to its goal."""


class Stall:
    """This counts the steps since any of some measures of distance was lower than ever before."""

    def __init__(self, *measures: float) -> None:
        self.best = measures
        self.idle = 0

    def note(self, *measures: float) -> int:
        best = tuple(map(min, self.best, measures))
        self.idle = self.idle + 1 if best == self.best else 0
        self.best = best
        return self.idle
