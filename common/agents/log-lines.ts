/** A line of `process.log` or `access.log`, taken apart for reading. */
export interface LogLine {
  time?: string;
  /** `process.log` only. */
  level?: string;
  /** `access.log` only. `who` is a kind and an id, as in `account:…`. */
  who?: string;
  room?: string;
  outcome?: string;
  /** The message, or the operation and its path. */
  text: string;
}

export function parseLogLine(line: string): LogLine {
  const record = parseLogRecord(line);
  const field = (value: unknown): string | undefined => (typeof value === 'string' ? value : undefined);
  const words = [
    record.msg,
    record.operation,
    record.path,
    (record.err as Partial<Error> | undefined)?.message,
  ];
  return {
    time: field(record.time),
    level: field(record.level),
    who: field(record.who),
    room: field(record.room),
    outcome: field(record.outcome),
    text: words.filter(field).join(' '),
  };
}

/** A line that a crash cut short comes back as its own message. */
export function parseLogRecord(line: string): Record<string, unknown> {
  try {
    return { ...(JSON.parse(line) as object) };
  } catch {
    return { msg: line };
  }
}
