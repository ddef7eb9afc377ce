import { Console } from 'node:console';
import { exitWithParent } from '../../children/exit-with-parent.ts';
import { block, BlockReader } from './blocks.ts';
import { extractDocument } from './formats/document.ts';

// Its parent's end closes standard input. The watchdog covers a document that keeps this thread busy.
exitWithParent(() => undefined);
// Standard output carries the answers, and pdf.js prints warnings.
globalThis.console = new Console(process.stderr);

const requests = new BlockReader(process.stdin);

function answer(outcome: string, text: string): void {
  process.stdout.write(Buffer.concat([block(outcome), block(text)]));
}

async function serveOne(): Promise<void> {
  const limit = await requests.number();
  const name = (await requests.block()).toString();
  const pieces: Buffer[] = [];
  for (let piece; (piece = await requests.block()).length > 0;) pieces.push(piece);
  const { outcome, text } = await extractDocument(name, Buffer.concat(pieces.splice(0)), limit);
  answer(outcome, text);
}

answer('ready', '');
for (;;) await serveOne().catch(() => process.exit());
