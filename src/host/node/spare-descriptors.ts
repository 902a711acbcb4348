// Descriptors held in reserve, so that Taipan can still load its own parts when the program has taken all the others.

import fs from "node:fs";

/** One to read a file with, and those of the loop that catches signals. */
const AT_START = 5;

const spares: { held: number[]; wanted: number } = { held: [], wanted: 0 };

function refill(): void {
  // A program that has closed a standard stream expects its next file to take that number.
  const standard: number[] = [];
  try {
    while (spares.held.length < spares.wanted) {
      const fd = fs.openSync("/dev/null", "r");
      (fd > 2 ? spares.held : standard).push(fd);
    }
  } catch {
    // The next use tries again.
  }
  for (const fd of standard) fs.closeSync(fd);
}

export function reserveDescriptors(count = AT_START): void {
  spares.wanted = count;
  for (const fd of spares.held.splice(count)) fs.closeSync(fd);
  refill();
}

export function isSpareDescriptor(fd: number): boolean {
  return spares.held.includes(fd);
}

/** Runs `action`, which gives this very number to the program. */
export function givingUpSpare<T>(fd: number, action: () => T): T {
  spares.held = spares.held.filter((held) => held !== fd);
  try {
    return action();
  } finally {
    refill();
  }
}

/** Runs `action` with the reserve set free. */
export function usingSpares<T>(action: () => T): T {
  for (const fd of spares.held.splice(0)) fs.closeSync(fd);
  try {
    return action();
  } finally {
    refill();
  }
}

/** Runs `action`, and once more with the reserve if it found no descriptor free. */
export function withSpareIfNeeded<T>(action: () => T): T {
  try {
    return action();
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code !== "EMFILE" && code !== "ENFILE") throw error;
    return usingSpares(action);
  }
}
