/** The script that each thread and process of isolated mode starts from. */
import { ChunkLoader } from "../../host/node/chunk-loader.ts";
import { playRole } from "../../host/node/isolation/process-link.ts";
import type * as api from "./api.ts";

playRole(__filename, (link, beat) => {
  const embedding = new ChunkLoader(`${__dirname}/node`).load("embedding.js") as typeof api;
  void embedding.serveIsolated(__dirname, link, beat);
});
