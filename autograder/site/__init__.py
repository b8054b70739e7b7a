"""The browser edition: JupyterLite, Python and the lessons, as static files."""
