/** A job that never runs twice at once. Requests that come during a run are met by one more run. */
export class Rerun {
  private running: Promise<void> = Promise.resolve();
  private next?: Promise<void>;
  private timer?: ReturnType<typeof setTimeout>;

  constructor(
    private readonly job: () => Promise<void>,
    private readonly report: (error: unknown) => void,
  ) {}

  /** Resolves after a run that began after this call. It never rejects. */
  now(): Promise<void> {
    this.cancel();
    this.next ??= this.running.then(() => {
      this.next = undefined;
      return (this.running = this.job().catch(this.report));
    });
    return this.next;
  }

  /** Further calls do not put the run off, so a steady stream of them cannot starve it. */
  soon(milliseconds: number): void {
    this.timer ??= setTimeout(() => void this.now(), milliseconds);
  }

  cancel(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
  }
}
