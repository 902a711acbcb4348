/** The hub's cross-interpreter queues. An item is the bytes that Python made of it. */

/** A request that is answered with the Python exception that `type` names. */
export class Refusal {
  constructor(
    readonly type: string,
    readonly message: string,
  ) {}
}

/** What becomes of an item when the interpreter that put it is destroyed. The other values leave a marker. */
const UNBOUND_REMOVE = 1;

interface Queue {
  readonly maxSize: number;
  readonly unbound: number;
  references: number;
  /** In order. */
  readonly items: Set<{ data: unknown; sender: number; unbound: number }>;
}

export class Queues {
  private readonly queues = new Map<number, Queue>();
  private lastId = 0;

  perform(sender: number, operation: string, args: unknown[]): unknown {
    if (operation === "list") return Array.from(this.queues, ([id, { unbound }]) => [id, unbound]);
    if (operation === "create") {
      const [maxSize, unbound] = args as number[];
      this.queues.set(++this.lastId, { maxSize, unbound, references: 0, items: new Set() });
      return this.lastId;
    }
    const id = args[0] as number;
    const queue = this.queues.get(id);
    if (queue === undefined) throw new Refusal("QueueNotFoundError", `queue ${id} not found`);
    const { items, maxSize } = queue;
    if (operation === "get") {
      const [item] = items;
      if (!items.delete(item)) throw new Refusal("QueueEmpty", `queue ${id} is empty`);
      return [item.data, item.unbound];
    }
    if (operation === "put") {
      if (maxSize > 0 && items.size >= maxSize) throw new Refusal("QueueFull", `queue ${id} is full`);
      items.add({ data: args[1], sender, unbound: (args[2] as number) < 0 ? queue.unbound : (args[2] as number) });
    } else if (operation === "destroy" || (operation === "refer" && (queue.references += args[1] as number) <= 0)) {
      this.queues.delete(id);
    }
    return [items.size, maxSize, queue.unbound];
  }

  unbindItemsOf(sender: number): void {
    for (const { items } of this.queues.values()) {
      for (const item of items) {
        if (item.sender !== sender) continue;
        item.data = null;
        if (item.unbound === UNBOUND_REMOVE) items.delete(item);
      }
    }
  }
}
