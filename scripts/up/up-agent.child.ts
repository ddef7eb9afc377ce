import type { AgentOptions } from '../../agent/agent.ts';
import { startLastingAgent } from '../../agent/terminal/agent/run.ts';
import { printable } from '../../agent/terminal/terminal.ts';
import { servePart } from './serve-part.ts';

await servePart<AgentOptions, void>(async (options) => {
  const agent = await startLastingAgent(options, (line) => process.stderr.write(`${printable(line)}\n`));
  const ready = Promise.resolve(options.search === 'solr' ? agent.search.ready() : undefined);
  return { ready, stop: () => agent.stop(), stopped: agent.stopped };
});
