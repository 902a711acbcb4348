/** Wheels made on the spot, and a package index that serves them on loopback. */
import { createHash } from "node:crypto";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import http from "node:http";
import https from "node:https";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import type { TestContext } from "node:test";
import { strToU8, zipSync } from "fflate";
import { ROOT } from "../support/taipan.ts";

export const CERTIFICATES = join(ROOT, "tests/support/certificates");

export interface Wheel {
  name: string;
  data: Uint8Array;
  /** What the index claims, if not the truth. */
  hash?: string;
}

export interface WheelContents {
  files: Record<string, string>;
  requires?: string;
  script?: string;
  tag?: string;
}

export function wheel(project: string, version: string, contents: WheelContents): Wheel {
  const { requires, script, tag = "py3-none-any" } = contents;
  const information = `${project}-${version}.dist-info`;
  const requirement = requires === undefined ? "" : `Requires-Dist: ${requires}\n`;
  const files: Record<string, string> = {
    ...contents.files,
    [`${information}/METADATA`]: `Metadata-Version: 2.1\nName: ${project}\nVersion: ${version}\n${requirement}`,
    [`${information}/WHEEL`]: `Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: ${tag}\n`,
    [`${information}/entry_points.txt`]: `[console_scripts]\n${script ?? ""}\n`,
    [`${information}/RECORD`]: "",
  };
  files[`${information}/RECORD`] = Object.keys(files).join(",,\n") + ",,\n";
  const data = zipSync(Object.fromEntries(Object.entries(files).map(([path, text]) => [path, strToU8(text)])));
  return { name: `${project}-${version}-${tag}.whl`, data };
}

function link({ name, data, hash = createHash("sha256").update(data).digest("hex") }: Wheel): string {
  return `<a href="../../files/${name}#sha256=${hash}">${name}</a>`;
}

/** Gives the index's address, and the paths that it has been asked for. */
export async function serveIndex(
  t: TestContext,
  scheme: "http" | "https",
  wheels: Wheel[],
  /** In JSON it gives no hashes. */
  format: "html" | "json" = "html",
): Promise<{ url: string; requests: string[] }> {
  const requests: string[] = [];
  const answer: http.RequestListener = ({ url = "" }, response) => {
    requests.push(url);
    response.setHeader("Access-Control-Allow-Origin", "*");
    const listed = wheels.filter(({ name }) => url === `/simple/${name.split("-")[0]}/`);
    const file = wheels.find(({ name }) => url === `/files/${name}`);
    const files = listed.map(({ name }) => ({ filename: name, url: `/files/${name}`, hashes: {} }));
    if (listed.length > 0 && format === "json")
      response.setHeader("Content-Type", "application/vnd.pypi.simple.v1+json").end(JSON.stringify({ files }));
    else if (listed.length > 0)
      response.setHeader("Content-Type", "text/html").end(`<!DOCTYPE html>${listed.map(link).join("")}`);
    else if (file !== undefined) response.end(file.data);
    else response.writeHead(404).end();
  };
  const [key, cert] = ["key.pem", "localhost.pem"].map((name) => readFileSync(join(CERTIFICATES, name)));
  const server = scheme === "http" ? http.createServer(answer) : https.createServer({ key, cert }, answer);
  await once(server.listen(0, "127.0.0.1"), "listening");
  t.after(() => server.close().closeAllConnections());
  return { url: `${scheme}://localhost:${(server.address() as AddressInfo).port}/simple`, requests };
}

/** Settings under which pip sees nothing of the user's, and reaches only the index given. */
export function pipSettings(folder: string, indexUrl: string): Record<string, string> {
  const inherited = Object.keys(process.env).filter((name) => /^(PIP_|PYTHON)|_(proxy|CA_BUNDLE)$/i.test(name));
  return {
    ...Object.fromEntries(inherited.map((name) => [name, ""])),
    XDG_CACHE_HOME: join(folder, "cache"),
    SSL_CERT_FILE: join(CERTIFICATES, "authority.pem"),
    PIP_CERT: join(CERTIFICATES, "authority.pem"),
    PIP_CONFIG_FILE: "/dev/null",
    PIP_DISABLE_PIP_VERSION_CHECK: "1",
    PIP_INDEX_URL: indexUrl,
  };
}
