/** The focused element, however deep in shadow trees. */
export function focusedElement(): HTMLElement | undefined {
  let element = document.activeElement;
  while (element?.shadowRoot?.activeElement) element = element.shadowRoot.activeElement;
  return element instanceof HTMLElement ? element : undefined;
}

/** Whether a key belongs to a field, a dialog or a menu, and so is no shortcut of the page. */
export function isKeyTaken(event: KeyboardEvent): boolean {
  const takers = 'input:not([type=checkbox]), textarea, select, dialog, wa-dropdown';
  return event.composedPath().some((target) => target instanceof Element && target.matches(takers));
}
