import type { ReactElement } from 'react';
import { MAX_NOTES_LENGTH, MAX_TAGS, type StudyFields } from '../../../core/study/records.ts';
import { DraftTextInput, TextInput } from '../../controls/inputs.tsx';
import { Section, Setting } from '../../controls/layout.tsx';
import { tell } from '../../controls/messages.ts';
import { edit, endGesture } from '../../state/study/editing.ts';
import { useShown } from '../../state/study/study-store.ts';
import { GeometryForm } from '../geometry/geometry-form.tsx';
import { OriginFacts } from '../geometry/origin-facts.tsx';
import { ScanFacts } from './scan-facts.tsx';
import { ScanList } from './scan-list.tsx';

export const STUDY_NAME_INPUT_ID = 'study-name';
export const NOTES_INPUT_ID = 'study-notes';

const TEXT_FIELDS = [
  { key: 'name', label: 'Name', tip: 'The study’s name in the library and the report', id: STUDY_NAME_INPUT_ID },
  { key: 'scanner', label: 'Scanner', tip: 'The scanner that was used' },
] as const;

/** Typing in one box is one step of the history. */
function typeInto<K extends keyof StudyFields>(key: K, value: StudyFields[K]): void {
  edit((study) => ({ ...study, [key]: value }), key);
}

function setTags(text: string): void {
  const tags = [...new Set(text.split(',').map((tag) => tag.trim()))].filter(Boolean);
  if (tags.length > MAX_TAGS) tell('error', `A study takes up to ${MAX_TAGS} tags. Remove some.`);
  else typeInto('tags', tags);
}

export function StudyPanel(): ReactElement {
  const study = useShown((_, open) => open);
  const scan = useShown((open) => open);
  return (
    <>
      <Section title="Study">
        {TEXT_FIELDS.map(({ key, label, ...input }) => (
          <Setting key={key} label={label}>
            <TextInput
              {...input}
              name={key === 'name' ? 'Study name' : label}
              value={study[key]}
              onChange={(text) => typeInto(key, text)}
              onDone={endGesture}
            />
          </Setting>
        ))}
        <Setting label="Tags">
          <DraftTextInput
            name="Tags"
            tip="Words to search by, with commas between them"
            placeholder="liver, day 3"
            value={study.tags.join(', ')}
            onChange={setTags}
            onDone={endGesture}
          />
        </Setting>
        <TextInput
          id={NOTES_INPUT_ID}
          name="Notes"
          tip="Notes on this study. The report can print them."
          placeholder="Notes"
          rows={4}
          maxLength={MAX_NOTES_LENGTH}
          value={study.notes}
          onChange={(notes) => typeInto('notes', notes)}
          onDone={endGesture}
        />
      </Section>
      <ScanFacts />
      <ScanList />
      <Section title="How this scan lies">
        <GeometryForm scan={scan} />
      </Section>
      <Section title="As it was read">
        <OriginFacts scan={scan} isFull />
      </Section>
    </>
  );
}
