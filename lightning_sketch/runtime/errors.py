"""A user is meant to see these failures. The command line prints them without a traceback."""


class InputError(Exception):
    """A file or setting cannot be used. The message names it and gives the cause."""


class BadSetting(InputError):
    """The setting with this dotted key has a value that cannot be used."""

    def __init__(self, key: str, cause: str) -> None:
        super().__init__(key, cause)
        self.key = key

    def __str__(self) -> str:
        return ": ".join(self.args)


class TooLarge(InputError):
    """An input is past one of the limits. The message names the setting."""


class TooManyActions(TooLarge):
    """A task is past `limits.ground_actions`, which bounds memory."""


class GaveUp(Exception):
    """A search stopped without a plan."""


class OutOfTime(GaveUp):
    """The budget around some work is over."""

    def __init__(self) -> None:
        super().__init__("the time limit passed")


class Unsolvable(GaveUp):
    """A search proved that the task has no plan."""


class OutOfRoom(GaveUp):
    """A search is past one of the limits that bound its memory."""


class TrainingError(Exception):
    """Training cannot go on."""


class Interrupted(BaseException):
    """A signal asked the program to stop."""

    def __init__(self, signal: int, message: str = "interrupted") -> None:
        super().__init__(message)
        self.signal = signal
