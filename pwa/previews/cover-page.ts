import { focusedElement } from '../ui/focus.ts';

/** It floats above a preview, and reports the downloads that start there. */
const STAYS_USABLE = 'nano-transfers-panel';

/**
 * Makes the rest of the app inert, and returns the way back. Unlike a modal dialog, this leaves toasts,
 * menus and dialogs usable, since they live directly in the body.
 */
export function coverPage(cover: Element): () => void {
  const covered: HTMLElement[] = [];
  for (let element: Element | null = cover; element && element.parentNode !== document.body;) {
    const parent: ParentNode | null = element.parentNode;
    for (const sibling of parent?.children ?? []) {
      const isSpared = sibling === element || sibling.matches(STAYS_USABLE);
      if (!isSpared && sibling instanceof HTMLElement && !sibling.inert) covered.push(sibling);
    }
    element = parent instanceof ShadowRoot ? parent.host : element.parentElement;
  }
  for (const element of covered) element.inert = true;
  return () => {
    for (const element of covered) element.inert = false;
  };
}

/** Whether the focus is on something that is still usable while the page is covered. */
export function isFocusInUse(): boolean {
  let element: Element | undefined = focusedElement();
  if (element === document.body) return false;
  while (element && !element.closest('[inert]'))
    element = (element.getRootNode() as Partial<ShadowRoot>).host;
  return element === undefined;
}
