import { execFileSync } from 'node:child_process';

/** The living processes below `parent`, at any depth. */
export function descendantsOf(parent: number) {
  const rows = execFileSync('ps', ['-A', '-ww', '-o', 'pid=,ppid=,args='], { encoding: 'utf8' })
    .trim()
    .split('\n');
  const all = rows.map((row) => {
    const [pid, ppid, ...words] = row.trim().split(/\s+/);
    return { pid: Number(pid), ppid: Number(ppid), command: words.join(' ') };
  });
  const below = (pid: number): typeof all =>
    all.filter(({ ppid }) => ppid === pid).flatMap((child) => [child, ...below(child.pid)]);
  return below(parent);
}

/** An ended process that nobody has collected yet does not count. */
export function isRunning(pid: number) {
  try {
    return !execFileSync('ps', ['-o', 'stat=', '-p', String(pid)], { encoding: 'utf8' })
      .trim()
      .startsWith('Z');
  } catch {
    return false;
  }
}
