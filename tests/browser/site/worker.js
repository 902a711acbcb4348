import { createPython } from "/taipan/taipan.js";

const python = await createPython();
postMessage([python.run("import json\njson.dumps([1])"), await python.runAsync("import time\ntime.sleep(0.01)\n2")]);
