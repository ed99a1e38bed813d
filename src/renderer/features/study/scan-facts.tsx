import { CopyCheck } from 'lucide-react';
import type { ReactElement } from 'react';
import { durationText } from '../../../core/duration.ts';
import { freeName } from '../../../core/edits/marks.ts';
import { withScan } from '../../../core/edits/scans.ts';
import { addSubject, assignSubject, joinNamesakeSubject, nameSubject } from '../../../core/edits/subjects.ts';
import { withTracersFollowed } from '../../../core/edits/tracers.ts';
import { clockText, offsetText, parseTime } from '../../../core/moment.ts';
import type { ScanRecord, Study } from '../../../core/study/records.ts';
import { isAnalysed } from '../../../core/study/scans.ts';
import { subjectLabelOf, subjectNameOf } from '../../../core/study/subjects.ts';
import { Button } from '../../controls/button.tsx';
import { Select, TextInput } from '../../controls/inputs.tsx';
import { Hint, Section, Setting } from '../../controls/layout.tsx';
import { edit, endGesture } from '../../state/study/editing.ts';
import { useShown, useStudyStore } from '../../state/study/study-store.ts';
import { RoleSetting } from './role-setting.tsx';

const NEW_SUBJECT = 'new';
const NAMING = 'subject';

function chooseSubject(choice: string): void {
  edit((study, { id }) =>
    choice === NEW_SUBJECT
      ? addSubject(study, id, freeName('Subject', study.subjects))
      : assignSubject(study, id, choice || null),
  );
}

/** A subject that the user has just given the name of another is that subject. */
function finishNaming(): void {
  if (useStudyStore.getState().gesture === NAMING)
    edit((study, { subjectId }) => joinNamesakeSubject(study, subjectId), NAMING);
  endGesture();
}

function giveAllScansTracer(study: Study, { tracer }: ScanRecord): Study {
  const scans = study.scans.map((scan) => (isAnalysed(scan) ? { ...scan, tracer } : scan));
  return withTracersFollowed(
    { ...study, scans },
    scans.filter(isAnalysed).map(({ id }) => id),
  );
}

function finishTracer(): void {
  if (useStudyStore.getState().gesture === 'tracer')
    edit((study, { id }) => withTracersFollowed(study, [id]), 'tracer');
  endGesture();
}

function SubjectSettings(): ReactElement {
  const name = useShown((scan, study) => subjectNameOf(study, scan.subjectId));
  const subjectId = useShown((scan) => scan.subjectId);
  const subjects = useShown((_, study) =>
    study.subjects.map(({ id }) => [id, subjectLabelOf(study, id) || 'Unnamed'] as const),
  );
  const scanCount = useShown((_, { scans }) => scans.length);
  const ownCount = useShown((scan, { scans }) => scans.filter((other) => other.subjectId === scan.subjectId).length);
  return (
    <>
      <Setting label="Subject">
        <TextInput
          name="Subject"
          tip="The name of the patient, animal or phantom, in all of its scans"
          value={name}
          onChange={(text) => edit((study, { id }) => nameSubject(study, id, text), NAMING)}
          onDone={finishNaming}
        />
      </Setting>
      {ownCount > 1 && <Hint>Typing here renames the subject in all {ownCount} of its scans.</Hint>}
      {scanCount > 1 && (
        <Setting label="Belongs to">
          <Select
            name="Belongs to"
            tip="Moves the scan on show, and no other, to another subject"
            value={subjectId ?? ''}
            choices={[['', 'No subject'], ...subjects, [NEW_SUBJECT, 'A new subject']]}
            onChange={chooseSubject}
          />
        </Setting>
      )}
    </>
  );
}

/** Whose the scan on show is, of when, and what it is for. */
export function ScanFacts(): ReactElement {
  const { date, time, givenHours, tracer } = useShown((scan) => scan);
  const offset = offsetText(parseTime(time)?.offsetSeconds);
  const hasOtherTracers = useShown((scan, { scans }) =>
    scans.filter(isAnalysed).some((other) => other.tracer !== scan.tracer),
  );
  const type = (key: 'date' | 'time' | 'tracer', text: string): void =>
    edit((study, { id }) => withScan(study, id, { [key]: text }), key);
  return (
    <Section title="The scan on show">
      <SubjectSettings />
      <Setting label="Date">
        <TextInput
          name="Date"
          type="date"
          tip="The day of this scan"
          value={date}
          onChange={(text) => type('date', text)}
          onDone={endGesture}
        />
      </Setting>
      <Setting label="Time">
        <TextInput
          name="Time"
          type="time"
          step={1}
          tip={
            offset ? `When this scan began, at UTC${offset}` : 'When this scan began. It orders the scans of one day.'
          }
          value={clockText(time)}
          onChange={(text) => type('time', text && text.padEnd(8, ':00') + offset)}
          onDone={endGesture}
        />
      </Setting>
      {givenHours !== null && (
        <Hint>
          The sample sheet puts this scan at {durationText(givenHours)}, which takes the place of its date and time.
        </Hint>
      )}
      <Setting label="Tracer">
        <TextInput
          name="Tracer"
          tip="The tracer in this scan"
          value={tracer}
          onChange={(text) => type('tracer', text)}
          onDone={finishTracer}
        />
        {hasOtherTracers && (
          <Button icon={CopyCheck} tip="Give every scan this tracer" onPress={() => edit(giveAllScansTracer)} />
        )}
      </Setting>
      <RoleSetting />
    </Section>
  );
}
