/** Lends buffers of one size, because a fresh buffer for each chunk costs more than its encryption. */
export class BufferPool {
  private readonly free: Uint8Array[] = [];

  constructor(
    private readonly allocate: () => Uint8Array,
    private readonly keepAtMost: number,
  ) {}

  take(): Uint8Array {
    return this.free.pop() ?? this.allocate();
  }

  give(buffer: Uint8Array): void {
    if (this.free.length < this.keepAtMost) this.free.push(buffer);
  }

  /** After a failure something may still be writing to the buffer, so it is not lent again. */
  async use<T>(task: (buffer: Uint8Array) => Promise<T>): Promise<T> {
    const buffer = this.take();
    const result = await task(buffer);
    this.give(buffer);
    return result;
  }
}
