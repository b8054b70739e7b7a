"""One module per `ftcourse` command, each with a click command named `command`."""

__all__: list[str] = []
