import { Worker } from 'node:worker_threads';

const CHECK_INTERVAL_MS = 1000;

// Runs on a thread of its own, since a document can keep the main one busy for ever.
const WATCHDOG = `
  const { parent, interval, grace } = require('node:worker_threads').workerData;
  setInterval(() => {
    try {
      process.kill(parent, 0);
      if (process.ppid === parent) return;
    } catch {}
    setTimeout(() => process.kill(process.pid, 'SIGKILL'), grace);
  }, interval);
`;

/**
 * Every Node child calls this first. When its parent is gone, however that ended, `leave` runs, and the
 * process is killed if it is still there `graceMs` later.
 */
export function exitWithParent(leave: () => void = () => process.exit(), graceMs = 0): void {
  process.once('disconnect', leave);
  if (!process.connected) leave();
  // Ctrl+C reaches the whole process group. The parent decides the order in which its children end.
  process.on('SIGINT', () => undefined);
  const workerData = { parent: process.ppid, interval: CHECK_INTERVAL_MS, grace: graceMs };
  new Worker(WATCHDOG, { eval: true, workerData, execArgv: [] }).unref();
}
