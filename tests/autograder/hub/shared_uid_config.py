"""A plain JupyterHub that reads the Helm values as the chart does. All servers share a user id."""

import json
import os
import sys
from pathlib import Path

import yaml
from jupyterhub.spawner import SimpleLocalProcessSpawner

c = get_config()  # noqa: F821
given = json.loads(os.environ["TEST_HUB"])
recipe, port = Path(given["course"], "kubernetes"), given["port"]


def local(name):
    text = (recipe / name).read_text()
    return text.replace("http://ftcourse-exchange:8003", f"http://127.0.0.1:{port + 3}")


class Pod(SimpleLocalProcessSpawner):
    def __init__(self, **options):
        super().__init__(**options)
        self.volumes, self.volume_mounts = {"home": {"name": "home"}}, [{"name": "home"}]

    def make_preexec_fn(self, name):
        return None

    async def start(self):
        Path(self.home_dir).mkdir(exist_ok=True)
        os.chown(self.home_dir, 65534, 65534)
        pod = {"volumes": self.volumes, "mounts": self.volume_mounts, "env": self.get_env()}
        Path(given["scratch"], f"{self.user.name}.json").write_text(json.dumps(pod))
        if pod["env"]["FTCOURSE_COURSE"]:
            raise RuntimeError("There is no volume to mount here.")
        return await super().start()


values = yaml.safe_load(local("values.yaml"))
c.JupyterHub.bind_url = f"http://127.0.0.1:{port}"
c.JupyterHub.hub_bind_url = f"http://127.0.0.1:{port + 1}"
c.ConfigurableHTTPProxy.api_url = f"http://127.0.0.1:{port + 2}"
c.JupyterHub.authenticator_class = "dummy"
c.DummyAuthenticator.password = given["password"]
c.JupyterHub.services = [
    {"name": name, "api_token": given["token"], **rest}
    for name, rest in values["hub"]["services"].items()
]
c.JupyterHub.load_roles = [{"name": n, **rest} for n, rest in values["hub"]["loadRoles"].items()]
c.JupyterHub.spawner_class = Pod
c.Pod.home_dir_template = given["scratch"] + "/{username}"
c.Pod.popen_kwargs = {"user": 65534, "group": 65534, "extra_groups": [], "cwd": "/"}
c.Spawner.cmd = [sys.executable, *values["singleuser"]["cmd"][1:]]
c.Spawner.environment = values["singleuser"]["extraEnv"]
c.Spawner.http_timeout = 300
exec(local("roster_hooks.py"))
