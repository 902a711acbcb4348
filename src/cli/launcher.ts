#!/usr/bin/env node
/** The executable. It only loads the real program, with the engine's code cache. */
import { ChunkLoader } from "../host/node/chunk-loader.ts";
import type { main } from "./main.ts";

const loader = new ChunkLoader(`${__dirname}/node`);
const command = loader.load("command.js") as { main: typeof main };
void command.main(process.argv.slice(2), __dirname, __filename).then((status) => {
  loader.writeCaches(process.env.TAIPAN_WRITE_CODE_CACHE === "1" ? "all" : "missing");
  process.exit(status);
});
