"""Bytecode for what each notebook's Python imports as it starts. Compiling is most of that time.

Only the browser's own Python can make it, so Pyodide runs once in Node. The result is cached.
"""

import io
import json
import tempfile
import zipfile
from collections.abc import Callable, Mapping
from pathlib import Path

from autograder.site.downloads import PYODIDE, RUNTIME, cache, digest
from autograder.site.programs import Programs
from ftlib.atomic import write_whole

_WARM_UP = """
import sys, zipfile
import piplite.piplite, pyodide_kernel, anywidget, ipywidgets, schemdraw
import csv, decimal, difflib, fractions, hashlib, html, secrets, statistics, tomllib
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
const python = await loadPyodide();
for (const wheel of fs.readdirSync(".").filter((name) => name.endsWith(".whl"))) {{
  python.unpackArchive(new Uint8Array(fs.readFileSync(wheel)), "zip", {{
    extractDir: python.runPython("import site; site.getsitepackages()[0]"),
  }});
}}
python.runPython({json.dumps(_WARM_UP)});
fs.writeFileSync("bytecode.zip", python.FS.readFile("/bytecode.zip"));
"""


def compiled(
    wheels: Mapping[str, bytes], programs: Programs, say: Callable[[str], None]
) -> dict[str, bytes]:
    """By the name of its source file, in a wheel or in the standard library."""
    made_from = b"".join([_SCRIPT.encode(), PYODIDE.sha256.encode(), *wheels.values()])
    file = cache() / f"bytecode-{digest(made_from)}"
    try:
        return unzipped(file.read_bytes())
    except (OSError, zipfile.BadZipFile):
        say("Compiling Python for the browser, once…")
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        for name in (*RUNTIME, "pyodide-lock.json"):
            (folder / name).write_bytes(PYODIDE.read(name))
        for name, content in wheels.items():
            (folder / f"{name}.whl").write_bytes(content)
        (folder / "compile.mjs").write_text(_SCRIPT, "utf-8")
        programs.node(folder / "compile.mjs")
        write_whole(file, (folder / "bytecode.zip").read_bytes())
    return unzipped(file.read_bytes())


def unzipped(content: bytes) -> dict[str, bytes]:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}
