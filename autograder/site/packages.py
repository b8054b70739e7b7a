"""Python for the browser: Pyodide, and a lock file that lists only the wheels on the site."""

import io
import json
import re
import tempfile
import zipfile
from collections.abc import Callable, Mapping
from importlib.metadata import version
from pathlib import Path
from typing import Any

import ftlib
from autograder.exchange import parcel
from autograder.site import plain_pages
from autograder.site.downloads import NUMPY, PYODIDE, RUNTIME, WHEELS, Programs, cache
from autograder.site.kernel import NUMPY_ADDRESS
from ftlib.atomic import write_whole

# The masters, and the demo's typical answers to them.
_WITH_ANSWERS = {"bundled", "first_master", "demo"}
_NOT_TO_RUN = re.compile(r"/tests/|\.(pyi|pxd|a|c|h)$")  # numpy's tests, stubs and headers
_START_FILE = "ftcourse_start.py"
_START = "__import__('importlib').import_module('autograder.site.kernel').start(get_ipython())\n"
_WARM_UP = """
import pathlib, sys, zipfile
from autograder.structures.practice_page import PracticePage
PracticePage(pathlib.Path("/work")).answer('{"address": {"level": 4, "seed": 1}}')

import piplite.piplite, pyodide_kernel, anywidget, ipywidgets, schemdraw
import csv, decimal, difflib, fractions, hashlib, html, secrets, statistics, tomllib
import autograder.lesson, autograder.widgets.workbench.widget
pyodide_kernel.ipython_shell.run_cell("1 / 0")

from importlib._bootstrap_external import _code_to_hash_pyc
with zipfile.ZipFile("/bytecode.zip", "w") as archive:
    files = {getattr(module, "__file__", None): module for module in list(sys.modules.values())}
    for file in sorted(filter(None, files)):
        name = file.rpartition("/site-packages/")[2].rpartition(".zip/")[2]
        loader = getattr(files[file], "__loader__", None)
        if file.endswith(".py") and hasattr(loader, "get_data"):
            code = compile(loader.get_data(file), file, "exec", dont_inherit=True)
            archive.writestr(zipfile.ZipInfo(name), _code_to_hash_pyc(code, bytes(8), False))
"""
_SCRIPT = f"""
import fs from "node:fs";
import {{ loadPyodide }} from "./pyodide.mjs";
process.on("uncaughtException", (error) => {{
  console.error(error.message); // Node would start with a line of a megabyte, and stop in it
  process.exit(1);
}});
const python = await loadPyodide();
for (const wheel of fs.readdirSync(".").filter((name) => name.endsWith(".whl"))) {{
  python.unpackArchive(new Uint8Array(fs.readFileSync(wheel)), "zip", {{
    extractDir: python.runPython("import site; site.getsitepackages()[0]"),
  }});
}}
python.runPython({json.dumps(_WARM_UP)});
fs.writeFileSync("bytecode.zip", python.FS.readFile("/bytecode.zip"));
"""


def write(
    site: Path, kernel_extension: Path, programs: Programs, say: Callable[[str], None]
) -> tuple[dict[str, Any], dict[str, int]]:
    """Put Python on the site. Gives the kernel's settings, and the size of each of its files."""
    sizes: dict[str, int] = {}

    def publish(files: Mapping[str, bytes]) -> str:
        folder = plain_pages.publish(site, files)
        sizes.update({f"{folder}/{name}": len(content) for name, content in files.items()})
        return folder

    originals = {pin.name: pin.path.read_bytes() for pin in WHEELS.values()}
    numbers = {pin.name: pin.version for pin in WHEELS.values()}
    for name in ("piplite", "ipykernel", "pyodide-kernel"):
        (file,) = kernel_extension.glob(f"static/pypi/{name.replace('-', '_')}-*.whl")
        originals[name], numbers[name] = file.read_bytes(), file.name.split("-")[1]
    ours, own_files = version("fault-tree-course"), _own_files()
    code = compiled(originals | {"ours": _zipped(own_files)}, programs, say)
    wheels = {name: (numbers[name], _repacked(wheel, code)) for name, wheel in originals.items()}
    # The kernel insists on jedi, which is larger than IPython. Tab completes names without it.
    wheels["jedi"] = "0", _wheel("jedi", "0", {})
    lock = {"info": json.loads(PYODIDE.read("pyodide-lock.json"))["info"], "packages": {}}
    python = lock["info"]["python"].rpartition(".")[0]
    # Our source stays beside its bytecode: `old_paths` and tracebacks need it.
    own_files |= {_cached(name, python): code[name] for name in own_files if name in code}
    wheels["fault-tree-course"] = ours, _wheel("fault_tree_course", ours, own_files)

    for name, (number, content) in wheels.items():
        file_name = f"{name.replace('-', '_')}-{number}-py3-none-any.whl"
        lock["packages"][name] = {
            "name": name,
            "version": number,
            "file_name": f"../../{publish({file_name: content})}/{file_name}",
            "sha256": parcel.digest(content),
            "package_type": "package",
            "install_dir": "site",
            "imports": [],
            "depends": [],
        }
    files = {name: PYODIDE.read(name) for name in RUNTIME}
    runtime = publish(files | {"python_stdlib.zip": _repacked(files["python_stdlib.zip"], code)})
    lock_file = f"{publish({'pyodide-lock.json': json.dumps(lock).encode()})}/pyodide-lock.json"
    settings = {
        "pyodideUrl": f"./{runtime}/pyodide.mjs",
        "disablePyPIFallback": True,
        "loadPyodideOptions": {
            "lockFileURL": lock_file,
            "packages": list(wheels),
            "env": {
                "PYTHONSTARTUP": f"/lib/python{python}/site-packages/{_START_FILE}",
                NUMPY_ADDRESS: _publish_numpy(site),
            },
        },
    }
    return settings, sizes


