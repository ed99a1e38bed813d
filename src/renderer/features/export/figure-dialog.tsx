import { Copy, Download } from 'lucide-react';
import { type ReactElement, useMemo, useRef, useState } from 'react';
import { suggestFileName } from '../../../core/display/file-names.ts';
import { experimentOf, hasExperiment } from '../../../core/experiment/experiment.ts';
import { trendRows } from '../../../core/measure/iron/trend.ts';
import { figureSizeProblem } from '../../../core/study/figure-grid.ts';
import { DEFAULT_FIGURE_OPTIONS, type FigureOptions, pixelsOf } from '../../../core/study/figure-options.ts';
import { figurePanelsOf } from '../../../core/study/figure-panels.ts';
import { isProfileLine } from '../../../core/study/annotations.ts';
import { withAnalysis } from '../../../core/edits/scans.ts';
import { distinctRefs, THE_SCAN } from '../../../core/study/image-ref.ts';
import { measuredRefs, resolveImages } from '../../../core/study/images.ts';
import { panesOf, shownRefs } from '../../../core/study/view.ts';
import { api, json, type RequestName } from '../../api/client.ts';
import { Button } from '../../controls/button.tsx';
import { Dialog } from '../../controls/dialog.tsx';
import { Checkbox } from '../../controls/inputs.tsx';
import { Hint, Section } from '../../controls/layout.tsx';
import { tell } from '../../controls/messages.ts';
import { useCache } from '../../state/study/cache-store.ts';
import { useShown, useStudyStore } from '../../state/study/study-store.ts';
import { closeDialog, rememberChoices, useWorkspace } from '../../state/workspace.ts';
import { ExperimentForm, firstExperimentFigure } from './experiment-form.tsx';
import styles from './export.module.css';
import { FigureForm } from './figure-form.tsx';
import { MadeNotices } from './made-notices.tsx';
import { nameFor } from './save-file.ts';
import { saveMade } from './save-made.ts';
import { useMade } from './use-made.ts';

interface FigureRequest {
  study: number;
  scans: string[];
  frame?: number;
  options: FigureOptions;
}

interface Preview {
  png: string;
  heightMm: number;
  caption: string;
  methods: string;
  warnings: string[];
}

function makePreview(request: FigureRequest, name: RequestName): Promise<Preview> {
  return json(api.exports['figure-preview'].$post({ json: request }, name));
}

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
  const view = useShown((_, __, open) => open);
  const studyView = useStudyStore((state) => state.studyView);
  const images = resolveImages(study, scan, scan.analysis.frame, [...measuredRefs(scan), ...shownRefs(scan, view)]);
  const [isOfShownFrame, setOfShownFrame] = useState(false);
  const iron = useCache(({ findings }) => findings.iron);
  const trend = trendRows(iron.rows);
  const experiment = useMemo(() => (hasExperiment(iron) ? experimentOf(iron.rows) : null), [iron]);
  // The iron may still be on its way, so these choices are kept apart from the defaults that it gives.
  const [isOfExperiment, setOfExperiment] = useState(true);
  const [chosen, setChosen] = useState<FigureOptions['experiment']>();
  const days = [...new Set(trend.map((row) => row.scan))];
  const [hasDays, setDays] = useState(days.length > 0);
  const [ownOptions, setOptions] = useState<FigureOptions>({
    ...DEFAULT_FIGURE_OPTIONS,
    // A paper's figures share a width, a resolution and a format.
    ...useWorkspace.getState().lastChoices.figureFile,
    ...(days.length > 0
      ? { panes: [THE_SCAN], colourBar: 'shared', plot: 'trend' }
      : { panes: distinctRefs(panesOf(scan, view)), colourBar: studyView.sharedWindow ? 'shared' : 'separate' }),
  });
  const ofExperiment = experiment && isOfExperiment ? (chosen ?? firstExperimentFigure(experiment)) : undefined;
  const options = { ...ownOptions, experiment: ofExperiment };
  const hasOtherFrame = !ofExperiment && !hasDays && view.frame !== scan.analysis.frame;
  const frame = hasOtherFrame && isOfShownFrame ? view.frame : undefined;
  const request: FigureRequest = { study: study.id, scans: hasDays ? days : [scan.id], frame, options };
  const { made, failure, isCurrent, waiting } = useMade(study, request, makePreview);
  const pictured = frame === undefined ? study : withAnalysis(study, scan.id, { frame });
  const scans = pictured.scans.filter(({ id }) => request.scans.includes(id));
  const problem = ofExperiment
    ? null
    : figureSizeProblem(options, figurePanelsOf(pictured, studyView, scans, options.panes));
  const [isSaving, setSaving] = useState(false);
  const save = async (): Promise<void> => {
    const { widthMm, dpi, format } = options;
    rememberChoices({ figureFile: { widthMm, dpi, format } });
    setSaving(true);
    await saveMade(
      ofExperiment ? suggestFileName([study.name, 'figure'], format) : nameFor('figure', format, frame),
      () => api.exports.figure.$post({ json: request }),
    ).finally(() => setSaving(false));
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
  const has = {
    overlay: scan.anatomyId !== null,
    annotations: scan.marks.length > 0,
    profile: scan.marks.some(isProfileLine),
    trend: days.length > 0,
  };
  return (
    <Dialog title="Export figure" width={1120} height="100vh" footer={footer} onClose={closeDialog}>
      <div className={styles.report}>
        <div className={styles.options}>
          {experiment && (
            <ExperimentForm
              experiment={experiment}
              choices={ofExperiment}
              onSwitch={setOfExperiment}
              onChange={setChosen}
            />
          )}
          <FigureForm
            options={options}
            images={images}
            has={has}
            onChange={(changes) => setOptions({ ...ownOptions, ...changes })}
          >
            {hasOtherFrame && (
              <Checkbox
                name={`Of frame ${view.frame}, which is on show`}
                tip={`Otherwise of frame ${scan.analysis.frame}, which is the one that is measured`}
                value={isOfShownFrame}
                onChange={setOfShownFrame}
              />
            )}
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
