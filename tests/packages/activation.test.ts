/** The activation scripts, in the real shells. */
import assert from "node:assert/strict";
import { existsSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before, test } from "node:test";
import { findOnPath, findOrInstall } from "../support/debian.ts";
import { run, taipan } from "../support/taipan.ts";

const AWKWARD = 'it\'s "é ☃" $HOME $(touch ran) `touch ran` !! \\! \\w %d ^A ;* {a,b} __VENV_DIR__ \\';
const USUAL_PATH = "/usr/bin:/no such:/bin";

interface Shell {
  /** They make it interactive, with nobody's settings. */
  options: string[];
  script: string;
  setPrompt: string;
}

const SHELLS: Record<string, Shell> = {
  bash: { options: ["--norc", "--noediting", "-u", "-i"], script: "activate", setPrompt: "PS1='usual> '" },
  zsh: {
    options: ["-f", "-i", "-o", "promptsubst", "+o", "promptsp", "+o", "promptcr"],
    script: "activate",
    setPrompt: "PS1='usual> '",
  },
  tcsh: { options: ["-f", "-i"], script: "activate.csh", setPrompt: "set prompt = 'usual> '" },
  fish: { options: ["--no-config"], script: "activate.fish", setPrompt: "function fish_prompt; printf 'usual> '; end" },
};

const folder = mkdtempSync(join(tmpdir(), "taipan-test-"));
const environments = { plain: join(folder, "plain env"), awkward: join(folder, AWKWARD) };
after(() => rmSync(folder, { recursive: true }));
before(async () => {
  const { status, stderr } = await taipan(["-m", "venv", "--without-pip", ...Object.values(environments)]);
  assert.equal(status, 0, stderr);
  for (const [name, path] of Object.entries(environments)) symlinkSync(path, join(folder, name));
  const variables = ["PATH", "VIRTUAL_ENV", "VIRTUAL_ENV_PROMPT", "PYTHONHOME"].map((name) => `"\${${name}-unset}"`);
  writeFileSync(join(folder, "report"), `printf '<%s|%s|%s|%s>\\n' ${variables.join(" ")}\n`);
});

/** The variables that a child has after the steps, and then the prompt, which a shell shows as its input ends. */
async function stateAfter(name: string, steps: string[], env: Record<string, string> = {}): Promise<string> {
  const { options, setPrompt } = SHELLS[name];
  const input = [setPrompt, ...steps, "sh report", ""].join("\n");
  // fish is interactive only on a terminal.
  const args = name === "fish" ? [...options, "-c", `${input}fish_prompt`] : options;
  const { stdout } = await run("/bin/sh", ["-c", 'exec "$@" 2>&1', "sh", findOnPath(name)!, ...args], {
    cwd: folder,
    input,
    env: { PATH: USUAL_PATH, HOME: join(folder, "home"), PYTHONHOME: "/old home", LC_ALL: "C.UTF-8", ...env },
  });
  assert.ok(!existsSync(join(folder, "ran")), "a name was run as a command");
  return /<.*>\n.*usual> /.exec(stdout)?.[0] ?? stdout;
}

function inside(name: keyof typeof environments, shownAs: string): string {
  const path = environments[name];
  return `<${path}/bin:${USUAL_PATH}|${path}|${shownAs}|unset>\n(${shownAs}) usual> `;
}

const OUTSIDE = `<${USUAL_PATH}|unset|unset|/old home>\nusual> `;

for (const [name, { script }] of Object.entries(SHELLS)) {
  const skip = findOrInstall(() => findOnPath(name), name) === undefined && `${name} was not found: install it`;
  const [plain, awkward] = [`source plain/bin/${script}`, `source awkward/bin/${script}`];

  test(`${name} activates, switches and deactivates`, { skip }, async () => {
    assert.equal(await stateAfter(name, [plain]), inside("plain", "plain env"));
    assert.equal(await stateAfter(name, [awkward]), inside("awkward", AWKWARD));
    assert.equal(await stateAfter(name, [awkward, plain, plain]), inside("plain", "plain env"));
    assert.equal(await stateAfter(name, [plain, awkward, "deactivate"]), OUTSIDE);
  });

  test(`${name} can leave the prompt alone`, { skip }, async () => {
    const env = { VIRTUAL_ENV_DISABLE_PROMPT: "1" };
    assert.equal(await stateAfter(name, [plain], env), inside("plain", "plain env").replace("(plain env) ", ""));
    assert.equal(await stateAfter(name, [plain, "deactivate"], env), OUTSIDE);
  });
}
