/** Adds the compiled native layer to `dist/`. `npm pack` runs this; without it, the layer is compiled at first need. */
import { spawnSync } from "node:child_process";
import type { PyException } from "../src/objects/model/errors.ts";
import { packNativeLayer } from "./build/extensions.ts";

if (process.platform !== "linux" || spawnSync(process.env.CC ?? "cc", ["--version"]).status !== 0) {
  console.error("The package gets no native layer for C extensions: that needs Linux and a C compiler.");
} else {
  await packNativeLayer().catch((thrown: PyException) => {
    console.error(thrown.fields?.msg ?? thrown);
    process.exitCode = 1;
  });
}
