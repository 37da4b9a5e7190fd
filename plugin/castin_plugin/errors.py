"""The client's one error."""

# Every error of castin's own carries this trailer: "later" if the same request may succeed, else "never".
RETRY_TRAILER = "castin-retry"


class ServiceError(Exception):
    """One line that names the cause.

    `code` is the name of a gRPC status, such as "INVALID_ARGUMENT". `retryable` says that the same request
    may succeed later.
    """

    def __init__(self, message: str, code: str = "INVALID_ARGUMENT", retryable: bool = False) -> None:
        super().__init__(message)
        self.code = code
        self.retryable = retryable


def error_text(error: Exception) -> str:
    """For a host to show, whatever went wrong in the background."""
    return str(error) if isinstance(error, ServiceError) else f"a fault in castin: {error!r}"
