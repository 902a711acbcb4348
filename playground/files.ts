/** The files beside main.py, which all programs share and the browser keeps: their tabs, uploads and downloads. */
import { persistentFolder } from "../src/embed/page/folder.ts";
import { byId, element } from "./elements.ts";
import { FILENAME, FOLDER } from "./messages.ts";

interface Listeners {
  /** With null, main.py is to be shown again. */
  show(text: string | null): void;
  mainSource(): string;
  complain(problem: string): void;
}

function textOf(content: Uint8Array): string | null {
  try {
    return content.includes(0) ? null : new TextDecoder("utf-8", { fatal: true, ignoreBOM: true }).decode(content);
  } catch {
    return null;
  }
}

export class Files {
  /** The one in the editor. */
  current = FILENAME;
  private readonly folder = persistentFolder(FOLDER);
  private contents: Record<string, Uint8Array> = {};

  constructor(private readonly page: Listeners) {
    const upload = byId<HTMLInputElement>("upload");
    byId("new-file").addEventListener(
      "click",
      () => void this.add(prompt("The new file's name:", "helper.py"), new Uint8Array()),
    );
    byId("upload-file").addEventListener("click", () => upload.click());
    upload.addEventListener("change", async () => {
      for (const file of Array.from(upload.files!)) await this.add(file.name, new Uint8Array(await file.arrayBuffer()));
      upload.value = "";
    });
    byId("download").addEventListener("click", () => this.download(this.current));
    this.list();
    // A browser that forbids storage has no files, and says so when one is added.
    this.refresh().catch(() => {});
  }

  /** Shows the files as they now are, which a program may have changed. */
  async refresh(): Promise<void> {
    const before = this.contents[this.current];
    this.contents = await (await this.folder).readAll();
    if (String(before) !== String(this.contents[this.current])) this.open(this.current);
    this.list();
  }

  open(name: string): void {
    const text = Object.hasOwn(this.contents, name) ? textOf(this.contents[name]) : undefined;
    if (text === null) return this.offer(name);
    this.current = text === undefined ? FILENAME : name;
    this.page.show(text ?? null);
    this.list();
  }

  save(text: string): Promise<void> {
    return this.write(this.current, new TextEncoder().encode(text));
  }

  async remove(name = this.current): Promise<void> {
    if (!confirm(`Delete ${name} from the browser?`)) return;
    await (await this.folder).remove(name);
    await this.refresh();
  }

  /** For a file that is not text. */
  private offer(name: string): void {
    if (confirm(`${name} is not text. Download it?`)) this.download(name);
    else void this.remove(name);
  }

  private async add(name: string | null, content: Uint8Array): Promise<void> {
    if (!name) return;
    if (name.split("/").some((part) => ["", ".", ".."].includes(part)))
      return this.page.complain(`${name} cannot be a file's name.`);
    if (name === FILENAME) return this.page.complain(`${FILENAME} is the program itself. Give the file another name.`);
    if (Object.hasOwn(this.contents, name) && !confirm(`Replace ${name}?`)) return;
    await this.write(name, content);
    if (textOf(content) !== null) this.open(name);
    this.list();
  }

  private async write(name: string, content: Uint8Array): Promise<void> {
    this.contents[name] = content;
    try {
      await (await this.folder).write(name, content);
    } catch {
      this.page.complain(`This browser cannot keep ${name}. Download it to keep it.`);
    }
  }

  private download(name: string): void {
    const content = name === FILENAME ? this.page.mainSource() : (this.contents[name] as BlobPart);
    const href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
    Object.assign(element("a"), { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }

  private list(): void {
    const tabs = [FILENAME, ...Object.keys(this.contents).toSorted()].map((name) => {
      const tab = Object.assign(element("button", name), { ariaCurrent: String(name === this.current) });
      tab.addEventListener("click", () => this.open(name));
      return tab;
    });
    byId("files").replaceChildren(...tabs);
  }
}
