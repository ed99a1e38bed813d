import type { KeyboardEvent } from 'react';

/** Takes the focus from a text box, so that the next key is a shortcut. A dialog stays open, and closes at the next Escape. */
export function leaveBox(event: KeyboardEvent<HTMLElement>): void {
  event.preventDefault();
  event.currentTarget.blur();
}
