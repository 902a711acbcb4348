/** A program names its packages in comments, so that they travel with its link: `# dependencies = ["rich"]`. */

const DEPENDENCIES = /^# *dependencies *= *\[(.*)\] *$/m;
const INDEX = /^# *index *= *"(.+)" *$/m;

export function dependenciesOf(source: string): { packages: string[]; index: string | undefined } {
  const list = DEPENDENCIES.exec(source)?.[1] ?? "";
  return { packages: Array.from(list.matchAll(/"([^"]+)"/g), ([, name]) => name), index: INDEX.exec(source)?.[1] };
}

export function withDependency(source: string, requirement: string): string {
  const packages = [...dependenciesOf(source).packages, requirement.replaceAll('"', "'")];
  const line = `# dependencies = [${packages.map((name) => `"${name}"`).join(", ")}]`;
  return DEPENDENCIES.test(source) ? source.replace(DEPENDENCIES, () => line) : `${line}\n${source}`;
}
