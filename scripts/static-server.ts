/** Serves folders on the loopback address, as a plain static host would: gzip, and no special headers. */
import { readFileSync } from "node:fs";
import { createServer, type Server } from "node:http";
import type { AddressInfo } from "node:net";
import { extname, join, normalize } from "node:path";
import { gzipSync } from "node:zlib";

const TYPES: Record<string, string> = {
  ".html": "text/html; charset=utf-8",
  ".css": "text/css",
  ".js": "text/javascript",
  ".mjs": "text/javascript",
  ".json": "application/json",
  ".wasm": "application/wasm",
};

export interface Site {
  readonly server: Server;
  readonly origin: string;
  /** Each answer so far, and how many bytes its body took. */
  readonly log: { path: string; bytes: number }[];
}

function read(folders: Record<string, string>, path: string): Buffer | undefined {
  const prefix = Object.keys(folders).findLast((start) => path.startsWith(start));
  try {
    return prefix === undefined
      ? undefined
      : readFileSync(join(folders[prefix], normalize(`/${path.slice(prefix.length)}`)));
  } catch {
    return undefined;
  }
}

/** `folders` are by the start of the path, such as "/", the more particular ones last. Port 0 is any free one. */
export async function serveFolders(folders: Record<string, string>, port = 0): Promise<Site> {
  const log: Site["log"] = [];
  const compressed = new Map<string, Buffer>();
  const server = createServer((request, response) => {
    const path = request.url!.split("?")[0].replace(/\/$/, "/index.html");
    const content = compressed.get(path) ?? read(folders, path);
    if (content === undefined) return void response.writeHead(404).end("Not found\n");
    const type = TYPES[extname(path)];
    if (type !== undefined && !compressed.has(path)) compressed.set(path, gzipSync(content));
    const body = compressed.get(path) ?? content;
    log.push({ path, bytes: body.length });
    response.writeHead(200, type ? { "Content-Type": type, "Content-Encoding": "gzip" } : {}).end(body);
  });
  await new Promise<void>((resolve, reject) => server.on("error", reject).listen(port, "127.0.0.1", resolve));
  return { server, log, origin: `http://127.0.0.1:${(server.address() as AddressInfo).port}` };
}
