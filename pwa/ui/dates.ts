const clock = new Intl.DateTimeFormat(undefined, { timeStyle: 'short' });
const calendar = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium' });

/** The furthest that a `Date` reaches. Times come from other people's disks and clocks. */
const LAST_TIME = 8.64e15;

function dateOf(time: number): Date {
  return new Date(Math.min(LAST_TIME, Math.max(-LAST_TIME, time || 0)));
}

export function formatTime(time: number): string {
  return clock.format(dateOf(time));
}

/** "Today", "Yesterday", or the date. */
export function formatDay(time: number): string {
  const day = dateOf(time).toDateString();
  const reference = new Date();
  if (day === reference.toDateString()) return 'Today';
  reference.setDate(reference.getDate() - 1);
  return day === reference.toDateString() ? 'Yesterday' : calendar.format(dateOf(time));
}

export function formatDateTime(time: number): string {
  return `${formatDay(time)}, ${formatTime(time)}`;
}
