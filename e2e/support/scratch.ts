import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';

/** Collects what a test starts, and undoes it in reverse order. */
export class Scratch {
  private readonly undo: (() => unknown)[] = [];

  defer(step: () => unknown) {
    this.undo.push(step);
  }

  folder() {
    const folder = realpathSync(mkdtempSync(path.join(tmpdir(), 'nano-')));
    this.defer(() => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
    return folder;
  }

  async dispose() {
    for (const step of this.undo.splice(0).reverse()) await step();
  }
}
