import { html } from 'lit';
import { ref } from 'lit/directives/ref.js';
import type { AgentStatus } from '../../common/agents/admin-operations.ts';
import type { AgentView } from '../../common/agents/agent-directory.ts';
import { folderName } from '../../common/agents/wording.ts';
import { nano } from '../bridge/bridge.ts';
import '../ui/copy-field.ts';
import { openDialog } from '../ui/dialog.ts';
import { confirm } from '../ui/prompts.ts';
import { toast } from '../ui/toast.ts';
import { unlock, withAccess } from './access.ts';
import './folder-picker.ts';
import type { FolderPicker } from './folder-picker.ts';

export async function explainPairing(): Promise<void> {
  const { publicUrl, localOnly } = await nano.accounts.relayInfo();
  await openDialog({
    title: 'Add a computer',
    render: ({ close }) =>
      html`<p class="muted">
          Install Nano on the computer that holds the folders, and run this in its terminal. It then shows up
          here.
        </p>
        <nano-copy-field label="Command" .value=${`nano-share agent setup ${publicUrl}`}></nano-copy-field>
        <p class="callout warning" ?hidden=${!localOnly}>
          <span
            >This address works only on the computer that the relay runs on. To change that, set
            <code>public_url</code> in its <code>relay.yml</code>.</span
          >
        </p>
        <div class="actions"><button class="primary" @click=${() => close()}>Done</button></div>`,
  });
}

/** Resolves to the new drive's path. */
export async function addDrive({ id, name }: AgentView): Promise<string | undefined> {
  await unlock(id);
  let picker: FolderPicker | undefined;
  const create = async (): Promise<string> => {
    const folder = (await picker?.chosen()) ?? '';
    return withAccess(id, (access) => nano.agents.createDrive(access, folder));
  };
  return openDialog<string>({
    title: `Choose a folder on ${name}`,
    wide: true,
    render: ({ action, close, update }) =>
      html`<form class="stack" @submit=${action.submit(async () => close(await create()))}>
        <nano-folder-picker
          .agent=${id}
          @folder=${() => {
            action.error = undefined;
            update();
          }}
          ${ref((element) => (picker = element as FolderPicker))}
        ></nano-folder-picker>
        ${action.renderError()}
        <div class="actions">
          <button type="button" @click=${() => close()}>Cancel</button>
          ${action.renderSubmit('Choose this folder')}
        </div>
      </form>`,
  });
}

export async function deleteDrive(agent: string, path: string): Promise<void> {
  await unlock(agent);
  await confirm({
    title: `Stop sharing “${folderName(path)}”?`,
    text: 'No room will show it any more. The folder and its files stay on the computer.',
    action: 'Stop sharing',
    danger: true,
    run: () => withAccess(agent, (access) => nano.agents.deleteDrive(access, path)),
  });
}

export async function detachRoom(agent: AgentView, room: string, roomName: string): Promise<void> {
  await unlock(agent.id);
  await confirm({
    title: `Take the folder out of “${roomName}”?`,
    text: `${agent.name} will no longer serve this room. Its members and chat stay, and so do the files.`,
    action: 'Take out',
    danger: true,
    run: () => withAccess(agent.id, (access) => nano.agents.detach(access, room)),
  });
}

export async function changeSettings(agent: string, status: AgentStatus): Promise<void> {
  await unlock(agent);
  const save = (data: FormData): Promise<void> =>
    withAccess(agent, (access) =>
      nano.agents.configure(access, {
        name: String(data.get('name')),
        denyAnonymous: data.has('deny-links'),
        requireExplicitPeerTrust: data.has('verified-only'),
      }),
    );
  await openDialog({
    title: 'Computer settings',
    render: ({ action, close }) =>
      html`<form class="stack" @submit=${action.submit(async (_, data) => close(await save(data)))}>
        <label class="field"
          >Name <input name="name" value=${status.name} maxlength="64" required autofocus
        /></label>
        <label class="choice">
          <input type="checkbox" name="deny-links" ?checked=${status.denyAnonymous} />
          <span
            >Refuse links <small>Guests without an account get no files, whatever a room allows.</small></span
          >
        </label>
        <label class="choice">
          <input type="checkbox" name="verified-only" ?checked=${status.requireExplicitPeerTrust} />
          <span
            >Verified people only
            <small>Serve only those whose safety number you have compared, and no links.</small></span
          >
        </label>
        ${action.renderError()}
        <div class="actions">
          <button type="button" @click=${() => close()}>Cancel</button>
          ${action.renderSubmit('Save')}
        </div>
      </form>`,
  });
}

export async function rotateSecrets({ id, name }: AgentView): Promise<void> {
  await unlock(id);
  const rotated = await confirm({
    title: `Rotate the secrets of ${name}?`,
    text: 'Files are encrypted anew from now on, so the next download of each is slower. Nobody loses access.',
    action: 'Rotate',
    run: () => withAccess(id, (access) => nano.agents.rotateSecrets(access)),
  });
  if (rotated) toast('New secrets are in use.');
}

export async function removeComputer({ id, name }: AgentView): Promise<void> {
  await confirm({
    title: `Remove ${name}?`,
    text: 'Its folders leave every room, and stay on its disk. To use it again, it must be set up anew.',
    action: 'Remove',
    danger: true,
    run: () => nano.agents.revoke(id),
  });
}
