import type { ReactElement } from 'react';
import { type CommandId, COMMANDS } from '../../core/commands.ts';
import { Button, type ButtonProps } from '../controls/button.tsx';
import { runCommand } from './commands.ts';
import { describeKeys } from './shortcuts.ts';

/** A button for a command, with its shortcut in the tooltip. */
export function CommandButton({
  id,
  ...button
}: Omit<ButtonProps, 'tip' | 'onPress'> & { id: CommandId }): ReactElement {
  const { label, keys } = COMMANDS[id];
  const name = label.replace('…', '');
  const tip = keys ? `${name} (${describeKeys(keys)})` : name;
  return <Button {...button} name={button.children ? undefined : name} tip={tip} onPress={() => runCommand(id)} />;
}
