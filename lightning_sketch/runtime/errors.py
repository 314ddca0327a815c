"""The failures that a user is meant to see. The command line prints them without a traceback."""


class InputError(Exception):
    """A file or setting cannot be used. The message names it and gives the cause."""


class BadSetting(InputError):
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
    def __init__(self) -> None:
        super().__init__("the time limit passed")


class Unsolvable(GaveUp):
    """Unlike the others, this one is a proof."""


class OutOfRoom(GaveUp):
    """A search is past one of the limits that bound its memory."""


class TrainingError(Exception):
    """Training cannot go on."""


class Interrupted(BaseException):
    """A signal asked the program to stop."""

    def __init__(self, signal: int, message: str = "interrupted") -> None:
        super().__init__(message)
        self.signal = signal
