// @ts-check
/** `npm start`: runs `taipan` with the arguments given, in the folder where npm was called; without any, the tour. */
import "./set-up.mjs";
import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";

/** @type {(path: string) => string} */
const inProject = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));
const args = process.argv.length > 2 ? process.argv.slice(2) : [inProject("examples/tour.py")];

// Ctrl-C is the Python program's to handle.
process.on("SIGINT", () => {});
const options = { cwd: process.env.INIT_CWD, stdio: /** @type {const} */ ("inherit") };
process.exitCode = spawnSync(process.execPath, [inProject("dist/taipan.cjs"), ...args], options).status ?? 1;
