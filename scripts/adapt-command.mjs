// Runs as the package is installed. The command's first line needs `env -S`, which BusyBox lacks: there, name Node itself.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";

const command = new URL("../dist/taipan.cjs", import.meta.url);
if (process.platform !== "win32" && existsSync(command) && spawnSync("/usr/bin/env", ["-S", "true"]).status !== 0)
  writeFileSync(
    command,
    readFileSync(command, "utf8").replace(/^#!.*/, () => `#!${process.execPath} --`),
  );
