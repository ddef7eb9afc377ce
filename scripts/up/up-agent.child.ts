import { Command } from 'commander';
import type { AgentOptions } from '../../agent/agent.ts';
import { startLastingAgent } from '../../agent/terminal/agent/run.ts';
import { Terminal } from '../../agent/terminal/terminal.ts';
import { servePart } from './serve-part.ts';

const terminal = new Terminal(new Command());

await servePart<AgentOptions, void>(async (options) => {
  const agent = await startLastingAgent(options, (line) => terminal.note(line));
  const ready = agent.search.ready((line) => terminal.progress(line));
  return { ready, stop: () => agent.stop(), stopped: agent.stopped };
});
