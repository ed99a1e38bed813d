import { Download } from 'lucide-react';
import { type ReactElement, useState } from 'react';
import {
  EXPORT_FORMAT_IDS,
  EXPORT_FORMATS,
  type ExportFormatId,
  exportNotices,
  exportProblem,
} from '../../../core/export-formats.ts';
import { framesOfImage, imageChoices } from '../../../core/study/images.ts';
import { scanOf } from '../../../core/study/scans.ts';
import { api } from '../../api/client.ts';
import { Button } from '../../controls/button.tsx';
import { Select } from '../../controls/inputs.tsx';
import { Hint, Notice, Section, Setting } from '../../controls/layout.tsx';
import { shownLayers } from '../../state/layers/use-layers.ts';
import { useShown, useView } from '../../state/study/study-store.ts';
import { rememberChoices, useWorkspace } from '../../state/workspace.ts';
import { nameFor } from './save-file.ts';
import { saveMade } from './save-made.ts';
import { requireSettled } from './stored-measurements.ts';

const FORMAT_LABELS = EXPORT_FORMAT_IDS.map(
  (id) => [id, `${EXPORT_FORMATS[id].label} (.${EXPORT_FORMATS[id].extension})`] as const,
);

/** Writes a scan's or a result's values. `first` is the key of the one that is offered first. */
export function ImageExport({ first }: { first: string }): ReactElement {
  const study = useShown((_, open) => open);
  const scan = useShown((open) => open);
  const [key, setKey] = useState(first);
  const [format, setFormat] = useState<ExportFormatId>(useWorkspace.getState().lastChoices.imageFormat ?? 'mdf');
  const [span, setSpan] = useState<'one' | 'all'>('one');
  const [isBusy, setBusy] = useState(false);
  const frame = useView('frame');
  const images = imageChoices(study, scan, frame).flatMap(([, group]) => group.filter(({ address }) => address));
  const chosen = images.find((each) => each.key === key) ?? images[0];
  const owner = scanOf(study, chosen.ownerId);
  const frames = framesOfImage(study, chosen);
  const isAll = span === 'all' || frames === 1;
  const { extension, label, keepsSpacing } = EXPORT_FORMATS[format];
  const problem = exportProblem(format, chosen.grid, isAll ? frames : 1);

  const save = async (): Promise<void> => {
    if (chosen.method) requireSettled(shownLayers().layers);
    rememberChoices({ imageFormat: format });
    setBusy(true);
    try {
      const json = {
        study: study.id,
        scan: scan.id,
        image: chosen.ref,
        format,
        frame: isAll ? undefined : Math.min(frame, frames - 1),
      };
      await saveMade(nameFor(chosen.label, extension, isAll ? null : frame), () => api.exports.image.$post({ json }));
    } finally {
      setBusy(false);
    }
  };
  return (
    <Section title="Image data">
      <Setting label="Image">
        <Select
          name="Image"
          tip="The scan or result to write"
          value={chosen.key}
          choices={images.map((each) => [each.key, each.label] as const)}
          onChange={setKey}
        />
      </Setting>
      {frames > 1 && (
        <Setting label="Frames">
          <Select
            name="Frames"
            tip="Which frames to write"
            value={span}
            choices={{ one: 'The frame on show', all: `All ${frames} frames` }}
            onChange={setSpan}
          />
        </Setting>
      )}
      <Setting label="Format">
        <Select name="Format" tip="The file format" value={format} choices={FORMAT_LABELS} onChange={setFormat} />
        <Button
          icon={Download}
          look="primary"
          tip="Write the image’s values to a file"
          disabled={problem !== null || isBusy}
          onPress={save}
        >
          {isBusy ? 'Writing…' : 'Save image'}
        </Button>
      </Setting>
      {problem && <Notice tone="warning">{problem}</Notice>}
      {!problem && !keepsSpacing && chosen.grid.spacingMm && <Hint>{label} has no place for the spacing.</Hint>}
      {!problem &&
        exportNotices(format, chosen.grid, isAll && frames > 1 ? owner.origin.details : {}).map((notice) => (
          <Hint key={notice}>{notice}</Hint>
        ))}
    </Section>
  );
}
