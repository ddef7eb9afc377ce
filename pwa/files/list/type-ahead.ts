const PAUSE_MS = 800;

function fold(text: string): string {
  return text.normalize('NFKD').replace(/\p{M}/gu, '').toLowerCase();
}

/** Jumps to the name that starts with what is being typed. One letter typed again steps through its names. */
export class TypeAhead {
  private typed = '';
  private lastKey = -Infinity;

  /** While this holds, a space is part of the name and no command. */
  isTyping(time: number): boolean {
    return time - this.lastKey < PAUSE_MS;
  }

  /** The index to go to, if any name fits. */
  type(key: string, time: number, items: readonly { name: string }[], current: number): number | undefined {
    const letter = fold(key);
    this.typed = this.isTyping(time) ? this.typed + letter : letter;
    this.lastKey = time;

    const find = (prefix: string, from: number): number | undefined => {
      for (let step = 0; step < items.length; step++) {
        const index = (from + step) % items.length;
        if (fold(items[index]?.name ?? '').startsWith(prefix)) return index;
      }
      return undefined;
    };
    const continued = this.typed === letter ? undefined : find(this.typed, Math.max(0, current));
    const isOneLetter = this.typed.replaceAll(letter, '') === '';
    return continued ?? (isOneLetter ? find(letter, current + 1) : undefined);
  }
}
