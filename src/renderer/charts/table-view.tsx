import { type ReactElement, useState } from 'react';
import type { TextTable } from '../../core/measure/text-table.ts';
import { Button } from '../controls/button.tsx';
import { Dialog } from '../controls/dialog.tsx';
import { Notice, Section, Swatch } from '../controls/layout.tsx';
import styles from './charts.module.css';
import { screenColour } from './screen-colour.ts';

interface TableProps {
  table: TextTable;
  /** The last column stays in view, as the first always does. */
  pinsLast?: boolean;
}

/** The first sentence stands under the table. The rest would not fit there, and opens on a press. */
function TableNotes({ title, notes }: Pick<TextTable, 'title' | 'notes'>): ReactElement {
  const [isOpen, setOpen] = useState(false);
  const [first, ...rest] = notes.join(' ').split(/(?<=\.) /);
  const isWarning = (note: string): boolean => note.startsWith('⚠');
  return (
    <div className={styles.notes}>
      <p>{first}</p>
      {rest.length > 0 && (
        <Button look="quiet" tip="What the numbers and their marks mean" onPress={() => setOpen(true)}>
          {notes.some(isWarning) ? '⚠ Warnings and notes' : 'More notes'}
        </Button>
      )}
      {isOpen && (
        <Dialog title={`Notes on ${title}`} width={560} onClose={() => setOpen(false)}>
          <Section>
            {notes.map((note) => (
              <Notice key={note} tone={isWarning(note) ? 'warning' : 'note'}>
                {note.replace(/^⚠ (?=\p{Lu})/u, '')}
              </Notice>
            ))}
          </Section>
        </Dialog>
      )}
    </div>
  );
}

/** A table of measurements, exactly as the report prints it. Its first column names the rows. */
export function TableView({ table: { title, columns, rows, notes }, pinsLast }: TableProps): ReactElement {
  return (
    <>
      <div className={styles.table} role="region" aria-label={`${title}, scrolling`} tabIndex={0}>
        <table aria-label={title} data-pins-last={pinsLast}>
          <thead>
            <tr>
              {columns.map(({ label, numeric }, column) => (
                <th key={column} scope="col" data-numeric={numeric} title={label}>
                  {label}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {rows.map(({ colour, cells }, row) => (
              <tr key={row}>
                {cells.map(({ text, hint, muted }, column) =>
                  columns[column].numeric || column > 0 ? (
                    <td key={column} data-numeric={columns[column].numeric} data-muted={muted} title={hint}>
                      {text}
                    </td>
                  ) : (
                    <th key={column} scope="row" title={hint ?? text}>
                      {colour && <Swatch colour={screenColour(colour)} />}
                      {text}
                    </th>
                  ),
                )}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
      {notes.length > 0 && <TableNotes title={title} notes={notes} />}
    </>
  );
}
