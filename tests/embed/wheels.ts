import { strToU8, zipSync } from "fflate";

/** A wheel with one package, whose `VERSION` is its version. */
export function wheel(
  name: string,
  version: string,
  requirements: string[] = [],
  files: Record<string, string> = {},
): Uint8Array {
  const header = [
    "Metadata-Version: 2.1",
    `Name: ${name}`,
    `Version: ${version}`,
    ...requirements.map((each) => `Requires-Dist: ${each}`),
  ];
  const members = {
    [`${name}/__init__.py`]: `VERSION = "${version}"`,
    [`${name}-${version}.dist-info/METADATA`]: `${header.join("\n")}\n\nRequires-Dist: only-described\n`,
    ...files,
  };
  return zipSync(Object.fromEntries(Object.entries(members).map(([path, text]) => [path, strToU8(text)])));
}
