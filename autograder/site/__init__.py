"""The browser edition: JupyterLite, Python and the lessons, as static files."""

__all__: list[str] = []
