"""A released lesson in a real kernel, with cells run as JupyterLab runs them."""

import re
from contextlib import contextmanager

import nbformat
from jupyter_client.manager import start_new_kernel


class Notebook:
    def __init__(self, client, path):
        self._client = client
        self.cells = {cell.id: cell for cell in nbformat.read(path, 4).cells}

    def run(self, cell_id, source=None):
        """The text of all that the cell shows. Without a `source`, it is run as it stands."""
        source = self.cells[cell_id].source if source is None else source
        options = {"code": source, "silent": False, "stop_on_error": False}
        request = self._client.session.msg("execute_request", options, metadata={"cellId": cell_id})
        self._client.shell_channel.send(request)
        self.failed, shown = False, []
        while True:
            message = self._client.get_iopub_msg(timeout=600)
            content = message["content"]
            if message["parent_header"].get("msg_id") != request["header"]["msg_id"]:
                continue
            if content.get("execution_state") == "idle":
                return re.sub(r"\x1b\[[\d;]*m", "", "\n".join(filter(None, shown)))
            self.failed |= message["msg_type"] == "error"
            shown += [content.get("text"), *content.get("traceback", ())]
            if message["msg_type"] in ("display_data", "execute_result"):
                shown.append(content["data"].get("text/plain"))

    def answer(self, name, source):
        """Run an answer cell, and give what its check then shows."""
        self.run(name, source)
        return self.run(f"{name}-test")


@contextmanager
def kernel(folder):
    manager, client = start_new_kernel(cwd=folder, startup_timeout=600)
    try:
        yield lambda name: Notebook(client, folder / f"{name}.ipynb")
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)
