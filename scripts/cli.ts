import { messageOf } from '../common/errors.ts';
import { createProgram, failureLine } from './program.ts';
import { keepHeapSteady } from './steady-heap.ts';

// A reader such as `head` may close the pipe before the output ends.
process.stdout.on('error', (error: NodeJS.ErrnoException) => process.exit(error.code === 'EPIPE' ? 0 : 1));

keepHeapSteady();
createProgram().parseAsync().catch(fail).finally(exit);

function fail(error: unknown): void {
  if (process.env.NANO_DEBUG) console.error(error);
  if (process.stderr.isTTY) process.stderr.write('\r\x1b[K');
  process.stderr.write(failureLine(messageOf(error)));
  process.exitCode ||= 1;
}

/** Once the output is written, without waiting for idle timers and sockets. */
function exit(): void {
  process.stderr.write('', () => process.stdout.write('', () => process.exit()));
}
