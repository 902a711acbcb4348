// Terminals and pseudo-terminals.

import fs from "node:fs";
import { O_CLOEXEC, O_NOCTTY, O_RDWR } from "../../file-constants.ts";
import { HostError } from "../../host.ts";
import type { Terminals } from "../../posix.ts";
import { attempt } from "../system-error.ts";
import { allocate, bytesIn, checked, declare, isLoaded, succeeded, textIn } from "./foreign.ts";

const c = declare({
  posix_openpt: "int(int)",
  grantpt: "int(int)",
  unlockpt: "int(int)",
  ptsname: "str(int)",
  ptsname_r: "int(int, void*, size_t)",
  open: "int(str, int)",
  ttyname_r: "int(int, void*, size_t)",
  ioctl: "int(int, ulong, void*)",
});

// Settings are exchanged in the kernel's form. The C library's varies: since glibc 2.42, B9600 is 9600 and not 13.
const TCGETS = 0x5401;
/** The next two requests wait for output, and discard input. */
const TCSETS = 0x5402;
const TIOCGWINSZ = 0x5413;
/** The bits of the third word of flags that hold the speed. */
const CBAUD = 0o10017;
const CHARACTERS_AT = 17;
const CHARACTER_COUNT = 32;

function termiosOf(fd: number): DataView {
  const termios = allocate(64);
  checked(c.ioctl(fd, TCGETS, termios));
  return termios;
}

export const terminals: Terminals = {
  openPair() {
    const flags = O_RDWR | O_NOCTTY | O_CLOEXEC;
    const master = checked(c.posix_openpt(flags));
    try {
      checked(c.grantpt(master));
      checked(c.unlockpt(master));
      return [master, checked(c.open(c.ptsname(master), flags))];
    } catch (error) {
      fs.closeSync(master);
      throw error;
    }
  },
  nameOf(fd) {
    const name = new Uint8Array(4096);
    succeeded(c.ttyname_r(fd, name, name.length));
    return textIn(name);
  },
  nameOfPeer(master) {
    const name = new Uint8Array(4096);
    succeeded(c.ptsname_r(master, name, name.length));
    return textIn(name);
  },
  size(fd) {
    // `argparse` asks in every program, and a pipe or a file can be refused without loading libc.
    if (!isLoaded() && !attempt(() => fs.fstatSync(fd)).isCharacterDevice()) throw new HostError("ENOTTY");
    const size = new Uint16Array(4);
    checked(c.ioctl(fd, TIOCGWINSZ, size));
    return [size[1], size[0]];
  },
  settings(fd) {
    const termios = termiosOf(fd);
    const speed = termios.getUint32(8, true) & CBAUD;
    return {
      flags: [0, 4, 8, 12].map((at) => termios.getUint32(at, true)),
      inputSpeed: speed,
      outputSpeed: speed,
      characters: bytesIn(termios, CHARACTERS_AT, CHARACTER_COUNT),
    };
  },
  configure(fd, when, { flags, inputSpeed, outputSpeed, characters }) {
    const termios = termiosOf(fd);
    flags.forEach((value, i) => termios.setUint32(4 * i, value, true));
    bytesIn(termios, CHARACTERS_AT, CHARACTER_COUNT).set(characters);
    if ((inputSpeed | outputSpeed) & ~CBAUD || when < 0 || when > 2) throw new HostError("EINVAL");
    termios.setUint32(8, (flags[2] & ~CBAUD) | outputSpeed, true);
    checked(c.ioctl(fd, TCSETS + when, termios));
  },
};
