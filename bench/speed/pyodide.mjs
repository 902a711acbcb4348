// Runs a script on Pyodide, as `python SCRIPT ARGUMENT...` would.
import { resolve } from "node:path";
import { loadPyodide } from "pyodide";

const argv = process.argv.slice(2);
const python = await loadPyodide({ env: { ...process.env, HOME: "/home/pyodide" } });
const topFolder = (path) => `/${resolve(path).split("/")[1]}`;
for (const folder of new Set([argv[0], process.env.PYTHONPATH].map(topFolder))) python.mountNodeFS(folder, folder);
python.globals.set("argv", python.toPy(argv));
python.runPython(`
import runpy, sys
sys.path_importer_cache.clear()  # PYTHONPATH was looked at before its folder was mounted
sys.argv = argv
runpy.run_path(argv[0], run_name="__main__")
`);
