import { messageOf } from '../common/errors.ts';
import { createProgram, failureLine } from './program.ts';

// A reader such as `head` may close the pipe before the output ends.
process.stdout.on('error', (error: NodeJS.ErrnoException) => process.exit(error.code === 'EPIPE' ? 0 : 1));

try {
  await createProgram().parseAsync();
} catch (error) {
  if (process.env.NANO_DEBUG) console.error(error);
  if (process.stderr.isTTY) process.stderr.write('\r\x1b[K');
  process.stderr.write(failureLine(messageOf(error)));
  process.exitCode ||= 1;
}

// Exits once the output is written, without waiting for idle timers and sockets.
process.stderr.write('', () => process.stdout.write('', () => process.exit()));
