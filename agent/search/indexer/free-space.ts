import { statfs } from 'node:fs/promises';
import { sleep } from '../../../common/async/sleep.ts';
import { formatSize } from '../../../common/wording/amounts.ts';

const CHECK_INTERVAL_MS = 2000;

/** Keeps the index from taking the last of its disk. */
export class FreeSpace {
  /** Set while there is too little. */
  note?: string;

  constructor(
    private readonly folder: string,
    private readonly reservedBytes: number,
  ) {}

  async isEnough(): Promise<boolean> {
    const disk = await statfs(this.folder).catch(() => undefined);
    const free = disk?.blocks ? disk.bavail * disk.bsize : Infinity;
    const shortage = `${formatSize(free)} is free, and indexer_reserved_space keeps ${formatSize(this.reservedBytes)}`;
    this.note = free < this.reservedBytes ? `Indexing waits for disk space: ${shortage}.` : undefined;
    return !this.note;
  }

  async wait(): Promise<void> {
    while (!(await this.isEnough())) await sleep(CHECK_INTERVAL_MS);
  }
}
