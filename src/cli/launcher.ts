#!/usr/bin/env -S node --
/**
 * The executable. It only loads the real program, with the engine's code cache.
 * Without the `--` above, Node would take a program's `--env-file` argument for its own.
 */
import { ChunkLoader } from "../host/node/chunk-loader.ts";
import type * as Command from "./main.ts";

const loader = new ChunkLoader(`${__dirname}/node`);
const command = loader.load("command.js") as typeof Command;
loader.reading = command.withSpareIfNeeded;
void command.main(process.argv.slice(2), __dirname, __filename).then((status) => {
  loader.writeCaches(process.env.TAIPAN_WRITE_CODE_CACHE === "1" ? "all" : "missing");
  process.exit(status);
});
