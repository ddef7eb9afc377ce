const UNITS = ['kB', 'MB', 'GB', 'TB', 'PB'];

/** In powers of 1,000, as file managers show sizes. */
export function formatSize(bytes: number): string {
  if (bytes < 1000) return `${Math.round(bytes)} B`;
  let value = bytes / 1000;
  let unit = 0;
  for (; value >= 999.5 && unit < UNITS.length - 1; unit++) value /= 1000;
  return `${value < 10 ? Math.round(value * 10) / 10 : Math.round(value)} ${UNITS[unit]}`;
}

/** "1 file", "2,000 files". */
export function counted(count: number, one: string, many = `${one}s`): string {
  // The first use of Intl takes longer than a short command's own work.
  const figure = Number.isInteger(count) && count < 1000 ? count : count.toLocaleString('en');
  return `${figure} ${count === 1 ? one : many}`;
}

/** A span of time in its largest unit, rounded: "40 seconds", "3 hours". */
export function formatDuration(milliseconds: number): string {
  const seconds = Math.max(1, Math.round(milliseconds / 1000));
  if (seconds < 60) return counted(seconds, 'second');
  const minutes = Math.round(seconds / 60);
  if (minutes < 60) return counted(minutes, 'minute');
  const hours = Math.round(minutes / 60);
  return hours < 48 ? counted(hours, 'hour') : counted(Math.round(hours / 24), 'day');
}

/** "just now", "5 minutes ago". */
export function formatAge(time: number): string {
  const age = Date.now() - time;
  return age < 60_000 ? 'just now' : `${formatDuration(age)} ago`;
}
