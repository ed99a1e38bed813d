import { FileSpreadsheet } from 'lucide-react';
import { type ClipboardEvent, type ReactElement, useState } from 'react';
import { isStandardRole } from '../../../core/edits/sheet.ts';
import { InputError } from '../../../core/errors.ts';
import { parseChanges } from '../../../core/sheet/check-changes.ts';
import { SHEET_COLUMN_IDS, SHEET_COLUMNS, type SheetColumn } from '../../../core/sheet/columns.ts';
import { PATTERN_FIELDS } from '../../../core/sheet/name-pattern.ts';
import { changesFromBlock, hasHeadings, isBlock } from '../../../core/sheet/paste.ts';
import { cellsOf, sheetScansOf } from '../../../core/sheet/study-cells.ts';
import type { Study } from '../../../core/study/records.ts';
import { Button } from '../../controls/button.tsx';
import { TextInput } from '../../controls/inputs.tsx';
import { Hint, Notice, Row } from '../../controls/layout.tsx';
import { asSentence, attempt } from '../../controls/messages.ts';
import { editSheet } from '../../state/jobs/experiment-edits.ts';
import { useShown } from '../../state/study/study-store.ts';
import { chooseFiles } from '../import/choose-files.ts';
import styles from './experiment.module.css';
import { type Proposal, proposalFromFile, proposalFromHeaders, proposalFromNames } from './proposals.ts';
import { SheetCell } from './sheet-cell.tsx';

const OF_SUBJECTS: readonly SheetColumn[] = ['subject', 'group', 'time', 'dose', 'timeZero'];

/** What is previewed, and why it cannot be applied if that is so. */
type Preview = Proposal & { readonly problem?: string };

function summaryOf({ problem, changes }: Preview): string {
  if (problem) return asSentence(problem);
  return changes.length > 0 ? 'The marked cells would change.' : 'Nothing would change.';
}

function previewOf(study: Study, given: Proposal | null, pattern: string): Preview | null {
  let proposal = given;
  try {
    if (pattern.trim()) proposal = proposalFromNames(study, pattern);
    if (proposal) parseChanges(study, proposal.changes);
    return proposal;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { changes: [], notices: [], ...proposal, problem: error.message };
  }
}

export function SheetTab(): ReactElement {
  const study = useShown((_, open) => open);
  const [proposal, setProposal] = useState<Proposal | null>(null);
  const [pattern, setPattern] = useState('');
  const scans = sheetScansOf(study);
  const preview = previewOf(study, proposal, pattern);
  const proposed = new Map(preview?.changes.map(({ scan, cells }) => [scan, cells]));
  const propose = (next: Proposal | null): void => {
    setPattern('');
    setProposal(next);
  };
  const fillFromFile = async (): Promise<void> => {
    const [chosen] = await chooseFiles(false);
    if (chosen) propose(await proposalFromFile(chosen.name, chosen.file));
  };
  const paste = (event: ClipboardEvent, row: number, column: SheetColumn): void => {
    const text = event.clipboardData.getData('text/plain');
    if (!isBlock(text)) return;
    event.preventDefault();
    const scanIds = scans.slice(row).map(({ id }) => id);
    attempt(async () =>
      propose(
        hasHeadings(text)
          ? await proposalFromFile('The pasted sheet', new Blob([text]))
          : { changes: changesFromBlock(text, scanIds, column), notices: [] },
      ),
    );
  };
  const apply = async (): Promise<void> => {
    await editSheet(preview?.changes ?? []);
    propose(null);
  };
  return (
    <div className={styles.tab}>
      <div className={styles.bar}>
        <Button icon={FileSpreadsheet} tip="Read a CSV or Excel file with a row for each scan" onPress={fillFromFile}>
          Fill from a file
        </Button>
        <Button
          tip="Take the subject, the date and the tracer from each scan’s own file"
          onPress={() => propose(proposalFromHeaders(study))}
        >
          Fill from the headers
        </Button>
        <TextInput
          name="Pattern in the names"
          tip={`Fills the sheet from the scans’ names. The fields are ${PATTERN_FIELDS}, and * stands for any text.`}
          placeholder="Fill from the names, as in {subject}_{time}"
          value={pattern}
          onChange={setPattern}
        />
      </div>
      {preview ? (
        <Notice tone={preview.problem ? 'warning' : 'note'}>
          <p>{[summaryOf(preview), ...preview.notices].join(' ')}</p>
          <Row>
            <Button
              look="primary"
              tip="Write the marked cells into the study"
              disabled={preview.problem !== undefined || preview.changes.length === 0}
              onPress={apply}
            >
              Apply
            </Button>
            <Button tip="Leave the sheet as it is" onPress={() => propose(null)}>
              Cancel
            </Button>
          </Row>
        </Notice>
      ) : (
        <Hint>Type in a cell, or paste cells from a spreadsheet. The sheet wins over what the files say.</Hint>
      )}
      <div className={styles.sheet} role="region" aria-label="Sample sheet, scrolling" tabIndex={0}>
        <table aria-label="Sample sheet">
          <thead>
            <tr>
              {['Scan', ...Object.values(SHEET_COLUMNS)].map((heading) => (
                <th key={heading} scope="col">
                  {heading}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {scans.map((scan, row) => {
              const cells = cellsOf(study, scan);
              const own = proposed.get(scan.id);
              const isStandard = isStandardRole(own?.role ?? cells.role);
              return (
                <tr key={scan.id}>
                  <th scope="row" title={scan.origin.fileName}>
                    {scan.name}
                  </th>
                  {SHEET_COLUMN_IDS.map((column) => {
                    const isUnused = isStandard && OF_SUBJECTS.includes(column);
                    return (
                      <SheetCell
                        key={column}
                        scan={scan}
                        column={column}
                        text={isUnused ? '' : cells[column]}
                        proposed={isUnused ? undefined : own?.[column]}
                        isLocked={preview !== null || isUnused}
                        onPaste={(event) => paste(event, row, column)}
                      />
                    );
                  })}
                </tr>
              );
            })}
          </tbody>
        </table>
      </div>
    </div>
  );
}
