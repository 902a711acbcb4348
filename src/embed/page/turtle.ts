/** A canvas for Python's `turtle`. The page keeps the picture, and Python reaches it through a port, so it may be in a worker. */

type Point = [x: number, y: number];
type Figure = { points: Point[]; fill: string } & (
  | { stroke: string; width: number; isClosed: boolean }
  | { text: string; anchor: string; family: string; size: number; style: string }
);

/** What lib/turtle/_picture.py sends. */
interface Changes {
  size: Point | null;
  background: string;
  figures: [number, Figure | null][];
}

/** Changes as JSON, or how long to wait for an event: null is for ever. */
type Request = string | number | null;

const USUAL_SIZE: Point = [640, 480];
const MOST_EVENTS = 100;
/** Tk's names, where they differ. */
const KEYS: Record<string, string> = { " ": "space", Enter: "Return", Backspace: "BackSpace" };

function paint(context: CanvasRenderingContext2D, figure: Figure): void {
  context.fillStyle = figure.fill;
  if ("text" in figure) {
    const [[x, y]] = figure.points;
    const style = ["italic", "bold"].filter((word) => figure.style.includes(word)).join(" ");
    context.font = `${style} ${figure.size}px ${JSON.stringify(figure.family)}, sans-serif`;
    context.textAlign = figure.anchor === "middle" ? "center" : (figure.anchor as CanvasTextAlign);
    return context.fillText(figure.text, x, -y);
  }
  context.beginPath();
  // A line with no length, which is a dot, would not be drawn.
  figure.points.forEach(([x, y], i) => context.lineTo(x + i * 1e-3, -y));
  if (figure.isClosed) context.closePath();
  if (figure.fill !== "none") context.fill("evenodd");
  if (figure.stroke === "none") return;
  Object.assign(context, { strokeStyle: figure.stroke, lineWidth: figure.width, lineCap: "round", lineJoin: "round" });
  context.stroke();
}

export interface TurtleCanvas {
  /** For `turtleModules`. Transfer it if Python runs in a worker. */
  readonly port: MessagePort;
  /** Stops drawing and listening. The picture stays. */
  close(): void;
}

/** `onFirstDrawing` is for a page that hides the canvas until it is used. */
export function turtleCanvas(canvas: HTMLCanvasElement, onFirstDrawing?: () => void): TurtleCanvas {
  const { port1, port2 } = new MessageChannel();
  const listening = new AbortController();
  const figures = new Map<number, Figure>();
  const events: unknown[][] = [];
  let latest: Changes | undefined;
  let frame = 0;
  let answer: (() => void) | undefined;

  const redraw = (): void => {
    const [width, height] = latest!.size ?? USUAL_SIZE;
    [frame, canvas.width, canvas.height] = [0, width * devicePixelRatio, height * devicePixelRatio];
    const context = canvas.getContext("2d")!;
    context.fillStyle = latest!.background;
    context.fillRect(0, 0, canvas.width, canvas.height);
    context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, canvas.width / 2, canvas.height / 2);
    for (const [, figure] of [...figures].sort(([a], [b]) => a - b)) paint(context, figure);
  };
  port1.addEventListener("message", ({ data }: MessageEvent<Request>) => {
    if (typeof data !== "string") {
      const reply = (): void => (
        clearTimeout(timer),
        (answer = undefined),
        port1.postMessage(JSON.stringify(events.splice(0)))
      );
      const timer = data === null ? undefined : setTimeout(reply, data);
      return void (data === 0 || events.length > 0 ? reply() : (answer = reply));
    }
    if (latest === undefined) onFirstDrawing?.();
    latest = JSON.parse(data) as Changes;
    for (const [number, figure] of latest.figures) void (figure ? figures.set(number, figure) : figures.delete(number));
    frame ||= requestAnimationFrame(redraw);
  });
  port1.start();

  const note = (...event: unknown[]): void => void (events.length < MOST_EVENTS && events.push(event), answer?.());
  const { signal } = listening;
  canvas.tabIndex = 0;
  for (const kind of ["keydown", "keyup"] as const) {
    const noteKey = (event: KeyboardEvent): void => {
      if (event.key === "Tab" || event.ctrlKey || event.metaKey) return;
      event.preventDefault();
      note(kind, KEYS[event.key] ?? event.key.replace(/^Arrow/, ""));
    };
    canvas.addEventListener(kind, noteKey, { signal });
  }
  for (const [name, kind] of [
    ["pointerdown", "down"],
    ["pointerup", "up"],
    ["pointermove", "drag"],
  ] as const) {
    const notePointer = ({ button, buttons, offsetX, offsetY }: PointerEvent): void => {
      if (kind === "drag" && buttons === 0) return;
      const scale = (latest?.size ?? USUAL_SIZE)[0] / canvas.clientWidth;
      note(
        kind,
        Math.max(button, 0) + 1,
        (offsetX - canvas.clientWidth / 2) * scale,
        (canvas.clientHeight / 2 - offsetY) * scale,
      );
    };
    canvas.addEventListener(name, notePointer, { signal });
  }
  return { port: port2, close: () => (port1.close(), listening.abort()) };
}

/** For the option `modules`. The program must run under `runAsync`. */
export function turtleModules(port: MessagePort): Record<string, object> {
  const waiting: ((events: string) => void)[] = [];
  port.addEventListener("message", ({ data }: MessageEvent<string>) => waiting.shift()?.(data));
  port.start();
  const send = (request: Request): void => port.postMessage(request);
  const events = (timeoutMs: number | null): Promise<string> =>
    new Promise((resolve) => (waiting.push(resolve), send(timeoutMs)));
  return { _canvas: { draw: send, events } };
}
