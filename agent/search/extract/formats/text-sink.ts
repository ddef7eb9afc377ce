/** Thrown to end an extraction whose text has reached the limit. */
export class LimitReached extends Error {}

/** Thrown for a document that needs a password. */
export class Protected extends Error {}

/** Collects a document's text, up to a limit. */
export class TextSink {
  private readonly pieces: string[] = [];
  private length = 0;

  constructor(private readonly limit: number) {}

  write(text: string): void {
    if (text === '') return;
    this.pieces.push(text);
    this.length += text.length;
    if (this.length >= this.limit) throw new LimitReached();
  }

  /** Ends a line or a cell, unless one has just ended. */
  separate(separator: '\n' | '\t'): void {
    const last = this.pieces.at(-1);
    if (last === '\t' || last === '\n') this.pieces[this.pieces.length - 1] = separator;
    else if (last !== undefined) this.write(separator);
  }

  toString(): string {
    return this.pieces.join('').slice(0, this.limit);
  }
}
