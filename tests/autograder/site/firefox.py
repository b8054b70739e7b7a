"""Firefox as Debian ships it, driven over WebDriver BiDi. Playwright needs a build of its own."""

import json
import subprocess
import time
from contextlib import closing, contextmanager

import websocket

from tests.browser import ALL_CELLS_DRAWN, PATIENCE, free_port, wait_for_port

# Nothing but loopback: no name is looked up, and any other address meets a closed proxy.
QUIET = {
    "network.dns.disabled": True,
    "network.proxy.type": 1,
    "network.proxy.http": "127.0.0.1",
    "network.proxy.ssl": "127.0.0.1",
    "network.proxy.failover_direct": False,
    "network.proxy.allow_bypass": False,
    "app.normandy.enabled": False,
    "app.shield.optoutstudies.enabled": False,
    "services.settings.server": "data:,#remote-settings-dummy/v1",
    "network.captive-portal-service.enabled": False,
    "network.connectivity-service.enabled": False,
    "javascript.options.wasm_optimizingjit": False,  # it takes longer than it saves in one lesson
}
SHIFT, HOME, END = "\ue008", "\ue011", "\ue010"
# Cells get their height as they come into view, which moves whatever is below them.
FIND = """async (selector, text, atRest) => {
    const found = [...document.querySelectorAll(selector)].find(e => e.textContent.includes(text));
    found?.scrollIntoView({block: "center"});
    if (!found || !atRest) return found;
    const top = found.getBoundingClientRect().top;
    for (let frame = 0; frame < 4; frame++) await new Promise(requestAnimationFrame);
    return found.getBoundingClientRect().top === top ? found : undefined;
}"""


@contextmanager
def opened(program, profile):
    port, closed = free_port(), free_port()
    settings = QUIET | {"network.proxy.http_port": closed, "network.proxy.ssl_port": closed}
    lines = (f"user_pref({json.dumps(k)}, {json.dumps(v)});\n" for k, v in settings.items())
    (profile / "user.js").write_text("".join(lines))
    command = [program, "--headless", "--no-remote", "--profile", profile]
    with subprocess.Popen([*command, "--remote-debugging-port", str(port)]) as process:
        try:
            wait_for_port(port, process)
            socket = websocket.create_connection(
                f"ws://127.0.0.1:{port}/session", PATIENCE / 1000, suppress_origin=True
            )
            with closing(socket):
                yield Tab(socket)
        finally:
            process.terminate()


class Tab:
    def __init__(self, socket):
        self.socket, self.calls = socket, 0
        self.call("session.new", capabilities={})
        self.context = self.call("browsingContext.create", type="tab")["context"]

    def call(self, method, **params):
        self.calls += 1
        self.socket.send(json.dumps({"id": self.calls, "method": method, "params": params}))
        while (reply := json.loads(self.socket.recv())).get("id") != self.calls:
            pass
        assert reply["type"] == "success", reply
        return reply["result"]

    def go(self, address):
        self.call("browsingContext.navigate", context=self.context, url=address, wait="complete")

    def evaluate(self, code):
        target = {"context": self.context}
        reply = self.call("script.evaluate", expression=code, target=target, awaitPromise=True)
        assert reply["type"] == "success", reply
        return reply["result"]

    def find(self, selector, text="", at_rest=False):
        """The first such element, scrolled into view; None if there is none."""
        return self.evaluate(f"({FIND})(...{json.dumps([selector, text, at_rest])})").get(
            "sharedId"
        )

    def wait_for(self, selector, text=""):
        return self._until(lambda: self.find(selector, text))

    def _until(self, look):
        deadline = time.monotonic() + PATIENCE / 1000
        while not (found := look()):
            assert time.monotonic() < deadline, self.evaluate("document.body.innerText")
            time.sleep(0.3)
        return found

    def click(self, selector, text=""):
        self._until(lambda: self.evaluate(f"({ALL_CELLS_DRAWN})()")["value"])
        found = self._until(lambda: self.find(selector, text, at_rest=True))
        origin = {"type": "element", "element": {"sharedId": found}}
        move = {"type": "pointerMove", "x": 0, "y": 0, "origin": origin}
        press = [{"type": kind, "button": 0} for kind in ("pointerDown", "pointerUp")]
        self._act("pointer", [move, *press])

    def type_over(self, line, text):
        self.click(".cm-line", line)
        chords = [END, SHIFT + HOME, *text]
        steps = [(kind, key) for keys in chords for kind in ("keyDown", "keyUp") for key in keys]
        self._act("key", [{"type": kind, "value": key} for kind, key in steps])

    def _act(self, device, steps):
        actions = [{"type": device, "id": device, "actions": steps}]
        self.call("input.performActions", context=self.context, actions=actions)
