import { type CommandId, COMMANDS } from '../../core/commands.ts';

const isMac = navigator.userAgent.includes('Mac OS');

/** An accelerator as the user's keyboard has it. */
export function describeKeys(keys: string): string {
  return keys
    .replace('CmdOrCtrl', isMac ? '⌘' : 'Ctrl')
    .replace('Plus', '+')
    .replace('Page', 'Page ');
}

function matches(keys: string, event: KeyboardEvent): boolean {
  const parts = keys.split('+');
  const key = parts[parts.length - 1].toLowerCase();
  const pressed = event.key === '+' || event.key === '=' ? 'plus' : event.key.toLowerCase();
  // Digits and signs need Shift on some keyboards, so only a letter is told apart by it.
  const shiftFits = !/^[a-z]$/.test(key) || parts.includes('Shift') === event.shiftKey;
  const isSame = pressed === key || (key === 'delete' && pressed === 'backspace');
  return (
    isSame && shiftFits && !event.altKey && parts.includes('CmdOrCtrl') === (isMac ? event.metaKey : event.ctrlKey)
  );
}

function commandFor(event: KeyboardEvent): CommandId | undefined {
  return (Object.keys(COMMANDS) as CommandId[]).find((id) =>
    [COMMANDS[id].keys, COMMANDS[id].otherKeys].some((keys) => keys && matches(keys, event)),
  );
}

function isTyping({ target }: KeyboardEvent): boolean {
  return target instanceof Element && target.matches('textarea, input:not([type=checkbox], [type=range])');
}

/** A closed list that has the focus would take a letter as the choice of the entry that starts with it. */
function wouldChangeList({ target, key, ctrlKey, metaKey, altKey }: KeyboardEvent): boolean {
  return target instanceof HTMLSelectElement && /^\S$/u.test(key) && !ctrlKey && !metaKey && !altKey;
}

export function listenForShortcuts(run: (id: CommandId) => void): void {
  addEventListener('keydown', (event) => {
    if (event.defaultPrevented || document.querySelector('dialog[open]')) return;
    if (wouldChangeList(event)) event.preventDefault();
    const id = commandFor(event);
    if (!id) return;
    const belongsToText =
      id === 'undo' || id === 'redo' || (id !== 'help' && !COMMANDS[id].keys?.includes('CmdOrCtrl'));
    if (belongsToText && isTyping(event)) return;
    event.preventDefault();
    run(id);
  });
}
