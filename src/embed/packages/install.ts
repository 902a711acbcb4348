/** `python.install`. It runs on the host's side, and gives the interpreter nothing but wheels: Python never has the network. */
import type { FileEntry, InstalledPackage, InstallOptions } from "../api.ts";
import type { Session } from "../requests.ts";
import { addressOf, PackageIndex } from "./package-index.ts";
import { applies, parseRequirement } from "./requirements.ts";
import { type Need, Resolver } from "./resolver.ts";
import { type Metadata, PACKAGES_FOLDER, parseMetadata, readWheel, type Wheel } from "./wheel.ts";

const DEFAULT_INDEX = "https://pypi.org/simple";

function installedIn(session: Session): Metadata[] {
  const list = (path: string): string[] =>
    (session.request("listFiles", [path], {}) as FileEntry[]).map(({ name }) => name);
  try {
    return list(PACKAGES_FOLDER)
      .filter((name) => name.endsWith(".dist-info") && list(`${PACKAGES_FOLDER}/${name}`).includes("METADATA"))
      .map((name) =>
        parseMetadata(session.request("readFile", [`${PACKAGES_FOLDER}/${name}/METADATA`], {}) as Uint8Array),
      );
  } catch (error) {
    if ((error as { code?: string }).code === "ENOENT") return [];
    throw error;
  }
}

/** Nothing is put in place until everything has been downloaded. */
export async function install(
  session: Session,
  packages: (string | Uint8Array)[],
  options: InstallOptions,
): Promise<InstalledPackage[]> {
  const index = new PackageIndex(options.index ?? DEFAULT_INDEX, options.fetch ?? fetch, options.signal);
  const fixed = new Map(installedIn(session).map((metadata) => [metadata.name, metadata]));
  const needs: Need[] = [];
  for (const given of packages) {
    let text = given as string;
    if (typeof given !== "string" || /^[^@\s]*\.whl(?:[?#].*)?$|^\w+:\/\//.test(given)) {
      const wheel =
        typeof given === "string" ? await index.wheel(addressOf(given)) : readWheel(given, "what was given");
      if (!fixed.has(wheel.name)) fixed.set(wheel.name, wheel);
      text = `${wheel.name}==${wheel.version}`;
    }
    const requirement = parseRequirement(text);
    if (applies(requirement, "")) needs.push({ requirement, by: [] });
  }
  const chosen = await new Resolver(index, fixed).resolve(needs);
  options.signal?.throwIfAborted();
  const wheels = chosen.filter((metadata): metadata is Wheel => "bytes" in metadata);
  for (const { bytes } of wheels) await session.addWheel(bytes);
  return wheels.map(({ name, version, bytes, extensions }) => ({ name, version, wheel: bytes, extensions }));
}
