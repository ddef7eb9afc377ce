import { html, nothing } from 'lit';
import type { OnClash } from '../../../common/drive/entry.ts';
import { quoted } from '../../../common/drive/path.ts';
import { counted } from '../../../common/wording/amounts.ts';
import { openDialog } from '../../ui/dialog.ts';

type ClashChoice = Exclude<OnClash, 'fail'>;

interface Clash {
  name: string;
  /** An uploaded folder joins the one that is there, and replaces only files of the same name. */
  merges?: boolean;
}

/** Asks what to do about each name that is taken. Once the question is dismissed, the rest are skipped. */
export async function chooseForClashes<T extends Clash>(clashes: T[]): Promise<[T, ClashChoice][]> {
  const choices: [T, ClashChoice][] = [];
  let forAll: ClashChoice | undefined;
  for (const clash of clashes) {
    const others = clashes.length - choices.length - 1;
    const answer = forAll ? undefined : await askAbout(clash, others);
    if (!answer || answer.forAll) forAll ??= answer?.choice ?? 'skip';
    choices.push([clash, answer?.choice ?? forAll ?? 'skip']);
  }
  return choices;
}

function askAbout(
  { name, merges }: Clash,
  others: number,
): Promise<{ choice: ClashChoice; forAll: boolean } | undefined> {
  const consequence = merges
    ? 'Merging replaces files of the same name, and moves the old ones to the trash.'
    : 'Replacing moves the old one to the trash.';
  const forAllBox = html`<label class="choice">
    <input type="checkbox" name="all" /> Do the same for ${counted(others, 'other item')}
  </label>`;
  return openDialog({
    title: `${quoted(name)} is already there`,
    render: ({ action, close }) =>
      html`<form
        class="stack"
        @submit=${action.submit(async (field) => close({ choice: field('choice') as ClashChoice, forAll: field('all') !== '' }))}
      >
        <p class="muted">${consequence} Keeping both adds a number to the new name.</p>
        ${others > 0 ? forAllBox : nothing}
        <div class="actions">
          <button name="choice" value="skip">Skip</button>
          <button name="choice" value="replace">${merges ? 'Merge' : 'Replace'}</button>
          <button name="choice" value="keep-both" class="primary" autofocus>Keep both</button>
        </div>
      </form>`,
  });
}
