import { orExit, prepareCheckout } from './checkout.js';

const PARENT_CHECK_MS = 500;

// npm passes a signal to stop on to its shell, and not every shell passes it on in turn.
const parent = process.ppid;
const watch = setInterval(() => {
  if (process.ppid === parent) return;
  clearInterval(watch);
  process.kill(process.pid, 'SIGTERM');
}, PARENT_CHECK_MS).unref();

await orExit(prepareCheckout);

// npm has moved to the package's folder, but a FOLDER that the user typed is relative to theirs.
process.chdir(process.env.INIT_CWD ?? '.');
process.argv.splice(2, 0, 'up');
await import(new URL('../nano-share.js', import.meta.url).href);
