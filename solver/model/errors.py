"""The errors that carry a message for the planner."""


class ShopError(ValueError):
    """Bad input. Each message names a place and a cause."""

    def __init__(self, *messages: str) -> None:
        super().__init__("\n".join(messages))
        self.messages = messages


class CancelledError(Exception):
    """The caller stopped long work before it had any result."""
