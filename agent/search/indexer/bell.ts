/** Lets loops wait for one another. Whoever changes something that others wait for rings it. */
export class Bell {
  private readonly waiting = new Set<() => void>();

  ring(): void {
    for (const check of [...this.waiting]) check();
  }

  /** Resolves to whether `condition` holds, as soon as it does or the time is up. */
  until(condition: () => boolean, timeoutMs?: number): Promise<boolean> {
    return new Promise((resolve) => {
      const finish = (held: boolean): void => {
        clearTimeout(timer);
        this.waiting.delete(check);
        resolve(held);
      };
      const check = (): void => void (condition() && finish(true));
      const timer = timeoutMs === undefined ? undefined : setTimeout(finish, timeoutMs, false);
      this.waiting.add(check);
      check();
    });
  }
}
