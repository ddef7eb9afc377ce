import type { Command } from 'commander';
import type { SearchMode } from '../../agent.ts';
import type { AgentPlace } from '../../config/local-settings.ts';
import { resolveUserPath } from '../../config/paths.ts';
import { requireYes } from '../accounts/questions.ts';
import { Terminal } from '../terminal.ts';
import { agentPlace } from './place.ts';

/** The options of all `agent` commands. Each declares its own few. */
interface Options {
  config?: string;
  computer?: string;
  search?: SearchMode;
  yes?: boolean;
  link?: boolean;
  links?: boolean;
  name?: string;
  access?: boolean;
  lines?: number;
  remove?: boolean;
  denyAnonymous?: 'true' | 'false';
  requireExplicitPeerTrust?: 'true' | 'false';
}

/** One run of an `agent` command. */
export class Invocation extends Terminal {
  readonly options: Options;
  readonly place: AgentPlace;

  constructor(command: Command) {
    super(command);
    this.options = command.optsWithGlobals<Options>();
    this.place = agentPlace(this, this.options.config);
  }

  /** A folder on another computer is for that one to resolve. */
  folder(typed: string): string {
    return this.options.computer ? typed : resolveUserPath(typed);
  }

  /** Fails unless the user agrees, or has passed `--yes`. */
  async confirm(question: string): Promise<void> {
    if (!this.options.yes) await requireYes(this, question);
  }
}
