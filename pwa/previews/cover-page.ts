/**
 * Makes the rest of the app inert, and returns the way back. Unlike a modal dialog, this leaves toasts,
 * menus and dialogs usable, since they live directly in the body.
 */
export function coverPage(cover: Element): () => void {
  const covered: HTMLElement[] = [];
  for (let element: Element | null = cover; element && element.parentNode !== document.body;) {
    const parent: ParentNode | null = element.parentNode;
    for (const sibling of parent?.children ?? []) {
      if (sibling !== element && sibling instanceof HTMLElement && !sibling.inert) covered.push(sibling);
    }
    element = parent instanceof ShadowRoot ? parent.host : element.parentElement;
  }
  for (const element of covered) element.inert = true;
  return () => {
    for (const element of covered) element.inert = false;
  };
}
