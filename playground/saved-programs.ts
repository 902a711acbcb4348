/**
 * The learner's programs, in the browser's storage. Work is never overwritten by other work: a link or an example
 * becomes a program of its own when it is first edited, and so does one that another tab has changed meanwhile.
 */

/** The key of the first release, which kept a single program. It is still one of them. */
const FIRST_KEY = "taipan-playground-draft";
/** In `sessionStorage`, the key of this tab's program. In `localStorage`, that of the one edited last. */
const CURRENT = "taipan-playground-current";

/** Storage may be full or forbidden, and the playground works without it. */
function attempt<T>(use: () => T): T | null {
  try {
    return use();
  } catch {
    return null;
  }
}

const read = (key: string | null): string | null => attempt(() => (key === null ? null : localStorage.getItem(key)));

export class SavedPrograms {
  /** Null while what is open has not been saved. */
  key: string | null = null;
  private lastSeen: string | null = null;

  /** Each one's key and first line, the newest first. */
  list(): [key: string, title: string][] {
    const keys = attempt(() => Object.keys(localStorage).filter((key) => key.startsWith(FIRST_KEY))) ?? [];
    return keys
      .toSorted()
      .toReversed()
      .map((key) => [key, read(key)!.trim().split("\n")[0].slice(0, 40) || "(empty)"]);
  }

  /** The program that this tab had open, or else the one edited last. */
  reopen(): string | null {
    const remembered = [attempt(() => sessionStorage.getItem(CURRENT)), read(CURRENT), this.list()[0]?.[0] ?? null];
    return this.open(remembered.find((key) => read(key) !== null) ?? null);
  }

  /** With null, what is edited next is a new program. */
  open(key: string | null): string | null {
    this.key = key;
    if (key !== null) attempt(() => sessionStorage.setItem(CURRENT, key));
    return (this.lastSeen = read(key));
  }

  /** Gives whether it could be kept. */
  save(source: string): boolean {
    const isOurs = this.key !== null && read(this.key) === this.lastSeen;
    const key = isOurs ? this.key! : `${FIRST_KEY}:${Date.now()}:${Math.random().toString(36).slice(2)}`;
    const store = (): true => (localStorage.setItem(key, source), true);
    if (!attempt(store)) return false;
    attempt(() => localStorage.setItem(CURRENT, key));
    this.open(key);
    return true;
  }

  removeOpen(): void {
    attempt(() => localStorage.removeItem(this.key!));
    this.open(null);
  }
}
