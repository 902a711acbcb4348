/** The package's entry on Node. It only loads the real one, with the engine's code cache. */
import { ChunkLoader } from "../../host/node/chunk-loader.ts";
import type * as api from "./api.ts";

const loader = new ChunkLoader(`${__dirname}/node`);
const embedding = loader.load("embedding.js") as typeof api;
if (process.env.TAIPAN_WRITE_CODE_CACHE === "1") process.on("exit", () => loader.writeCaches());

export const { asyncFunction, blockingFunction, callSignal, defineModule, float, kwargs, tuple } = embedding;
export const { LimitError, PythonError, ResumeError } = embedding;
export const { createPython, resumePython } = embedding.pythonFactory(__dirname);