def _publish_numpy(site: Path) -> str:
    """Gives its address. It is not among the sizes, so the loading screen does not fetch it."""
    files = unzipped(NUMPY.path.read_bytes())
    wheel = _zipped({name: data for name, data in files.items() if not _NOT_TO_RUN.search(name)})
    name = f"numpy-{NUMPY.version}.zip"
    return f"{plain_pages.publish(site, {name: wheel})}/{name}"


def _own_files() -> dict[str, bytes]:
    """The code that is running now, whether it came from a wheel or a checkout."""
    files = {_START_FILE: _START.encode()}
    for home in (Path(__file__).parents[1], Path(ftlib.__file__).parent):
        for path in sorted(home.rglob("*")):
            parts = path.relative_to(home).parts
            hidden = any(part[0] == "." or part == "__pycache__" for part in parts)
            if path.is_file() and not hidden and _WITH_ANSWERS.isdisjoint(parts):
                files["/".join([home.name, *parts])] = path.read_bytes()
    return files


def _cached(source: str, python: str) -> str:
    folder, _, name = source.rpartition("/")
    return f"{folder}/__pycache__/{name[:-3]}.cpython-{python.replace('.', '')}.pyc"


def _wheel(name: str, number: str, files: dict[str, bytes]) -> bytes:
    about = f"Metadata-Version: 2.1\nName: {name.replace('_', '-')}\nVersion: {number}\n"
    return _zipped(files | {f"{name}-{number}.dist-info/METADATA": about.encode()})


def _repacked(archive: bytes, code: Mapping[str, bytes]) -> bytes:
    """With bytecode in place of source where there is any, and without a widget's JavaScript."""
    return _zipped(
        {
            f"{name}c" if name in code else name: code.get(name, content)
            for name, content in unzipped(archive).items()
            if ".data/" not in name and "/nbextension/" not in name
        }
    )


def _zipped(files: Mapping[str, bytes]) -> bytes:
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for path, data in files.items():
            # Without a date, so that the same code gives the same file.
            archive.writestr(zipfile.ZipInfo(path), data, zipfile.ZIP_DEFLATED)
    return content.getvalue()


def compiled(
    wheels: Mapping[str, bytes], programs: Programs, say: Callable[[str], None]
) -> dict[str, bytes]:
    """Give bytecode for what a notebook or the practice imports as it starts, by source file.

    Only the browser's own Python can make it, so Pyodide runs once in Node. The result is cached.
    """
    made_from = b"".join([_SCRIPT.encode(), PYODIDE.sha256.encode(), *wheels.values()])
    file = cache() / f"bytecode-{parcel.digest(made_from)}"
    try:
        return unzipped(file.read_bytes())
    except (OSError, zipfile.BadZipFile):
        say("Compiling Python for the browser, once…")
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        parcel.write({name: PYODIDE.read(name) for name in (*RUNTIME, "pyodide-lock.json")}, folder)
        parcel.write({f"{name}.whl": content for name, content in wheels.items()}, folder)
        (folder / "compile.mjs").write_text(_SCRIPT, "utf-8")
        programs.node(folder / "compile.mjs")
        write_whole(file, (folder / "bytecode.zip").read_bytes())
    return unzipped(file.read_bytes())


def unzipped(content: bytes) -> dict[str, bytes]:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}
