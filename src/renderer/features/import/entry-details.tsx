import { useState, type ReactElement } from 'react';
import { formatShape } from '../../../core/image/image.ts';
import type { Parameters } from '../../../core/parameters.ts';
import { RECONSTRUCTION_FIELDS } from '../../../core/scanner/settings.ts';
import { findScan } from '../../../core/study/scans.ts';
import type { ImportEntry } from '../../../main/services/events.ts';
import { Button } from '../../controls/button.tsx';
import { FieldForm } from '../../controls/field-form.tsx';
import { Hint, Row, Setting, Stack } from '../../controls/layout.tsx';
import { shownIn, useStudyStore } from '../../state/study/study-store.ts';
import { GeometryForm } from '../geometry/geometry-form.tsx';
import { OriginFacts } from '../geometry/origin-facts.tsx';
import { retryImport, type StoredEntry } from './import-store.ts';

interface ChoiceProps {
  choices: Extract<ImportEntry, { status: 'choice' }>['choices'];
  token: string;
}

export function MatrixChoice({ choices, token }: ChoiceProps): ReactElement {
  return (
    <Stack>
      <p>Which of them is the scan?</p>
      <Row>
        {choices.map(({ name, shape }) => (
          <Button key={name} tip="Import this one" onPress={() => retryImport(token, { variable: name })}>
            {name} ({formatShape(shape)})
          </Button>
        ))}
      </Row>
    </Stack>
  );
}

function RawForm({ token }: { token: string }): ReactElement {
  const [values, setValues] = useState<Parameters>({});
  return (
    <>
      <Hint>This scan was reconstructed from its raw signal. Another reconstruction joins the same study.</Hint>
      <FieldForm
        fields={RECONSTRUCTION_FIELDS}
        values={values}
        onChange={(key, value) => setValues({ ...values, [key]: value })}
      />
      <Setting label="">
        <Button
          tip="Reconstruct the raw signal with these settings"
          onPress={() => retryImport(token, { reconstruction: values })}
        >
          Reconstruct again
        </Button>
      </Setting>
    </>
  );
}

/** What was read from a file, and what the user may want to correct. */
export function ImportedScan({ entry }: { entry: StoredEntry }): ReactElement {
  // A scan that has been taken apart is gone, and its first part is on show in its place.
  const scan = useStudyStore((state) => {
    const open = shownIn(state);
    if (open?.study.id !== entry.study) return undefined;
    const wasSplit = state.past.some(({ scanId }) => scanId === entry.scan);
    return findScan(open.study, entry.scan) ?? (wasSplit ? open.scan : undefined);
  });
  if (!scan) return <progress aria-label="Opening" />;
  return (
    <Stack>
      <OriginFacts scan={scan} />
      <GeometryForm scan={scan} />
      {entry.retry && <RawForm token={entry.retry} />}
    </Stack>
  );
}
