/** Activate.ps1, in the `pwsh` on PATH. */
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { run, scratchFolder, taipan } from "../support/taipan.ts";

test("PowerShell activates and deactivates an environment with an awkward name", async (t) => {
  const cwd = scratchFolder(t);
  const name = "it's ‘é’ $(New-Item ran) [a] `n";
  const target = join(cwd, name);
  assert.equal((await taipan(["-m", "venv", "--without-pip", target])).status, 0);
  const script = `$before = $env:PATH
function prompt { 'usual> ' }
. $env:SCRIPT
python -c 'import sys; print(sys.prefix)'
$env:VIRTUAL_ENV; prompt
deactivate
$env:PATH -eq $before; $null -eq $env:VIRTUAL_ENV; prompt`;
  const env = {
    SCRIPT: join(target, process.platform === "win32" ? "Scripts" : "bin", "Activate.ps1"),
    POWERSHELL_TELEMETRY_OPTOUT: "1",
  };
  const { stdout, stderr } = await run("pwsh", ["-NoProfile", "-Command", script], { cwd, env });
  assert.equal(stderr, "");
  assert.deepEqual(stdout.split(/\r?\n/), [target, target, `(${name}) usual> `, "True", "True", "usual> ", ""]);
  assert.ok(!existsSync(join(cwd, "ran")));
});
