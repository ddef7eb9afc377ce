interface Named {
  name: string;
}

/** What is selected in a list. It goes by name, so that sorting and live changes leave it alone. */
export class Selection<Item extends Named> {
  /** The item that the keyboard is on. */
  cursor?: string;
  private items: readonly Item[] = [];
  private names = new Set<string>();
  /** Where a Shift range starts, and what was selected besides the range. */
  private anchor?: { name: string; others: ReadonlySet<string> };
  private positions?: Map<string, number>;

  constructor(private readonly onChange: () => void) {}

  get size(): number {
    return this.names.size;
  }

  /** In the list's order. */
  get selected(): Item[] {
    return this.names.size === 0 ? [] : this.items.filter(({ name }) => this.names.has(name));
  }

  has(name: string): boolean {
    return this.names.has(name);
  }

  /** -1 if it is not in the list. */
  indexOf(name: string | undefined): number {
    if (name === undefined) return -1;
    this.positions ??= new Map(this.items.map((item, index) => [item.name, index]));
    return this.positions.get(name) ?? -1;
  }

  /** Forgets items that are gone. If the cursor's item is, the cursor passes to the one now in its place. */
  follow(items: readonly Item[]): void {
    if (items === this.items) return;
    const cursorIndex = this.indexOf(this.cursor);
    this.items = items;
    this.positions = undefined;
    this.names = new Set([...this.names].filter((name) => this.indexOf(name) >= 0));
    if (this.indexOf(this.cursor) < 0) this.cursor = items[Math.min(cursorIndex, items.length - 1)]?.name;
  }

  moveCursor(name: string): void {
    this.cursor = name;
    this.onChange();
  }

  only(...names: string[]): void {
    this.names = new Set(names);
    this.anchorAt(names[0]);
  }

  toggle(name: string): void {
    if (!this.names.delete(name)) this.names.add(name);
    this.anchorAt(name);
  }

  extendTo(name: string): void {
    const start = this.indexOf(this.anchor?.name);
    if (!this.anchor || start < 0) return this.only(name);
    const end = this.indexOf(name);
    const range = this.items.slice(Math.min(start, end), Math.max(start, end) + 1);
    const others = [...this.anchor.others].filter((other) => this.indexOf(other) >= 0);
    this.names = new Set([...others, ...range.map((item) => item.name)]);
    this.moveCursor(name);
  }

  all(): void {
    this.names = new Set(this.items.map(({ name }) => name));
    this.onChange();
  }

  clear(): void {
    this.names = new Set();
    this.anchorAt(this.cursor);
  }

  private anchorAt(name: string | undefined): void {
    this.cursor = name;
    this.anchor = name === undefined ? undefined : { name, others: new Set(this.names) };
    this.onChange();
  }
}
