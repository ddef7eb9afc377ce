import { html, type TemplateResult } from 'lit';
import { customElement } from 'lit/decorators.js';
import { Ellipsis, UserX } from 'lucide';
import type { Person } from '../../common/trust/trust-client.ts';
import { nano } from '../bridge/bridge.ts';
import '../ui/avatar.ts';
import { NanoElement } from '../ui/element.ts';
import { iconButton } from '../ui/icon.ts';
import { Live } from '../ui/live.ts';
import { openMenu } from '../ui/menu.ts';
import { confirm } from '../ui/prompts.ts';
import { whenLoaded } from '../ui/states.ts';
import { openPerson, verifiedBadge } from './person.ts';

/** A card with everyone whose name is pinned. */
@customElement('nano-known-people')
export class KnownPeople extends NanoElement {
  private readonly people = new Live(this, {
    load: () => nano.trust.known(),
    on: ['accounts.private-data', 'accounts.profiles'],
  });

  override render(): TemplateResult {
    return html`<section class="card stack">
      <div class="stack tight">
        <h2>People you know</h2>
        <p class="muted">
          Nano remembers which account is behind each name, and stops if that changes. To be sure of the first
          meeting too, compare safety numbers.
        </p>
      </div>
      ${whenLoaded(this.people, (people) =>
        people.length === 0
          ? html`<p class="muted">People appear here once you share a room or write to them.</p>`
          : html`<ul class="list">
              ${people.map(renderPerson)}
            </ul>`,
      )}
    </section>`;
  }
}

function renderPerson({ id, username, avatar, verified }: Person): TemplateResult {
  const entries = [{ label: 'Forget this name', icon: UserX, danger: true, run: () => forget(username) }];
  return html`<li>
    <nano-avatar .name=${username} .image=${avatar}></nano-avatar>
    <div class="grow row wrap"><span class="truncate">${username}</span>${verifiedBadge(verified)}</div>
    <button aria-label="Compare with ${username}" @click=${() => openPerson(id)}>Compare</button>
    ${iconButton(Ellipsis, `More for ${username}`, (event) => openMenu(event, entries))}
  </li>`;
}

function forget(username: string): Promise<boolean> {
  return confirm({
    title: `Forget ${username}?`,
    text:
      `Nano will accept whichever account the relay next calls ${username}. ` +
      'Do this only if they told you, outside Nano, that they have a new account.',
    action: 'Forget',
    danger: true,
    run: () => nano.trust.forget(username),
  });
}
