import { logsOperation, MAX_LOG_LINES } from '../../../common/agents/admin-operations.ts';
import { parseLogLine, parseLogRecord } from '../../../common/agents/log-lines.ts';
import { readLocalSettings } from '../../config/config.ts';
import { logFile, readLogTail } from '../../logs/read-log.ts';
import type { Invocation } from './invocation.ts';
import { withTarget } from './target.ts';

export async function showLogs(invocation: Invocation): Promise<void> {
  const lines = await readLines(invocation);
  const readable = lines.map(parseLogLine).map(({ time, level, who, room, outcome, text }) => {
    return [time, level, who, outcome && room, outcome, text].filter(Boolean).join('  ');
  });
  invocation.print(lines.map(parseLogRecord), readable);
}

async function readLines(invocation: Invocation): Promise<string[]> {
  const { access, computer, lines = MAX_LOG_LINES } = invocation.options;
  const log = access ? 'access' : 'process';
  // Here the file is read directly: the log matters most when the agent does not start.
  if (!computer) return readLogTail(logFile(await readLocalSettings(invocation.place), log), lines);
  return (await withTarget(invocation, (agent) => agent.run(logsOperation, { log, lines }))).lines;
}
