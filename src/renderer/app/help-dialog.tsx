import { Fragment, type ReactElement } from 'react';
import { COMMANDS, MENUS } from '../../core/commands.ts';
import { APP_VERSION } from '../../core/version.ts';
import { Button } from '../controls/button.tsx';
import { Dialog } from '../controls/dialog.tsx';
import { Hint } from '../controls/layout.tsx';
import { describeKeys } from '../state/shortcuts.ts';
import { closeDialog } from '../state/workspace.ts';
import styles from './app.module.css';
import { saveErrorLog } from './error-log.ts';

type Sheet = [heading: string, rows: string[][]];

const GESTURES: Sheet[] = [
  [
    'Mouse in a pane',
    [
      ['Use the tool', 'Drag'],
      ['Keep to 45°, or square', 'Shift+drag'],
      ['Window and level', 'Right drag'],
      ['Pan', 'Middle drag'],
      ['Zoom, or next slice', 'Wheel'],
      ['Zoom a volume', 'Ctrl+wheel'],
      ['One pane, and back', 'Double-click its title'],
      ['Add a missed vial', 'Double-click the plot'],
    ],
  ],
  [
    'Keys in a pane',
    [
      ['Place an annotation', 'Enter'],
      ['Move it, or pan', 'Arrows'],
      ['Move its end', 'Alt+arrows'],
      ['In larger steps', 'Shift+arrows'],
      ['Select nothing', 'Esc'],
    ],
  ],
];

const SHORTCUTS = MENUS.map((menu): Sheet => [
  menu,
  Object.values(COMMANDS).flatMap(({ menu: its, label, keys, otherKeys }) =>
    its === menu && keys
      ? [[label.replace('…', ''), [keys, otherKeys ?? []].flat().map(describeKeys).join(' or ')]]
      : [],
  ),
]);

export function HelpDialog(): ReactElement {
  const footer = (
    <>
      <Hint>ZeroPhase {APP_VERSION}. For research: it is not a medical device.</Hint>
      <Button tip="To send with a report of a fault. It holds no names, notes or images." onPress={saveErrorLog}>
        {COMMANDS['save-log'].label}
      </Button>
    </>
  );
  return (
    <Dialog title={COMMANDS.help.label} width={960} footer={footer} onClose={closeDialog}>
      <div className={styles.help}>
        {[...SHORTCUTS, ...GESTURES].map(([heading, rows]) => (
          <section key={heading}>
            <h3>{heading}</h3>
            <dl>
              {rows.map(([action, keys]) => (
                <Fragment key={action}>
                  <dt>{action}</dt>
                  <dd>{keys}</dd>
                </Fragment>
              ))}
            </dl>
          </section>
        ))}
      </div>
    </Dialog>
  );
}
