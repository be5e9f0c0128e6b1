from . import _core


class Cancellation(_core.Cancellation):
    """Stops the calls that are given it as cancellation=: they raise Error, with the code "cancelled".

        pixels = jfif.decode(data, cancellation=jfif.Cancellation(timeout=0.5))

    With a timeout, it cancels by itself so many seconds after it was made. Any number of calls and threads may share one.
    """

    __module__ = "jfif"

    def __init__(self, timeout: float | None = None) -> None:
        super().__init__(timeout)

    def cancel(self) -> None:
        """For good, and from any thread."""
        super().cancel()

    def is_cancelled(self) -> bool:
        """Whether cancel() has been called, or the time has run out."""
        return super().is_cancelled()
