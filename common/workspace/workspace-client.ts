import * as z from 'zod';
import type { Section } from '../accounts/private-data.ts';
import type { PeerClient } from '../client/peer-client.ts';
import { randomId } from '../crypto/suite.ts';
import { NanoError } from '../errors.ts';
import { FIRST_GROUPS, type Group, HOME_GROUP, MAX_GROUP_NAME_LENGTH, MAX_GROUPS, placed } from './layout.ts';

const SECTION = 'workspace';

const workspaceSchema = z.looseObject({
  groups: z.array(
    z.looseObject({ id: z.string(), name: z.string(), collapsed: z.boolean(), items: z.array(z.string()) }),
  ),
});

export type WorkspaceEvents = {
  'workspace.changed': undefined;
};

/** The sidebar's groups. They are part of the account's private data, and so follow it to every device. */
export class WorkspaceClient {
  private readonly section: Section<{ groups: Group[] }>;

  constructor(client: PeerClient) {
    this.section = client.accounts.section<{ groups: Group[] }>(SECTION, workspaceSchema, {
      groups: FIRST_GROUPS,
    });
    client.events.on('accounts.private-data', ({ section }) => {
      if (section === SECTION) client.events.emit('workspace.changed');
    });
  }

  async groups(): Promise<Group[]> {
    return (await this.section.get()).groups;
  }

  async addGroup(name: string): Promise<string> {
    const group = { id: randomId(), name: checkName(name), collapsed: false, items: [] };
    await this.change((groups) => {
      if (groups.length < MAX_GROUPS) return [...groups, group];
      throw new NanoError('limit-exceeded', `A workspace holds ${MAX_GROUPS} groups at most.`);
    });
    return group.id;
  }

  async renameGroup(id: string, name: string): Promise<void> {
    await this.set(id, { name: checkName(name) });
  }

  setCollapsed(id: string, collapsed: boolean): Promise<void> {
    return this.set(id, { collapsed });
  }

  /** Its rooms and dialogues return to the home group. */
  removeGroup(id: string): Promise<void> {
    return this.change((groups) => groups.filter((group) => group.id !== id || id === HOME_GROUP));
  }

  moveGroup(id: string, position: number): Promise<void> {
    return this.change((groups) => {
      const group = groups.find((candidate) => candidate.id === id);
      return group ? placed(groups, group, position) : groups;
    });
  }

  /** Makes these the group's items, in this order, and takes them out of any other. */
  arrange(id: string, items: string[]): Promise<void> {
    const without = (group: Group): string[] => group.items.filter((item) => !items.includes(item));
    return this.change((groups) =>
      groups.map((group) => ({ ...group, items: group.id === id ? items : without(group) })),
    );
  }

  private set(id: string, fields: Partial<Group>): Promise<void> {
    return this.change((groups) =>
      groups.map((group) => (group.id === id ? { ...group, ...fields } : group)),
    );
  }

  private async change(edit: (groups: Group[]) => Group[]): Promise<void> {
    await this.section.update((workspace) => ({ ...workspace, groups: edit(workspace.groups) }));
  }
}

function checkName(typed: string): string {
  const name = typed.trim();
  if (name !== '' && name.length <= MAX_GROUP_NAME_LENGTH) return name;
  throw new NanoError('invalid-input', `A group's name has 1 to ${MAX_GROUP_NAME_LENGTH} characters.`);
}
