/**
 * Choosing a version of each package that is needed. The newest that will do is taken, and on a conflict the search
 * goes back to the latest choice that had a part in it.
 */
import { explain } from "@renovatebot/pep440";
import { addressOf, type PackageIndex, type Release } from "./package-index.ts";
import { allows, applies, parseRequirement, type Requirement } from "./requirements.ts";
import type { Metadata } from "./wheel.ts";

/** Each second thought costs a download. */
const MOST_RETRIES = 40;

export interface Need {
  readonly requirement: Requirement;
  /** The packages that led to it, the nearest first. */
  readonly by: readonly Metadata[];
}

interface Choice {
  readonly metadata: Metadata;
  readonly need: Need;
  /** Those whose requirements have been added. "" stands for the package itself. */
  readonly extras: readonly string[];
}

type Choices = ReadonlyMap<string, Choice>;

class Conflict {
  /** `culprits` are the packages of which another version might help. */
  constructor(
    readonly message: string,
    readonly culprits: Set<string>,
  ) {}
}

function described({ requirement, by: [parent] }: Need): string {
  return `'${requirement.text.replace(/\s*;.*/s, "")}'${parent === undefined ? "" : `, which ${parent.name} ${parent.version} needs`}`;
}

/** A pre-release is taken only if it is named or there is nothing else, and a yanked release only if it is pinned. */
function acceptable(releases: Release[], specifier: string): Release[] {
  const allowed = releases.filter(
    ({ version, isYanked }) => allows(specifier, version) && (!isYanked || /^===?[^*,]+$/.test(specifier)),
  );
  const finals = allowed.filter(({ version }) => !explain(version)!.is_prerelease);
  return finals.length === 0 || /\d[._-]?(?:a|b|rc|dev)/i.test(specifier) ? allowed : finals;
}

export class Resolver {
  private retries = 0;

  constructor(
    private readonly index: PackageIndex,
    /** What is installed, or was given as a wheel. No other version of these is considered. */
    private readonly fixed: ReadonlyMap<string, Metadata>,
  ) {}

  async resolve(needs: Need[]): Promise<Metadata[]> {
    const result = await this.search(needs, new Map());
    if (result instanceof Conflict) throw new Error(`cannot install ${result.message}`);
    return Array.from(result.values(), ({ metadata }) => metadata);
  }

  private async search([need, ...rest]: Need[], choices: Choices): Promise<Choices | Conflict> {
    if (need === undefined) return choices;
    const { name, specifier, url } = need.requirement;
    const ancestors = need.by.map((each) => each.name);
    const known = choices.get(name);
    const settled = known?.metadata ?? this.fixed.get(name);
    if (settled !== undefined) {
      if (allows(specifier, settled.version)) return this.choose(settled, need, rest, choices);
      const why =
        known === undefined || this.fixed.has(name) ? "is there already" : `was chosen for ${described(known.need)}`;
      return new Conflict(`${described(need)}: ${name} ${settled.version} ${why}`, new Set([name, ...ancestors]));
    }
    if (url !== undefined) return this.choose(await this.index.wheel(addressOf(url)), need, rest, choices);
    for (const { requirement } of rest)
      if (requirement.url === undefined && !this.fixed.has(requirement.name))
        void this.index.releases(requirement.name);
    const releases = await this.index.releases(name);
    const problem =
      releases === undefined
        ? "the index has no such package"
        : releases.length === 0
          ? "it has no wheel for Python 3.15"
          : "no version with a wheel fits";
    const own = acceptable(releases ?? [], specifier);
    // What is still to come is heeded now, which saves downloads.
    const others = rest.filter(({ requirement }) => requirement.name === name);
    const agreed = own.filter(({ version }) =>
      others.every(({ requirement }) => allows(requirement.specifier, version)),
    );
    const culprits = new Set([...ancestors, ...others.flatMap(({ by }) => by.map((each) => each.name))]);
    let first: Conflict | undefined;
    for (const release of agreed.length > 0 ? agreed : own.slice(0, 1)) {
      if (first !== undefined && ++this.retries > MOST_RETRIES) break;
      const wheel = await this.index.wheel(release.url);
      if (wheel.name !== name) throw new Error(`the index gave a wheel of '${wheel.name}' for '${name}'`);
      const result = await this.choose(wheel, need, rest, choices);
      if (!(result instanceof Conflict) || !result.culprits.has(name)) return result;
      first ??= result;
      for (const culprit of result.culprits) culprits.add(culprit);
    }
    return new Conflict(first?.message ?? `${described(need)}: ${problem}`, culprits);
  }

  private choose(metadata: Metadata, need: Need, rest: Need[], choices: Choices): Promise<Choices | Conflict> {
    const known = choices.get(need.requirement.name);
    const extras = ["", ...need.requirement.extras].filter((extra) => !known?.extras.includes(extra));
    const added = (extras.length === 0 ? [] : metadata.requirements)
      .map(parseRequirement)
      .filter((requirement) => extras.some((extra) => applies(requirement, extra)))
      .map((requirement): Need => ({ requirement, by: [metadata, ...need.by] }));
    const choice = { metadata, need: known?.need ?? need, extras: [...(known?.extras ?? []), ...extras] };
    return this.search([...rest, ...added], new Map(choices).set(need.requirement.name, choice));
  }
}
