/** Requirements such as `rich[jupyter] >= 13; python_version >= "3.10"`, and whether they apply to an embedded interpreter. */
import { satisfies, valid, validRange } from "@renovatebot/pep440";

export const PYTHON_VERSION = "3.15.0";

const ENVIRONMENT: Record<string, string> = {
  python_version: "3.15",
  python_full_version: PYTHON_VERSION,
  implementation_name: "taipan",
  implementation_version: PYTHON_VERSION,
  platform_python_implementation: "Taipan",
  os_name: "posix",
  sys_platform: "linux",
  platform_system: "Linux",
  platform_machine: "js",
  platform_release: "",
  platform_version: "",
};

export interface Requirement {
  readonly text: string;
  /** Normalised, as are the extras. */
  readonly name: string;
  readonly extras: string[];
  /** Empty for any version. */
  readonly specifier: string;
  /** Of a wheel, for `name @ url`. */
  readonly url: string | undefined;
  readonly marker: string | undefined;
}

export function normalized(name: string): string {
  return name.toLowerCase().replace(/[-_.]+/g, "-");
}

const REQUIREMENT =
  /^([a-z\d](?:[\w.-]*[a-z\d])?)\s*(?:\[([^\]]*)\])?\s*(?:@\s*(\S+)\s*|\(?([^;()]*)\)?\s*)(?:;(.*))?$/is;

export function parseRequirement(given: string): Requirement {
  const text = given.trim();
  const [, name, extras = "", url, range = "", marker] = REQUIREMENT.exec(text) ?? [];
  const specifier = range.replace(/\s+/g, "");
  if (name === undefined || (specifier !== "" && !validRange(specifier)))
    throw new Error(`'${text}' is not a valid requirement`);
  return {
    text,
    name: normalized(name),
    extras: extras.match(/[\w.-]+/g)?.map(normalized) ?? [],
    specifier,
    url,
    marker,
  };
}

export function allows(specifier: string, version: string): boolean {
  return specifier === "" || satisfies(version, specifier, { prereleases: true });
}

function holds(left: string, operator: string, right: string): boolean {
  if (operator.endsWith("in")) return right.includes(left) === (operator === "in");
  if (valid(left) !== null && validRange(operator + right)) return allows(operator + right, left);
  const order = left < right ? "<" : left > right ? ">" : "=";
  return operator === "!=" ? order !== "=" : operator.includes(order);
}

/**
 *     either: both ("or" both)*
 *     both:   test ("and" test)*
 *     test:   "(" either ")" | value operator value
 */
export function applies({ marker, text }: Requirement, extra: string): boolean {
  if (marker === undefined) return true;
  const tokens = (marker.match(/"[^"]*"|'[^']*'|not\s+in\b|[\w.]+|[<>=!~]+|\S/g) ?? []).reverse();
  const invalid = (): never => {
    throw new Error(`'${text}' has a marker that is not valid`);
  };
  const accept = (token: string): boolean => tokens.at(-1) === token && tokens.pop() !== undefined;
  const valueOf = (token: string, isExtra: boolean): string => {
    if (/^["']/.test(token)) return isExtra ? normalized(token.slice(1, -1)) : token.slice(1, -1);
    const name = token.replaceAll(".", "_");
    return name === "extra" ? extra : Object.hasOwn(ENVIRONMENT, name) ? ENVIRONMENT[name] : invalid();
  };
  const test = (): boolean => {
    if (accept("(")) {
      const result = either();
      return accept(")") ? result : invalid();
    }
    const [left, operator, right] = [0, 1, 2].map(() => tokens.pop() ?? invalid());
    if (!/^(?:[<>]=?|[=!~]=|===|in|not\s+in)$/.test(operator)) invalid();
    const isExtra = left === "extra" || right === "extra";
    return holds(valueOf(left, isExtra), operator, valueOf(right, isExtra));
  };
  const both = (): boolean => {
    let result = test();
    while (accept("and")) result = test() && result;
    return result;
  };
  const either = (): boolean => {
    let result = both();
    while (accept("or")) result = both() || result;
    return result;
  };
  const result = either();
  return tokens.length === 0 ? result : invalid();
}
