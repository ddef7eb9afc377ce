import type { TransferReport } from '../../bridge/messages.ts';

const REPORT_INTERVAL_MS = 250;

/** Tells pages how far a transfer is, a few times a second and whenever its state changes. */
export class Progress {
  private reported = 0;

  constructor(
    private report: TransferReport,
    private readonly announce: (report: TransferReport) => void,
  ) {}

  get bytes(): number {
    return this.report.bytes;
  }

  update(change: Partial<TransferReport>): void {
    const before = this.report;
    this.report = { ...before, ...change };
    const routine = before.state === this.report.state && before.size === this.report.size;
    if (routine && performance.now() - this.reported < REPORT_INTERVAL_MS) return;
    this.reported = performance.now();
    this.announce(this.report);
  }
}
