import { Copy, Download } from 'lucide-react';
import { type ReactElement, useRef, useState } from 'react';
import { trendRows } from '../../../core/measure/iron/trend.ts';
import { figureSizeProblem } from '../../../core/study/figure-grid.ts';
import { DEFAULT_FIGURE_OPTIONS, type FigureOptions, pixelsOf } from '../../../core/study/figure-options.ts';
import { figurePanelsOf } from '../../../core/study/figure-panels.ts';
import { isProfileLine } from '../../../core/study/review.ts';
import { panesOf } from '../../../core/study/sources.ts';
import { api, json } from '../../api/client.ts';
import { Button } from '../../controls/button.tsx';
import { Dialog } from '../../controls/dialog.tsx';
import { Checkbox } from '../../controls/inputs.tsx';
import { Hint, Section } from '../../controls/layout.tsx';
import { tell } from '../../controls/messages.ts';
import { useLayerList } from '../../state/layers/layer-context.tsx';
import { useIron } from '../../state/jobs/iron-store.ts';
import { useShown } from '../../state/study/study-store.ts';
import { closeDialog } from '../../state/workspace.ts';
import styles from './export.module.css';
import { FigureForm } from './figure-form.tsx';
import { MadeNotices } from './made-notices.tsx';
import { nameFor } from './save-file.ts';
import { saveMade } from './save-made.ts';
import { useMade } from './use-made.ts';

/** A paper's figures share a width, a resolution and a format. */
let lastFile: Partial<FigureOptions> = {};

function TextToCopy({ title, text }: { title: string; text: string }): ReactElement {
  const box = useRef<HTMLTextAreaElement>(null);
  const copy = (): void => {
    box.current?.select();
    // The clipboard's own interface needs a permission, and the window grants none.
    if (!document.execCommand('copy'))
      throw new Error('The text could not be copied. It is selected, so copy it with the keyboard.');
    tell('note', 'Copied.');
  };
  return (
    <Section
      title={title}
      actions={
        <Button
          icon={Copy}
          name={`Copy the ${title.toLowerCase()}`}
          tip="Copy it, to paste into a manuscript"
          onPress={copy}
        >
          Copy
        </Button>
      }
    >
      <textarea ref={box} aria-label={title} readOnly rows={4} value={text} />
    </Section>
  );
}

export function FigureDialog(): ReactElement {
  const study = useShown((_, open) => open);
  const scan = useShown((open) => open);
  const sources = useLayerList().flatMap(({ source }) => (source.address || source.method ? source : []));
  const trend = trendRows(useIron(({ iron }) => iron.rows));
  const days = [...new Set(trend.map((row) => row.scan))];
  const [hasDays, setDays] = useState(days.length > 0);
  const [options, setOptions] = useState<FigureOptions>({
    ...DEFAULT_FIGURE_OPTIONS,
    ...lastFile,
    ...(days.length > 0
      ? { panes: ['reconstruction'], colourBar: 'shared', plot: 'trend' }
      : { panes: [...new Set(panesOf(scan))], colourBar: scan.view.sharedWindow ? 'shared' : 'separate' }),
  });
  const request = { study: study.id, scans: hasDays ? days : [scan.number], options };
  const { made, failure, isCurrent, waiting } = useMade(study, request, (asked, name) =>
    json(api.exports['figure-preview'].$post({ json: asked }, name)),
  );
  const scans = study.scans.filter(({ number }) => request.scans.includes(number));
  const problem = figureSizeProblem(options, figurePanelsOf(study, scans, options.panes));
  const [isSaving, setSaving] = useState(false);
  const save = async (): Promise<void> => {
    const { widthMm, dpi, format } = options;
    lastFile = { widthMm, dpi, format };
    setSaving(true);
    await saveMade(nameFor('figure', format), () => api.exports.figure.$post({ json: request })).finally(() =>
      setSaving(false),
    );
  };

  const pixels = made && [options.widthMm, made.heightMm].map((mm) => pixelsOf(mm, options.dpi)).join(' × ');
  const size =
    made &&
    `${options.widthMm} × ${Math.round(made.heightMm)} mm${['png', 'tif'].includes(options.format) ? `, ${pixels} pixels` : ''}`;
  const footer = (
    <>
      <Hint>{!problem && (waiting ?? (isCurrent ? size : 'Drawing the figure…'))}</Hint>
      <Button
        icon={Download}
        look="primary"
        tip="Save the figure as it is previewed"
        disabled={problem !== null || !isCurrent || !made || isSaving}
        onPress={save}
      >
        {isSaving ? 'Writing…' : 'Save figure'}
      </Button>
    </>
  );
  const { annotations, overlay } = scan.review;
  const has = {
    overlay: !!overlay,
    annotations: annotations.length > 0,
    profile: annotations.some(isProfileLine),
    trend: days.length > 0,
  };
  return (
    <Dialog title="Export figure" width={1120} height="100vh" footer={footer} onClose={closeDialog}>
      <div className={styles.report}>
        <div className={styles.options}>
          <FigureForm
            options={options}
            sources={sources}
            has={has}
            onChange={(changes) => setOptions({ ...options, ...changes })}
          >
            {days.length > 0 && (
              <Checkbox
                name={`Of all ${days.length} scans over time`}
                tip="Otherwise only of the scan on show"
                value={hasDays}
                onChange={setDays}
              />
            )}
          </FigureForm>
        </div>
        <div className={styles.figure} role="region" aria-label="Preview" aria-busy={!isCurrent} tabIndex={0}>
          <div className={styles.sheet}>
            {made && <img src={`data:image/png;base64,${made.png}`} alt={made.caption} />}
            {!made && !failure && !problem && <progress aria-label="Drawing the figure" />}
          </div>
          <MadeNotices failure={problem ?? failure} warnings={made?.warnings} />
          {made && <TextToCopy title="Caption" text={made.caption} />}
          {made && <TextToCopy title="Methods" text={made.methods} />}
        </div>
      </div>
    </Dialog>
  );
}
