// Terminals. Node knows two modes, usual and raw, so the settings are kept here and rounded to one of those.

import { HostError } from "../../host.ts";
import type { Terminals, TerminalSettings } from "../../posix.ts";
import { builtinModule } from "../builtin-modules.ts";
import type { DescriptorTable } from "./descriptor-table.ts";
import type { InheritedInput } from "./io/streams.ts";
import { unsupported } from "./unsupported.ts";

const ISIG = 1;
const ICANON = 2;
const ECHO = 8;
const B38400 = 15;
/** What Linux gives a new terminal. */
const USUAL_FLAGS = [0x500, 0x5, 0xbf, 0x8a3b];
const USUAL_CHARACTERS = [3, 28, 127, 21, 4, 0, 1, 0, 17, 19, 26, 0, 18, 15, 23, 22];

export function checkTerminal(table: DescriptorTable, fd: number): void {
  const { real } = table.get(fd);
  if (real === undefined || !builtinModule("node:tty").isatty(real)) throw new HostError("ENOTTY");
}

export function terminalSize(table: DescriptorTable, fd: number): [columns: number, lines: number] {
  checkTerminal(table, fd);
  const shown = builtinModule("node:tty").isatty(1) ? process.stdout : process.stderr;
  if (!shown.isTTY) throw new HostError("ENOTTY");
  return shown.getWindowSize();
}

export function terminalCalls(table: DescriptorTable): Terminals {
  const characters = Uint8Array.from({ length: 32 }, (_, i) => USUAL_CHARACTERS[i] ?? 0);
  let current: TerminalSettings = { flags: USUAL_FLAGS, inputSpeed: B38400, outputSpeed: B38400, characters };
  return {
    size: (fd) => terminalSize(table, fd),
    settings: (fd) => (checkTerminal(table, fd), structuredClone(current)),
    configure(fd, _when, settings) {
      checkTerminal(table, fd);
      const local = settings.flags[3];
      table.signalKeys[0] = local & ISIG ? settings.characters[0] : 0;
      table.io
        .object<InheritedInput>(table.inputOf(table.get(fd))!)
        .setMode((local & ICANON) !== 0, (local & ECHO) !== 0);
      current = structuredClone(settings);
    },
    nameOf: (fd) => (checkTerminal(table, fd), "/dev/tty"),
    openPair: unsupported("a pseudo-terminal"),
    nameOfPeer: unsupported("a pseudo-terminal"),
  };
}
