import type { ReactElement, ReactNode } from 'react';
import { MAX_NOTES_LENGTH } from '../../../core/study/records.ts';
import { REPORT_SECTIONS, type ReportOptions, type ReportSection } from '../../../core/study/report-options.ts';
import { Checkbox, Select, TextInput } from '../../controls/inputs.tsx';
import { Hint, Section, Setting } from '../../controls/layout.tsx';

interface ReportFormProps {
  options: ReportOptions;
  studyName: string;
  onChange: (changes: Partial<ReportOptions>) => void;
  children: ReactNode;
}

const LINES = [
  ['title', 'Title', 'The report’s heading'],
  ['author', 'Author', 'Who made the report'],
  ['institution', 'Institution', 'Where it was made'],
] as const;

export function ReportForm({ options, studyName, onChange, children }: ReportFormProps): ReactElement {
  const { sections, anonymous } = options;
  return (
    <>
      <Section>
        {LINES.map(([key, name, tip]) => (
          <Setting key={key} label={name}>
            <TextInput
              name={name}
              tip={tip}
              placeholder={key === 'title' && !anonymous ? studyName : ''}
              value={options[key]}
              onChange={(text) => onChange({ [key]: text })}
            />
          </Setting>
        ))}
        <Setting label="Paper">
          <Select
            name="Paper"
            tip="The size of the pages"
            value={options.paper}
            choices={{ A4: 'A4', Letter: 'Letter' }}
            onChange={(paper) => onChange({ paper })}
          />
        </Setting>
        <TextInput
          name="Findings"
          tip="What you conclude. It comes first in the report."
          placeholder="Findings"
          rows={5}
          maxLength={MAX_NOTES_LENGTH}
          value={options.findings}
          onChange={(findings) => onChange({ findings })}
        />
        <Checkbox
          name="Leave out the subject’s identity"
          tip="Leaves out the subject, the date, the tags, and the names of the study, its scans and its files"
          value={anonymous}
          onChange={(value) => onChange({ anonymous: value })}
        />
        {anonymous && <Hint>Check your own words: the title, findings, notes and annotations are still printed.</Hint>}
        {children}
      </Section>
      <Section title="Sections">
        <div>
          {(Object.entries(REPORT_SECTIONS) as [ReportSection, string][]).map(([id, label]) => (
            <Checkbox
              key={id}
              name={label}
              tip={`Print this section, if it has anything in it`}
              value={sections[id]}
              onChange={(isOn) => onChange({ sections: { ...sections, [id]: isOn } })}
            />
          ))}
        </div>
      </Section>
    </>
  );
}
