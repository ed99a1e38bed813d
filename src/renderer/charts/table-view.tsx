import type { ReactElement } from 'react';
import type { TextTable } from '../../core/measure/text-table.ts';
import { SERIES } from '../../core/study/series.ts';
import { Swatch } from '../controls/layout.tsx';
import styles from './charts.module.css';

interface TableProps {
  table: TextTable;
  /** The last column stays in view, as the first always does. */
  pinsLast?: boolean;
}

/** A table of measurements, exactly as the report prints it. Its first column names the rows. */
export function TableView({ table: { title, columns, rows, notes }, pinsLast }: TableProps): ReactElement {
  return (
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
          {rows.map(({ series, cells }, row) => (
            <tr key={row}>
              {cells.map(({ text, hint, muted }, column) =>
                columns[column].numeric || column > 0 ? (
                  <td key={column} data-numeric={columns[column].numeric} data-muted={muted} title={hint}>
                    {text}
                  </td>
                ) : (
                  <th key={column} scope="row" title={hint ?? text}>
                    {series && <Swatch colour={SERIES[series].colour} />}
                    {text}
                  </th>
                ),
              )}
            </tr>
          ))}
        </tbody>
      </table>
      {notes.length > 0 && <p>{notes.join(' ')}</p>}
    </div>
  );
}
