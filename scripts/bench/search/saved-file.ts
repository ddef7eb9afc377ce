import { rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { sleep } from '../../../common/async/sleep.ts';
import type { Engine } from '../../../common/search/results.ts';
import { type Bench, inTurn, seconds } from '../harness/row.ts';
import type { Rig } from './rig.ts';

const WORD = 'freshly';
const POLL_MS = 25;
const PATIENCE_MS = 60_000;

/** For each run: from saving a file on the disk until a member finds it by its content. The file is then deleted. */
export async function secondsUntilFound(bench: Bench, rig: Rig, engine: Engine): Promise<number[]> {
  const file = path.join(rig.folder, 'saved.txt');
  const untilHits = async (wanted: number): Promise<void> => {
    const signal = AbortSignal.timeout(PATIENCE_MS);
    while ((await rig.search(engine, WORD)).total !== wanted) await sleep(POLL_MS, signal);
  };
  const saveAndFind = async (): Promise<number> => {
    writeFileSync(file, `A ${WORD} saved note.`);
    const taken = await seconds(() => untilHits(1));
    rmSync(file);
    await untilHits(0);
    return taken;
  };
  return (await inTurn(bench, { saveAndFind })).saveAndFind;
}
