import type { CommandId } from '../../core/commands.ts';
import { attempt } from '../controls/messages.ts';
import { type Tool, useViewer } from './viewer-store.ts';

/** Backing up needs the system's dialog, so it is the shell's alone. */
export type Actions = Record<Exclude<CommandId, `tool-${Tool}` | 'back-up'>, () => unknown>;

const registered: Partial<Record<CommandId, () => unknown>> = {};

export function registerCommands(actions: Actions): void {
  Object.assign(registered, actions);
}

/** Carries out a menu item, a shortcut or a toolbar button. */
export function runCommand(id: CommandId): void {
  if (id.startsWith('tool-')) useViewer.setState({ tool: id.slice('tool-'.length) as Tool });
  else attempt(() => registered[id]?.());
}
