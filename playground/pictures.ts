/** The pane with the turtle's canvas, and the images and tables that a program shows. None of them can run a script. */
import { type TurtleCanvas, turtleCanvas } from "../src/embed/page/turtle.ts";
import { byId, element, table } from "./elements.ts";

const MOST_SHOWN = 50;

export class Pictures {
  private readonly pane = byId("pictures-pane");
  private readonly list = byId("pictures");
  private turtle: TurtleCanvas | undefined;

  clear(): void {
    this.turtle?.close();
    this.list.replaceChildren();
    this.pane.hidden = true;
  }

  /** Gives the port by which the next program reaches its canvas. */
  prepare(): MessagePort {
    this.clear();
    const canvas = element("canvas") as HTMLCanvasElement;
    canvas.ariaLabel = "The turtle's picture";
    this.turtle = turtleCanvas(canvas, () => (this.add(canvas), canvas.focus()));
    return this.turtle.port;
  }

  showImage(type: string, data: Uint8Array): void {
    const image = Object.assign(new Image(), { alt: "A picture from the program" });
    // Not a blob's address: opened in a tab, an SVG from there would run its scripts as this site.
    const reader = new FileReader();
    reader.addEventListener("load", () => (image.src = reader.result as string));
    reader.readAsDataURL(new Blob([data as BlobPart], { type }));
    this.add(image);
  }

  showTable(heads: string[], rows: string[][]): void {
    this.add(table(heads, rows));
  }

  private add(picture: HTMLElement): void {
    this.list.append(picture);
    if (this.list.children.length > MOST_SHOWN) this.list.querySelector("img, table")!.remove();
    this.pane.hidden = false;
  }
}
